#include "engine/base/limits.h"
#include "engine/base/memory.h"
#include "engine/space/grid.h"

#include <math.h>

enum { FEWEST_NODES = 3 }; /* those of a second difference */

hexp_status hexp_axis_new(const char *name, const double *nodes, size_t count, double period,
                          hexp_axis **axis) {
    HEXP_REQUIRE(name && *name, "an axis needs a name");
    HEXP_REQUIRE(nodes && count >= FEWEST_NODES && count <= HEXP_MAX_CELLS + 1,
                 "axis '%s' has %zu nodes, but needs from %d to %d", name, count, FEWEST_NODES,
                 HEXP_MAX_CELLS + 1);
    for (size_t i = 0; i < count; i++) {
        HEXP_REQUIRE(isfinite(nodes[i]),
                     "the nodes of axis '%s' must be finite, but node %zu is %g", name, i + 1,
                     nodes[i]);
        HEXP_REQUIRE(i == 0 || nodes[i] > nodes[i - 1],
                     "the nodes of axis '%s' must increase, but node %zu is %.15g after %.15g",
                     name, i + 1, nodes[i], nodes[i - 1]);
    }
    HEXP_REQUIRE(period == 0 || (isfinite(period) && nodes[0] + period > nodes[count - 1]),
                 "the period %g of axis '%s' does not hold its nodes", period, name);
    HEXP_SCOPED hexp_axis *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (hexp_axis){.name = hexp_copy_text(made, name),
                        .count = count,
                        .nodes = hexp_copy(made, nodes, count, sizeof *nodes),
                        .period = period};
    HEXP_ALLOCATED(made->name && made->nodes);
    *axis = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_axis_periodic(const char *name, const double *nodes, size_t count, double period,
                               hexp_axis **axis) {
    HEXP_REQUIRE(period > 0, "'period' must be a positive number, got %g", period);
    return hexp_axis_new(name, nodes, count, period, axis);
}

hexp_status hexp_axis_nodes(const char *name, const double *nodes, size_t count, hexp_axis **axis) {
    return hexp_axis_new(name, nodes, count, 0, axis);
}

static hexp_status check_range(const hexp_axis_config *config) {
    const size_t fewest = config->periodic ? FEWEST_NODES : FEWEST_NODES - 1;
    HEXP_REQUIRE(config->cells >= fewest && config->cells <= HEXP_MAX_CELLS,
                 "'cells' must be from %zu to %d, got %zu", fewest, HEXP_MAX_CELLS, config->cells);
    HEXP_REQUIRE(isfinite(config->to - config->from) && config->from < config->to,
                 "'from' must be below 'to', and both finite, got %g and %g", config->from,
                 config->to);
    return HEXP_OK;
}

hexp_status hexp_axis_uniform(const hexp_axis_config *config, hexp_axis **axis) {
    HEXP_TRY(check_range(config));
    const size_t cells = config->cells;
    const double length = config->to - config->from;
    HEXP_SCOPED double *nodes = hexp_new(NULL, cells + 1, sizeof *nodes);
    HEXP_ALLOCATED(nodes);
    for (size_t i = 0; i < cells; i++)
        nodes[i] = config->from + length * (double)i / (double)cells;
    nodes[cells] = config->to;
    return config->periodic ? hexp_axis_new(config->name, nodes, cells, length, axis)
                            : hexp_axis_new(config->name, nodes, cells + 1, 0, axis);
}

hexp_status hexp_axis_sinh(const hexp_axis_config *config, hexp_axis **axis) {
    HEXP_TRY(check_range(config));
    const double left = config->focus[0], right = config->focus[1], width = config->width;
    HEXP_REQUIRE(!config->periodic, "a sinh axis cannot be periodic");
    HEXP_REQUIRE(width > 0 && isfinite(width), "'width' must be a positive number, got %g", width);
    HEXP_REQUIRE(config->from <= left && left <= right && right <= config->to,
                 "'focus' must lie in order between 'from' (%g) and 'to' (%g), got %g to %g",
                 config->from, config->to, left, right);
    const size_t cells = config->cells;
    /* The nodes are equally spaced in xi, which runs from 0 to `flat` over the focus. */
    const double flat = (right - left) / width, first = asinh((config->from - left) / width);
    const double last = flat + asinh((config->to - right) / width);
    HEXP_SCOPED double *nodes = hexp_new(NULL, cells + 1, sizeof *nodes);
    HEXP_ALLOCATED(nodes);
    for (size_t i = 1; i < cells; i++) {
        const double xi = first + (last - first) * (double)i / (double)cells;
        if (xi < 0)
            nodes[i] = left + width * sinh(xi);
        else if (xi <= flat)
            nodes[i] = left + width * xi;
        else
            nodes[i] = right + width * sinh(xi - flat);
    }
    nodes[0] = config->from;
    nodes[cells] = config->to;
    return hexp_axis_new(config->name, nodes, cells + 1, 0, axis);
}

double hexp_axis_place(const hexp_axis *axis, ptrdiff_t i) {
    const ptrdiff_t count = (ptrdiff_t)axis->count;
    if (i < 0)
        return axis->nodes[i + count] - axis->period;
    if (i >= count)
        return axis->nodes[i - count] + axis->period;
    return axis->nodes[i];
}

double hexp_axis_weight(const hexp_axis *axis, size_t node) {
    const ptrdiff_t i = (ptrdiff_t)node;
    const bool periodic = hexp_axis_is_periodic(axis);
    const double below = hexp_axis_place(axis, periodic || node > 0 ? i - 1 : i);
    const double above = hexp_axis_place(axis, periodic || node + 1 < axis->count ? i + 1 : i);
    return (above - below) / 2;
}

void hexp_axis_release(const hexp_axis *axis) {
    hexp_release(axis);
}
