/* The operator (k u')': the difference of the fluxes k u' on the two sides of each node's cell. */
#include "engine/base/memory.h"
#include "engine/space/data.h"
#include "engine/space/evaluate.h"
#include "engine/space/operator.h"
#include "engine/space/shift.h"

static const char NAME[] = "'k'";

/* The coordinates midway to the next node or the previous one; `towards` is 1 or -1. An end that
 * has no such neighbour keeps its own. On a periodic axis both ends get the same midpoint, so that
 * what leaves through one enters through the other. */
static hexp_status midpoints(const hexp_grid *grid, int axis, int towards, hexp_field **places) {
    const hexp_axis *along = grid->axis[axis];
    const size_t last = along->count - 1;
    HEXP_TRY(hexp_field_new(grid, 1U << axis, places));
    double *values = (*places)->values, *between = towards > 0 ? values : values + 1;
    for (size_t i = 0; i < last; i++)
        between[i] = (along->nodes[i] + along->nodes[i + 1]) / 2;
    const size_t end = towards < 0 ? 0 : last;
    const double seam = (along->nodes[last] + along->nodes[0] + along->period) / 2;
    values[end] = hexp_axis_is_periodic(along) ? seam : along->nodes[end];
    return HEXP_OK;
}

/* A function is called at the midpoints, and a field is averaged. */
static const hexp_field *k_midway(hexp_algebra *algebra, const hexp_data *k, int axis,
                                  int towards) {
    if (hexp_data_is_steady(k)) {
        const hexp_field *neighbour = hexp_shifted(algebra, k->field, axis, towards);
        return hexp_binary(algebra, hexp_number(algebra, 0.5), HEXP_MULTIPLY,
                           hexp_binary(algebra, k->field, HEXP_ADD, neighbour));
    }
    hexp_field *made = NULL;
    const hexp_field *places =
        hexp_algebra_adopt(algebra, midpoints(algebra->grid, axis, towards, &made), &made);
    return hexp_data_at(algebra, k, axis, places, NAME);
}

/* k' at an end, from the parabola through its three nearest nodes. */
static const hexp_field *k_slope(hexp_algebra *algebra, const hexp_data *k, int axis, int side) {
    const hexp_axis *along = algebra->grid->axis[axis];
    const size_t end = hexp_axis_end(along, side);
    const hexp_stencil stencil = hexp_stencil_at(along, end, HEXP_FIRST, NULL);
    const hexp_field *slope = hexp_number(algebra, 0);
    for (int inward = 0; inward < stencil.count; inward++) {
        const int offset = side == HEXP_LOW_SIDE ? inward : -inward;
        const hexp_field *weight = hexp_number(algebra, hexp_stencil_weight(&stencil, offset));
        const hexp_field *value = hexp_data_slice(algebra, k, axis, end + (size_t)offset, NAME);
        slope = hexp_binary(algebra, slope, HEXP_ADD,
                            hexp_binary(algebra, weight, HEXP_MULTIPLY, value));
    }
    return slope;
}

static hexp_term term_along(int axis, hexp_difference difference, const hexp_field *coefficient) {
    hexp_term term = {.coefficient = coefficient};
    term.difference[axis] = difference;
    return term;
}

hexp_status hexp_operator_diffusion(const hexp_grid *grid, int axis, const hexp_data *k,
                                    hexp_operator **result) {
    HEXP_REQUIRE(grid && k, "diffusion needs a grid and a coefficient");
    HEXP_TRY(hexp_grid_require_axis(grid, axis));
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_algebra algebra = {.owner = scope, .grid = grid};
    const bool is_function = !hexp_data_is_steady(k);
    if (!is_function && k->field) {
        HEXP_TRY(hexp_grid_require_same(grid, k->field->grid, "the operator and 'k'"));
        HEXP_TRY(hexp_field_require_untraced(k->field, "a diffusion"));
    }
    hexp_term terms[4];
    int count = 0;
    if (is_function || (k->field && k->field->stride[axis] != 0)) {
        terms[count++] = term_along(axis, HEXP_FLUX_ABOVE, k_midway(&algebra, k, axis, 1));
        terms[count++] = term_along(axis, HEXP_FLUX_BELOW, k_midway(&algebra, k, axis, -1));
        if (!hexp_axis_is_periodic(grid->axis[axis])) {
            terms[count++] =
                term_along(axis, HEXP_SLOPE_AT_LOW_END, k_slope(&algebra, k, axis, HEXP_LOW_SIDE));
            terms[count++] = term_along(axis, HEXP_SLOPE_AT_HIGH_END,
                                        k_slope(&algebra, k, axis, HEXP_HIGH_SIDE));
        }
    } else { /* k is constant along the axis, so (k u')' = k u'' */
        terms[count++] =
            term_along(axis, HEXP_SECOND, k->field ? k->field : hexp_number(&algebra, k->constant));
    }
    HEXP_TRY(algebra.status);
    return hexp_operator_of_terms(grid, terms, count, result);
}
