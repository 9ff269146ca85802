#include "engine/space/difference.h"

static hexp_stencil parabola(const hexp_axis *axis, ptrdiff_t node, int first, bool second) {
    double distance[3];
    for (int m = 0; m < 3; m++)
        distance[m] = hexp_axis_place(axis, node + first + m) - axis->nodes[node];
    hexp_stencil stencil = {.datum = 0};
    for (int m = 0; m < 3; m++) {
        const double p = distance[(m + 1) % 3], q = distance[(m + 2) % 3];
        stencil.weight[HEXP_REACH + first + m] =
            (second ? 2 : -(p + q)) / ((distance[m] - p) * (distance[m] - q));
    }
    return stencil;
}

/* Central differences with a ghost node that mirrors the inner one: u_ghost = u_inner +- 2 h g. */
static hexp_stencil mirrored(const hexp_axis *axis, ptrdiff_t node, int inward, bool second) {
    hexp_stencil stencil = {.datum = 1};
    if (second) {
        const double h = axis->nodes[node] - axis->nodes[node + inward];
        stencil.weight[HEXP_REACH] = -2 / (h * h);
        stencil.weight[HEXP_REACH + inward] = 2 / (h * h);
        stencil.datum = 2 / h;
    }
    return stencil;
}

static bool takes_datum(const hexp_boundary_kind *ends, int side) {
    return ends && (ends[side] == HEXP_NEUMANN || ends[side] == HEXP_ROBIN);
}

/* The flux through one side of the node's cell, over the cell's width; `towards` is 1 or -1.
 * An end has half a cell. If it is one-sided, k u'' takes the place of the outer flux, and the
 * inner one drops out. */
static hexp_stencil flux(const hexp_axis *axis, ptrdiff_t node, int towards,
                         const hexp_boundary_kind *ends) {
    const ptrdiff_t last = (ptrdiff_t)axis->count - 1;
    const bool at_low = axis->period == 0 && node == 0, at_high = axis->period == 0 && node == last;
    const bool outwards = towards > 0 ? at_high : at_low;
    hexp_stencil stencil = {.datum = 0};
    if ((at_low || at_high) && !takes_datum(ends, at_high))
        return outwards ? parabola(axis, node, at_high ? -2 : 0, true) : stencil;
    const double width = (hexp_axis_place(axis, at_high ? node : node + 1) -
                          hexp_axis_place(axis, at_low ? node : node - 1)) /
                         2;
    if (outwards) {
        stencil.datum = towards / width;
    } else {
        const double h = towards * (hexp_axis_place(axis, node + towards) - axis->nodes[node]);
        stencil.weight[HEXP_REACH + towards] = 1 / (h * width);
        stencil.weight[HEXP_REACH] = -1 / (h * width);
    }
    return stencil;
}

static hexp_stencil slope_at_end(const hexp_axis *axis, size_t node, int side,
                                 const hexp_boundary_kind *ends) {
    if (node != (side ? axis->count - 1 : 0) || takes_datum(ends, side))
        return (hexp_stencil){.datum = 0};
    return parabola(axis, (ptrdiff_t)node, side ? -2 : 0, false);
}

hexp_stencil hexp_stencil_at(const hexp_axis *axis, size_t node, hexp_difference difference,
                             const hexp_boundary_kind *ends) {
    if (difference == HEXP_VALUE)
        return (hexp_stencil){.weight = {[HEXP_REACH] = 1}};
    const ptrdiff_t i = (ptrdiff_t)node, last = (ptrdiff_t)axis->count - 1;
    if (difference == HEXP_FLUX_ABOVE || difference == HEXP_FLUX_BELOW)
        return flux(axis, i, difference == HEXP_FLUX_ABOVE ? 1 : -1, ends);
    if (difference == HEXP_SLOPE_AT_LOW_END || difference == HEXP_SLOPE_AT_HIGH_END)
        return slope_at_end(axis, node, difference == HEXP_SLOPE_AT_HIGH_END, ends);
    const bool periodic = axis->period > 0, second = difference == HEXP_SECOND;
    if (difference == HEXP_FORWARD && (periodic || i + 2 <= last))
        return parabola(axis, i, 0, false);
    if (difference == HEXP_BACKWARD && (periodic || i >= 2))
        return parabola(axis, i, -2, false);
    if (periodic || (i > 0 && i < last))
        return parabola(axis, i, -1, second);
    if (takes_datum(ends, i == last))
        return mirrored(axis, i, i == last ? -1 : 1, second);
    return parabola(axis, i, i == last ? -2 : 0, second);
}
