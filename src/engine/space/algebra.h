/* Formulas on fields, written as one expression and without a check after each operation. */
#ifndef HEXP_ENGINE_ALGEBRA_H
#define HEXP_ENGINE_ALGEBRA_H

#include "engine/space/field.h"

/* After a failure each call gives NULL, so it is enough to look at the status at the end. */
typedef struct hexp_algebra {
    void *owner; /* keeps all fields that are made */
    const hexp_grid *grid;
    hexp_status status; /* of the first failure */
} hexp_algebra;

/* Brings in a call of the usual kind: hexp_algebra_adopt(algebra, make(..., &made), &made) takes
 * over the field that it has made, or notes its failure. */
const hexp_field *hexp_algebra_adopt(hexp_algebra *algebra, hexp_status status,
                                     hexp_field *const *made);
const hexp_field *hexp_number(hexp_algebra *algebra, double value);
const hexp_field *hexp_unary(hexp_algebra *algebra, hexp_operation operation, const hexp_field *a);
const hexp_field *hexp_binary(hexp_algebra *algebra, const hexp_field *a, hexp_operation operation,
                              const hexp_field *b);
/* `yes` where the condition is above 0, and `no` elsewhere. */
const hexp_field *hexp_where(hexp_algebra *algebra, const hexp_field *condition,
                             const hexp_field *yes, const hexp_field *no);
/* The product, which costs no operation if a factor is the number 1. */
const hexp_field *hexp_times(hexp_algebra *algebra, const hexp_field *a, const hexp_field *b);

#endif
