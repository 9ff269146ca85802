/* An operator applied to a field, without boundary conditions: the ends of the axes are one-sided.
 * Zero weights are skipped, so an infinity reaches only the nodes whose differences hold it. */
#include "engine/base/memory.h"
#include "engine/space/evaluate.h"
#include "engine/space/operator.h"

#include <string.h>

/* to += weight * from */
static void add_scaled(double *to, double weight, const double *from, size_t count) {
    for (size_t m = 0; weight != 0 && m < count; m++)
        to[m] += weight * from[m];
}

/* The row of one node, in a term's matrix along one axis. */
typedef struct row {
    ptrdiff_t first; /* the node of the first weight; on a periodic axis it may be negative */
    size_t count;    /* of weights */
    const double *weight;
    hexp_stencil stencil; /* for a difference, `weight` points into this */
} row;

static void find_row(const hexp_term *term, const hexp_field *u, int axis, size_t i, row *found) {
    if (!term->matrix) {
        found->stencil = hexp_stencil_at(u->grid->axis[axis], i, term->difference[axis], NULL);
        found->first = (ptrdiff_t)i + found->stencil.first;
        found->count = (size_t)found->stencil.count;
        found->weight = found->stencil.weight;
        return;
    }
    /* A matrix that interpolates is mostly zeros. */
    const double *weight = term->matrix + i * u->count[axis];
    size_t first = 0, end = u->count[axis];
    while (first < end && weight[first] == 0)
        first++;
    while (first < end && weight[end - 1] == 0)
        end--;
    *found = (row){.first = (ptrdiff_t)first, .count = end - first, .weight = weight + first};
}

/* u is stored along all axes, so each node of this axis has `inner` consecutive values. */
static hexp_status apply_along(const hexp_term *term, int axis, const hexp_field *u,
                               hexp_field **result) {
    const size_t count = u->count[axis], inner = u->stride[axis];
    HEXP_SCOPED row *rows = hexp_new(NULL, count, sizeof *rows);
    HEXP_ALLOCATED(rows);
    for (size_t i = 0; i < count; i++)
        find_row(term, u, axis, i, &rows[i]);
    HEXP_TRY(hexp_field_like(&u, 1, result));
    double *to = memset((*result)->values, 0, u->size * sizeof *to);
    for (const double *line = u->values; line < u->values + u->size; line += count * inner) {
        for (const row *at = rows; at < rows + count; at++, to += inner) {
            for (size_t m = 0; m < at->count; m++) {
                const size_t node = hexp_wrap(at->first + (ptrdiff_t)m, count);
                add_scaled(to, at->weight[m], line + node * inner, inner);
            }
        }
    }
    return HEXP_OK;
}

static bool acts_along(const hexp_term *term, int axis) {
    return term->matrix ? axis == term->matrix_axis : term->difference[axis] != HEXP_VALUE;
}

static bool is_slope_at_end(const hexp_term *term) {
    for (int axis = 0; axis < HEXP_MAX_AXES; axis++)
        if (term->difference[axis] == HEXP_SLOPE_AT_LOW_END ||
            term->difference[axis] == HEXP_SLOPE_AT_HIGH_END)
            return true;
    return false;
}

static hexp_status add_term(const hexp_term *term, const hexp_field *u, hexp_field *sum) {
    HEXP_SCOPED const hexp_field *value = hexp_retain(u);
    for (int axis = 0; axis < u->grid->dimensions; axis++) {
        if (!acts_along(term, axis))
            continue;
        hexp_field *next = NULL;
        HEXP_TRY(apply_along(term, axis, value, &next));
        hexp_release(value);
        value = next;
    }
    /* The k' at one end of a diffusion must not reach the other nodes, even if it is infinite. */
    const bool is_slope = is_slope_at_end(term);
    HEXP_TRY(hexp_field_store(term->coefficient));
    size_t node[HEXP_MAX_AXES] = {0}, at = 0;
    do {
        const double coefficient = hexp_field_value(term->coefficient, node);
        const double difference = value->values[at];
        const bool vanishes = coefficient == 0 || (is_slope && difference == 0);
        sum->values[at++] += vanishes ? 0 : coefficient * difference;
    } while (hexp_next_node(node, NULL, sum->count));
    return HEXP_OK;
}

hexp_status hexp_operator_apply(const hexp_operator *op, const hexp_field *u, hexp_field **result) {
    HEXP_TRY(hexp_grid_require_same(op->grid, u->grid, "the operator and the field"));
    HEXP_TRY(hexp_field_require_untraced(u, "a derivative or another operator"));
    HEXP_SCOPED hexp_field *sum = NULL;
    HEXP_SCOPED hexp_field *everywhere = NULL;
    HEXP_TRY(hexp_field_new(u->grid, HEXP_ALL_AXES, &sum));
    memset(sum->values, 0, sum->size * sizeof(double));
    HEXP_TRY(hexp_field_new(u->grid, HEXP_ALL_AXES, &everywhere));
    HEXP_TRY(hexp_field_values(u, everywhere->values, everywhere->size));
    for (int m = 0; m < op->count; m++)
        HEXP_TRY(add_term(&op->terms[m], everywhere, sum));
    *result = hexp_retain(sum);
    return HEXP_OK;
}
