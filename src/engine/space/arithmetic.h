/* Formulas on fields, for the engine's own use. */
#ifndef HEXP_ENGINE_ARITHMETIC_H
#define HEXP_ENGINE_ARITHMETIC_H

#include "engine/space/field.h"

/* The operation on numbers, with the same bits as on fields. */
hexp_status hexp_number_compute(hexp_operation operation, const double *operands, double *result);

static inline hexp_status hexp_field_combine(hexp_operation operation, const hexp_field *left,
                                             const hexp_field *right, hexp_field **result) {
    return hexp_field_compute(operation, (const hexp_field *[HEXP_MAX_OPERANDS]){left, right},
                              result);
}

/* Lets a formula be written as one expression. The owner keeps all that is made. After a failure
 * each call gives NULL, so the status needs to be looked at only once, at the end. */
typedef struct hexp_algebra {
    void *owner;
    const hexp_grid *grid;
    hexp_status status;
} hexp_algebra;

/* Takes over the field that a call with this status has made. */
const hexp_field *hexp_algebra_adopt(hexp_algebra *algebra, hexp_status status,
                                     hexp_field *const *made);
const hexp_field *hexp_number(hexp_algebra *algebra, double value);
const hexp_field *hexp_unary(hexp_algebra *algebra, hexp_operation operation, const hexp_field *a);
const hexp_field *hexp_binary(hexp_algebra *algebra, const hexp_field *a, hexp_operation operation,
                              const hexp_field *b);
const hexp_field *hexp_where(hexp_algebra *algebra, const hexp_field *condition,
                             const hexp_field *yes, const hexp_field *no);
/* a b, without a pass if one of them is 1 */
const hexp_field *hexp_times(hexp_algebra *algebra, const hexp_field *a, const hexp_field *b);

#endif
