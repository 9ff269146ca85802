/* The operator algebra. Operators stay symbolic here: a problem gives them their boundaries. */
#include "engine/space/operator.h"

#include "engine/base/limits.h"
#include "engine/base/memory.h"
#include "engine/space/arithmetic.h"
#include "engine/space/evaluate.h"

#include <math.h>
#include <string.h>

static hexp_status new_operator(const hexp_grid *grid, int capacity, hexp_operator **op) {
    HEXP_SCOPED hexp_operator *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->grid = grid;
    made->terms = hexp_new(made, (size_t)capacity, sizeof *made->terms);
    HEXP_ALLOCATED(made->terms);
    HEXP_TRY(hexp_keep(made, grid));
    *op = hexp_retain(made);
    return HEXP_OK;
}

/* Terms with the same differences become one, unless the sum of their coefficients would vary along
 * several axes: it might not be a product of one factor per axis, even if each of them is. */
static bool can_merge(const hexp_term *one, const hexp_term *other) {
    const unsigned varies = one->coefficient->varies | other->coefficient->varies;
    return !hexp_has_several_axes(varies) && one->matrix == other->matrix &&
           memcmp(one->difference, other->difference, sizeof one->difference) == 0;
}

static hexp_status append(hexp_operator *op, hexp_term term) {
    int place = 0;
    while (place < op->count && !can_merge(&op->terms[place], &term))
        place++;
    HEXP_REQUIRE(place < HEXP_MAX_TERMS, "an operator has too many terms: the limit is %d",
                 HEXP_MAX_TERMS);
    HEXP_SCOPED hexp_field *sum = NULL;
    if (place < op->count) {
        HEXP_TRY(
            hexp_field_combine(HEXP_ADD, op->terms[place].coefficient, term.coefficient, &sum));
        term.coefficient = sum;
    }
    HEXP_TRY(hexp_keep(op, term.coefficient));
    HEXP_TRY(hexp_keep(op, term.matrix));
    op->terms[place] = term;
    if (place == op->count)
        op->count++;
    return HEXP_OK;
}

hexp_status hexp_operator_of_terms(const hexp_grid *grid, const hexp_term *terms, int count,
                                   hexp_operator **result) {
    HEXP_SCOPED hexp_operator *op = NULL;
    HEXP_TRY(new_operator(grid, count, &op));
    for (int m = 0; m < count; m++)
        HEXP_TRY(append(op, terms[m]));
    *result = hexp_retain(op);
    return HEXP_OK;
}

static hexp_status single_term(const hexp_grid *grid, hexp_term term, hexp_operator **result) {
    HEXP_SCOPED hexp_field *one = NULL;
    HEXP_TRY(hexp_field_constant(grid, 1, &one));
    term.coefficient = one;
    return hexp_operator_of_terms(grid, &term, 1, result);
}

/* The differences of one order of accuracy. */
typedef struct family {
    hexp_difference first, second, forward, backward;
    size_t fewest_nodes;
} family;

static const family SECOND_ORDER = {HEXP_FIRST, HEXP_SECOND, HEXP_FORWARD, HEXP_BACKWARD, 3};
static const family FOURTH_ORDER = {HEXP_FIRST_4, HEXP_SECOND_4, HEXP_FORWARD_3, HEXP_BACKWARD_3,
                                    HEXP_STENCIL_NODES};

static hexp_status require_room(const hexp_grid *grid, int axis, const family *kind) {
    HEXP_TRY(hexp_grid_require_axis(grid, axis));
    HEXP_REQUIRE(grid->count[axis] >= kind->fewest_nodes,
                 "axis '%s' has %zu nodes, but differences of this order need %zu",
                 grid->axis[axis]->name, grid->count[axis], kind->fewest_nodes);
    return HEXP_OK;
}

static hexp_status derivative(const family *kind, const hexp_grid *grid, const int *axes, int order,
                              hexp_operator **result) {
    HEXP_REQUIRE(grid, "an operator needs a grid");
    HEXP_REQUIRE(order >= 0 && order <= 2, "a derivative has order 0, 1 or 2, got %d", order);
    hexp_term term = {.coefficient = NULL};
    for (int m = 0; m < order; m++) {
        HEXP_TRY(require_room(grid, axes[m], kind));
        const bool repeats_axis = m == 1 && axes[0] == axes[1];
        term.difference[axes[m]] = repeats_axis ? kind->second : kind->first;
    }
    return single_term(grid, term, result);
}

hexp_status hexp_operator_derivative(const hexp_grid *grid, const int *axes, int order,
                                     hexp_operator **result) {
    return derivative(&SECOND_ORDER, grid, axes, order, result);
}

hexp_status hexp_operator_derivative_4(const hexp_grid *grid, const int *axes, int order,
                                       hexp_operator **result) {
    return derivative(&FOURTH_ORDER, grid, axes, order, result);
}

hexp_status hexp_operator_sharing_matrix(const hexp_grid *grid, int axis, const double *matrix,
                                         hexp_operator **result) {
    HEXP_TRY(hexp_grid_require_axis(grid, axis));
    return single_term(grid, (hexp_term){.matrix = matrix, .matrix_axis = axis}, result);
}

hexp_status hexp_operator_dense(const hexp_grid *grid, int axis, const double *matrix,
                                hexp_operator **result) {
    HEXP_TRY(hexp_grid_require_axis(grid, axis));
    const size_t n = grid->count[axis];
    HEXP_REQUIRE(matrix && n <= HEXP_MAX_DENSE_NODES,
                 "a dense operator needs a matrix, on at most %d nodes", HEXP_MAX_DENSE_NODES);
    for (size_t m = 0; m < n * n; m++)
        HEXP_REQUIRE(isfinite(matrix[m]), "row %zu of the matrix must be finite", m / n);
    HEXP_SCOPED const double *copy = hexp_copy(NULL, matrix, n * n, sizeof *matrix);
    HEXP_ALLOCATED(copy);
    return hexp_operator_sharing_matrix(grid, axis, copy, result);
}

/* Three terms, with coefficients of 1 or 0: the forward difference where the direction is positive,
 * the backward one where it is negative, and the central one where it is 0. */
static hexp_status upwind(const family *kind, const hexp_field *direction, int axis,
                          hexp_operator **result) {
    HEXP_TRY(require_room(direction->grid, axis, kind));
    HEXP_TRY(hexp_field_store(direction));
    for (size_t i = 0; i < direction->size; i++)
        HEXP_REQUIRE(!isnan(direction->values[i]), "'upwind' holds a NaN, which has no direction");
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_algebra algebra = {.owner = scope, .grid = direction->grid};
    const hexp_field *zero = hexp_number(&algebra, 0), *one = hexp_number(&algebra, 1);
    const hexp_field *reversed = hexp_binary(&algebra, zero, HEXP_SUBTRACT, direction);
    const hexp_field *speed = hexp_unary(&algebra, HEXP_ABS, direction);
    hexp_term terms[] = {{.coefficient = hexp_where(&algebra, direction, one, zero)},
                         {.coefficient = hexp_where(&algebra, reversed, one, zero)},
                         {.coefficient = hexp_where(&algebra, speed, zero, one)}};
    HEXP_TRY(algebra.status);
    terms[0].difference[axis] = kind->forward;
    terms[1].difference[axis] = kind->backward;
    terms[2].difference[axis] = kind->first;
    return hexp_operator_of_terms(direction->grid, terms, 3, result);
}

hexp_status hexp_operator_upwind(const hexp_field *direction, int axis, hexp_operator **result) {
    return upwind(&SECOND_ORDER, direction, axis, result);
}

hexp_status hexp_operator_upwind_4(const hexp_field *direction, int axis, hexp_operator **result) {
    return upwind(&FOURTH_ORDER, direction, axis, result);
}

hexp_status hexp_operator_scale(const hexp_field *coefficient, const hexp_operator *op,
                                hexp_operator **result) {
    HEXP_TRY(hexp_grid_require_same(coefficient->grid, op->grid, "the field and the operator"));
    HEXP_SCOPED hexp_operator *scaled = NULL;
    HEXP_TRY(new_operator(op->grid, op->count, &scaled));
    for (int m = 0; m < op->count; m++) {
        hexp_term term = op->terms[m];
        HEXP_SCOPED hexp_field *product = NULL;
        if (hexp_field_equals(term.coefficient, 1))
            product = hexp_retain(coefficient);
        else
            HEXP_TRY(hexp_field_combine(HEXP_MULTIPLY, coefficient, term.coefficient, &product));
        term.coefficient = product;
        HEXP_TRY(append(scaled, term));
    }
    *result = hexp_retain(scaled);
    return HEXP_OK;
}

hexp_status hexp_operator_add(const hexp_operator *left, const hexp_operator *right,
                              hexp_operator **result) {
    HEXP_TRY(hexp_grid_require_same(left->grid, right->grid, "the terms of the sum"));
    HEXP_SCOPED hexp_operator *sum = NULL;
    HEXP_TRY(new_operator(left->grid, left->count + right->count, &sum));
    for (int m = 0; m < left->count; m++)
        HEXP_TRY(append(sum, left->terms[m]));
    for (int m = 0; m < right->count; m++)
        HEXP_TRY(append(sum, right->terms[m]));
    *result = hexp_retain(sum);
    return HEXP_OK;
}

void hexp_operator_release(const hexp_operator *op) {
    hexp_release(op);
}
