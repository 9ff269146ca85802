#include "engine/space/difference.h"

#include <math.h>

/* The first or second derivative at the node, of the polynomial through `count` nodes from the
 * offset `first` on. */
static hexp_stencil polynomial(const hexp_axis *axis, ptrdiff_t node, int first, int count,
                               bool second) {
    double distance[HEXP_STENCIL_NODES];
    for (int m = 0; m < count; m++)
        distance[m] = hexp_axis_place(axis, node + first + m) - axis->nodes[node];
    /* Products of five distances could overflow, so they are taken in a unit near their size. */
    const double unit = ldexp(1, ilogb(distance[count - 1] - distance[0]));
    for (int m = 0; m < count; m++)
        distance[m] /= unit;
    hexp_stencil stencil = {.first = first, .count = count};
    for (int m = 0; m < count; m++) {
        /* The lowest coefficients of the product of x - distance[other], and its value at m. */
        double constant = 1, linear = 0, quadratic = 0, at_own_node = 1;
        for (int other = 0; other < count; other++) {
            if (other == m)
                continue;
            quadratic = linear - distance[other] * quadratic;
            linear = constant - distance[other] * linear;
            constant *= -distance[other];
            at_own_node *= distance[m] - distance[other];
        }
        stencil.weight[m] = (second ? 2 * quadratic / unit : linear) / at_own_node / unit;
    }
    return stencil;
}

static hexp_stencil parabola(const hexp_axis *axis, ptrdiff_t node, int first, bool second) {
    return polynomial(axis, node, first, 3, second);
}

/* The second derivative at the node, of the polynomial through the `count` nodes nearest to an end
 * that has the given slope g there. `end` is the offset of that end. With two nodes, at the end
 * itself, this is the central difference with the ghost node u_inner +- 2 h g.
 *
 * It is the polynomial through the nodes, plus the multiple of W that sets its slope right, where W
 * is the product of the distances from them. */
static hexp_stencil second_with_slope(const hexp_axis *axis, ptrdiff_t node, int end, int inward,
                                      int count) {
    const int first = inward > 0 ? end : end - count + 1;
    const hexp_stencil slope = polynomial(axis, node + end, first - end, count, false);
    hexp_stencil stencil = polynomial(axis, node, first, count, true);
    const double *x = axis->nodes + node;
    /* W'' at the node over W' at the end, from the logarithmic derivative of W. */
    double ratio_of_slopes = 1, curvature = 0;
    for (int o = first; o < first + count; o++) {
        ratio_of_slopes *= (o != 0 ? x[0] - x[o] : 1) / (o != end ? x[end] - x[o] : 1);
        curvature += o != 0 ? 2 / (x[0] - x[o]) : 0;
    }
    stencil.end = end;
    stencil.datum = curvature * ratio_of_slopes;
    for (int m = 0; m < count; m++)
        stencil.weight[m] -= stencil.datum * slope.weight[m];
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
        const double weight = towards / (h * width);
        stencil =
            (hexp_stencil){.first = towards > 0 ? 0 : -1, .count = 2, .weight = {-weight, weight}};
    }
    return stencil;
}

static hexp_stencil slope_at_end(const hexp_axis *axis, size_t node, int side,
                                 const hexp_boundary_kind *ends) {
    if (node != (side ? axis->count - 1 : 0) || takes_datum(ends, side))
        return (hexp_stencil){.datum = 0};
    return parabola(axis, (ptrdiff_t)node, side ? -2 : 0, false);
}

/* The `count` nodes about this one, moved inwards as far as an end requires. */
static hexp_stencil nearest(const hexp_axis *axis, ptrdiff_t node, int count, bool second) {
    ptrdiff_t first = node - count / 2;
    const ptrdiff_t last_first = (ptrdiff_t)axis->count - count;
    if (axis->period == 0)
        first = first < 0 ? 0 : first > last_first ? last_first : first;
    return polynomial(axis, node, (int)(first - node), count, second);
}

static bool has_nodes(const hexp_axis *axis, ptrdiff_t from, ptrdiff_t to) {
    return axis->period > 0 || (from >= 0 && to < (ptrdiff_t)axis->count);
}

/* Off centre, a second derivative needs one condition more for its order: the slope that the end
 * gives, or without `ends` one more node. It goes without at Dirichlet and "pde" ends, where its
 * error hardly reaches the solution. */
static hexp_stencil central(const hexp_axis *axis, ptrdiff_t node, int order, bool second,
                            const hexp_boundary_kind *ends) {
    if (has_nodes(axis, node - order / 2, node + order / 2))
        return nearest(axis, node, order + 1, second);
    const bool near_high = node >= order / 2;
    const int end = (int)(near_high ? (ptrdiff_t)axis->count - 1 - node : -node);
    if (takes_datum(ends, near_high) && second)
        return second_with_slope(axis, node, end, near_high ? -1 : 1, order == 4 ? 5 : 2);
    if (takes_datum(ends, near_high) && end == 0)
        return (hexp_stencil){.datum = 1};
    const bool widens = second && order == 4 && !ends;
    return nearest(axis, node, order + 1 + widens, second);
}

/* Two nodes in the direction `towards`, and with order 4 one in the other. */
static hexp_stencil upwind(const hexp_axis *axis, ptrdiff_t node, int order, int towards,
                           const hexp_boundary_kind *ends) {
    const int count = order == 4 ? 4 : 3, first = towards > 0 ? 3 - count : -2;
    if (has_nodes(axis, node + first, node + first + count - 1))
        return polynomial(axis, node, first, count, false);
    const ptrdiff_t farthest = node + 2 * (ptrdiff_t)towards;
    const bool looks_inward = has_nodes(axis, farthest, farthest);
    return central(axis, node, order, false, looks_inward ? NULL : ends);
}

hexp_stencil hexp_stencil_at(const hexp_axis *axis, size_t node, hexp_difference difference,
                             const hexp_boundary_kind *ends) {
    const ptrdiff_t i = (ptrdiff_t)node;
    switch (difference) {
    case HEXP_FIRST:
    case HEXP_SECOND:
        return central(axis, i, 2, difference == HEXP_SECOND, ends);
    case HEXP_FIRST_4:
    case HEXP_SECOND_4:
        return central(axis, i, 4, difference == HEXP_SECOND_4, ends);
    case HEXP_FORWARD:
    case HEXP_BACKWARD:
        return upwind(axis, i, 2, difference == HEXP_FORWARD ? 1 : -1, ends);
    case HEXP_FORWARD_3:
    case HEXP_BACKWARD_3:
        return upwind(axis, i, 4, difference == HEXP_FORWARD_3 ? 1 : -1, ends);
    case HEXP_FLUX_ABOVE:
    case HEXP_FLUX_BELOW:
        return flux(axis, i, difference == HEXP_FLUX_ABOVE ? 1 : -1, ends);
    case HEXP_SLOPE_AT_LOW_END:
    case HEXP_SLOPE_AT_HIGH_END:
        return slope_at_end(axis, node, difference == HEXP_SLOPE_AT_HIGH_END, ends);
    default:
        return (hexp_stencil){.count = 1, .weight = {1}};
    }
}
