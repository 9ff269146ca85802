/* Single operations on fields and numbers. For whole formulas, see algebra.h. */
#ifndef HEXP_ENGINE_ARITHMETIC_H
#define HEXP_ENGINE_ARITHMETIC_H

#include "engine/space/algebra.h"

/* Computes an operation on numbers, with the same bits as on fields. */
hexp_status hexp_number_compute(hexp_operation operation, const double *operands, double *result);

/* hexp_field_compute for two operands. */
static inline hexp_status hexp_field_combine(hexp_operation operation, const hexp_field *left,
                                             const hexp_field *right, hexp_field **result) {
    return hexp_field_compute(operation, (const hexp_field *[HEXP_MAX_OPERANDS]){left, right},
                              result);
}

#endif
