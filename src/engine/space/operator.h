/* An operator is a sum of terms. It knows no boundary conditions. */
#ifndef HEXP_ENGINE_OPERATOR_H
#define HEXP_ENGINE_OPERATOR_H

#include "engine/space/difference.h"
#include "engine/space/field.h"
#include "hexp/operator.h"

/* The coefficient times either one difference along each axis, or a dense matrix along one. */
typedef struct hexp_term {
    const hexp_field *coefficient;
    const double *matrix; /* by rows, over all nodes of matrix_axis; or NULL */
    int matrix_axis;
    hexp_difference difference[HEXP_MAX_AXES];
} hexp_term;

struct hexp_operator {
    const hexp_grid *grid;
    int count; /* of terms */
    hexp_term *terms;
};

/* Makes the sum of the terms, and holds references to their coefficients and matrices. */
hexp_status hexp_operator_of_terms(const hexp_grid *grid, const hexp_term *terms, int count,
                                   hexp_operator **result);
/* hexp_operator_dense without a copy. It keeps a reference to the matrix, which must come from
 * hexp_new. */
hexp_status hexp_operator_sharing_matrix(const hexp_grid *grid, int axis, const double *matrix,
                                         hexp_operator **result);
/* Applies the operator on all nodes, with one-sided differences at the ends of the axes. */
hexp_status hexp_operator_apply(const hexp_operator *op, const hexp_field *u, hexp_field **result);

#endif
