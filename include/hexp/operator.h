/* Linear operators: immutable sums of differences with variable coefficients. */
#ifndef HEXP_OPERATOR_H
#define HEXP_OPERATOR_H

#include "hexp/field.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_operator hexp_operator;

/* The identity (order 0), or the derivative of order 1 or 2 along the listed axes. */
HEXP_API hexp_status hexp_operator_derivative(const hexp_grid *grid, const int *axes, int order,
                                              hexp_operator **result);
/* The first derivative: forward where direction > 0, backward where < 0, central elsewhere. */
HEXP_API hexp_status hexp_operator_upwind(const hexp_field *direction, int axis,
                                          hexp_operator **result);
/* The same two with differences of order 4, and of order 3 where they are upwind. They need six
 * nodes along their axes. */
HEXP_API hexp_status hexp_operator_derivative_4(const hexp_grid *grid, const int *axes, int order,
                                                hexp_operator **result);
HEXP_API hexp_status hexp_operator_upwind_4(const hexp_field *direction, int axis,
                                            hexp_operator **result);
/* (k u')' along the axis, in conservative form. A function k is read at once, with t = 0, midway
 * between the nodes; a field is averaged there. */
HEXP_API hexp_status hexp_operator_diffusion(const hexp_grid *grid, int axis, const hexp_data *k,
                                             hexp_operator **result);
/* A square matrix, given by rows, on all nodes of each line along the axis; for the explicit part.
 */
HEXP_API hexp_status hexp_operator_dense(const hexp_grid *grid, int axis, const double *matrix,
                                         hexp_operator **result);
HEXP_API hexp_status hexp_operator_scale(const hexp_field *coefficient, const hexp_operator *op,
                                         hexp_operator **result);
HEXP_API hexp_status hexp_operator_add(const hexp_operator *left, const hexp_operator *right,
                                       hexp_operator **result);
HEXP_API void hexp_operator_release(const hexp_operator *op);

HEXP_END_DECLARATIONS
#endif
