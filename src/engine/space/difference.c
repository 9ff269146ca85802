#include "engine/space/difference.h"

#include "engine/base/integers.h"

#include <math.h>

typedef enum derivative { SLOPE, CURVATURE } derivative; /* the first and the second */

static const hexp_stencil ZERO = {.count = 0};

/* A derivative at the node, of the polynomial through `count` nodes from the offset `first` on. */
static hexp_stencil polynomial(const hexp_axis *axis, ptrdiff_t node, int first, int count,
                               derivative wanted) {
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
        stencil.weight[m] =
            (wanted == CURVATURE ? 2 * quadratic / unit : linear) / at_own_node / unit;
    }
    return stencil;
}

/* A derivative at an end, of the parabola through its three nearest nodes. */
static hexp_stencil parabola_at_end(const hexp_axis *axis, int side, derivative wanted) {
    const int first = side == HEXP_LOW_SIDE ? 0 : -2;
    return polynomial(axis, (ptrdiff_t)hexp_axis_end(axis, side), first, 3, wanted);
}

/* The second derivative at the node, of the polynomial through the `count` nodes nearest to an end
 * that has the given slope g there. With two nodes, at the end itself, this is the central
 * difference with the ghost node u_inner +- 2 h g.
 *
 * It is the polynomial through the nodes, plus the multiple of W that sets its slope right, where W
 * is the product of the distances from them. */
static hexp_stencil curvature_with_slope(const hexp_axis *axis, ptrdiff_t node, int side,
                                         int count) {
    const int end = (int)((ptrdiff_t)hexp_axis_end(axis, side) - node);
    const int first = side == HEXP_LOW_SIDE ? end : end - count + 1;
    const hexp_stencil slope = polynomial(axis, node + end, first - end, count, SLOPE);
    hexp_stencil stencil = polynomial(axis, node, first, count, CURVATURE);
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

static bool gives_slope(const hexp_boundary_kind *ends, int side) {
    return ends && (ends[side] == HEXP_NEUMANN || ends[side] == HEXP_ROBIN);
}

static bool is_end(const hexp_axis *axis, ptrdiff_t node, int side) {
    return !hexp_axis_is_periodic(axis) && (size_t)node == hexp_axis_end(axis, side);
}

/* The flux through one side of the node's cell, over the cell's width; `towards` is 1 or -1.
 * An end has half a cell. If it is one-sided, k u'' takes the place of the outer flux, and the
 * inner one drops out. */
static hexp_stencil flux(const hexp_axis *axis, ptrdiff_t node, int towards,
                         const hexp_boundary_kind *ends) {
    const bool at_low = is_end(axis, node, HEXP_LOW_SIDE),
               at_high = is_end(axis, node, HEXP_HIGH_SIDE);
    const bool outwards = towards > 0 ? at_high : at_low;
    const int side = at_high ? HEXP_HIGH_SIDE : HEXP_LOW_SIDE;
    if ((at_low || at_high) && !gives_slope(ends, side))
        return outwards ? parabola_at_end(axis, side, CURVATURE) : ZERO;
    const double width = hexp_axis_weight(axis, (size_t)node);
    if (outwards)
        return (hexp_stencil){.datum = towards / width};
    const double h = towards * (hexp_axis_place(axis, node + towards) - axis->nodes[node]);
    const double weight = towards / (h * width);
    return (hexp_stencil){.first = towards > 0 ? 0 : -1, .count = 2, .weight = {-weight, weight}};
}

static hexp_stencil slope_at_end(const hexp_axis *axis, size_t node, int side,
                                 const hexp_boundary_kind *ends) {
    if (node != hexp_axis_end(axis, side) || gives_slope(ends, side))
        return ZERO;
    return parabola_at_end(axis, side, SLOPE);
}

/* From the `count` nodes about this one, moved inwards as far as an end requires. */
static hexp_stencil nearest(const hexp_axis *axis, ptrdiff_t node, int count, derivative wanted) {
    ptrdiff_t first = node - count / 2;
    if (!hexp_axis_is_periodic(axis))
        first = hexp_clamp(first, 0, (ptrdiff_t)axis->count - count);
    return polynomial(axis, node, (int)(first - node), count, wanted);
}

static bool has_nodes(const hexp_axis *axis, ptrdiff_t from, ptrdiff_t to) {
    return hexp_axis_is_periodic(axis) || (from >= 0 && to < (ptrdiff_t)axis->count);
}

/* Off centre, a second derivative needs one condition more for its order: the slope that the end
 * gives, or without `ends` one more node. It goes without at Dirichlet and "pde" ends, where its
 * error hardly reaches the solution. */
static hexp_stencil central(const hexp_axis *axis, ptrdiff_t node, int order, derivative wanted,
                            const hexp_boundary_kind *ends) {
    const int count = order + 1;
    if (has_nodes(axis, node - order / 2, node + order / 2))
        return nearest(axis, node, count, wanted);
    const int side = node < order / 2 ? HEXP_LOW_SIDE : HEXP_HIGH_SIDE;
    if (gives_slope(ends, side) && wanted == CURVATURE)
        return curvature_with_slope(axis, node, side, order == 4 ? 5 : 2);
    if (gives_slope(ends, side) && is_end(axis, node, side))
        return (hexp_stencil){.datum = 1};
    const bool widens = wanted == CURVATURE && order == 4 && !ends;
    return nearest(axis, node, widens ? count + 1 : count, wanted);
}

/* From two nodes in the direction `towards`, and with order 4 one in the other. Where an end leaves
 * no room for those, the central difference of that order stands in; it takes the slope that the
 * end gives only if that end lies upwind. */
static hexp_stencil upwind(const hexp_axis *axis, ptrdiff_t node, int order, int towards,
                           const hexp_boundary_kind *ends) {
    const int ahead = 2, behind = order == 4 ? 1 : 0;
    const int count = behind + 1 + ahead, first = towards > 0 ? -behind : -ahead;
    if (has_nodes(axis, node + first, node + first + count - 1))
        return polynomial(axis, node, first, count, SLOPE);
    const ptrdiff_t farthest = node + ahead * (ptrdiff_t)towards;
    const bool looks_inward = has_nodes(axis, farthest, farthest);
    return central(axis, node, order, SLOPE, looks_inward ? NULL : ends);
}

hexp_stencil hexp_stencil_at(const hexp_axis *axis, size_t node, hexp_difference difference,
                             const hexp_boundary_kind *ends) {
    const ptrdiff_t i = (ptrdiff_t)node;
    switch (difference) {
    case HEXP_FIRST:
        return central(axis, i, 2, SLOPE, ends);
    case HEXP_SECOND:
        return central(axis, i, 2, CURVATURE, ends);
    case HEXP_FIRST_4:
        return central(axis, i, 4, SLOPE, ends);
    case HEXP_SECOND_4:
        return central(axis, i, 4, CURVATURE, ends);
    case HEXP_FORWARD:
        return upwind(axis, i, 2, 1, ends);
    case HEXP_BACKWARD:
        return upwind(axis, i, 2, -1, ends);
    case HEXP_FORWARD_3:
        return upwind(axis, i, 4, 1, ends);
    case HEXP_BACKWARD_3:
        return upwind(axis, i, 4, -1, ends);
    case HEXP_FLUX_ABOVE:
        return flux(axis, i, 1, ends);
    case HEXP_FLUX_BELOW:
        return flux(axis, i, -1, ends);
    case HEXP_SLOPE_AT_LOW_END:
        return slope_at_end(axis, node, HEXP_LOW_SIDE, ends);
    case HEXP_SLOPE_AT_HIGH_END:
        return slope_at_end(axis, node, HEXP_HIGH_SIDE, ends);
    default: /* HEXP_VALUE, whose axis may be NULL */
        return (hexp_stencil){.count = 1, .weight = {1}};
    }
}
