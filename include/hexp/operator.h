/* Linear operators: immutable sums of differences with variable coefficients. */
#ifndef HEXP_OPERATOR_H
#define HEXP_OPERATOR_H

#include "hexp/field.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_operator hexp_operator;

/* Makes the identity (order 0), or the derivative of order 1 or 2. `axes` has `order` entries: {0,
 * 0} gives the second derivative along axis 0, and {0, 1} a mixed one. */
HEXP_API hexp_status hexp_operator_derivative(const hexp_grid *grid, const int *axes, int order,
                                              hexp_operator **result);
/* Makes the first derivative along the axis, with differences that are forward where direction > 0,
 * backward where it is < 0, and central elsewhere. */
HEXP_API hexp_status hexp_operator_upwind(const hexp_field *direction, int axis,
                                          hexp_operator **result);
/* These make the same two with differences of order 4, and of order 3 where they are upwind. They
 * need six nodes along their axes. */
HEXP_API hexp_status hexp_operator_derivative_4(const hexp_grid *grid, const int *axes, int order,
                                                hexp_operator **result);
HEXP_API hexp_status hexp_operator_upwind_4(const hexp_field *direction, int axis,
                                            hexp_operator **result);
/* Makes (k u')' along the axis, in conservative form. A function k is read at once, with t = 0,
 * midway between the nodes; a field is averaged there. */
HEXP_API hexp_status hexp_operator_diffusion(const hexp_grid *grid, int axis, const hexp_data *k,
                                             hexp_operator **result);
/* Makes the operator that multiplies each line along the axis by a square matrix. That has a row
 * and a column for each node of the axis, and is copied, row after row. Only the explicit part may
 * hold such an operator. */
HEXP_API hexp_status hexp_operator_dense(const hexp_grid *grid, int axis, const double *matrix,
                                         hexp_operator **result);
/* Makes the operator that applies `op`, and then multiplies by the coefficient at each node. */
HEXP_API hexp_status hexp_operator_scale(const hexp_field *coefficient, const hexp_operator *op,
                                         hexp_operator **result);
HEXP_API hexp_status hexp_operator_add(const hexp_operator *left, const hexp_operator *right,
                                       hexp_operator **result);
HEXP_API void hexp_operator_release(const hexp_operator *op);

HEXP_END_DECLARATIONS
#endif
