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

hexp_stencil hexp_stencil_at(const hexp_axis *axis, size_t node, hexp_difference difference,
                             const hexp_boundary_kind *ends) {
    if (difference == HEXP_VALUE)
        return (hexp_stencil){.weight = {[HEXP_REACH] = 1}};
    const ptrdiff_t i = (ptrdiff_t)node, last = (ptrdiff_t)axis->count - 1;
    const bool periodic = axis->period > 0, second = difference == HEXP_SECOND;
    if (difference == HEXP_FORWARD && (periodic || i + 2 <= last))
        return parabola(axis, i, 0, false);
    if (difference == HEXP_BACKWARD && (periodic || i >= 2))
        return parabola(axis, i, -2, false);
    if (periodic || (i > 0 && i < last))
        return parabola(axis, i, -1, second);
    if (ends && ends[i == last] == HEXP_NEUMANN)
        return mirrored(axis, i, i == last ? -1 : 1, second);
    return parabola(axis, i, i == last ? -2 : 0, second);
}
