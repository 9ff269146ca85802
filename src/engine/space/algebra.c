#include "engine/space/algebra.h"

#include "engine/base/memory.h"

const hexp_field *hexp_algebra_adopt(hexp_algebra *algebra, hexp_status status,
                                     hexp_field *const *made) {
    HEXP_SCOPED const hexp_field *field = status == HEXP_OK ? *made : NULL;
    if (algebra->status == HEXP_OK)
        algebra->status = status == HEXP_OK ? hexp_keep(algebra->owner, field) : status;
    return algebra->status == HEXP_OK ? field : NULL;
}

const hexp_field *hexp_number(hexp_algebra *algebra, double value) {
    hexp_field *made = NULL;
    return hexp_algebra_adopt(algebra, hexp_field_constant(algebra->grid, value, &made), &made);
}

static const hexp_field *operate(hexp_algebra *algebra, hexp_operation operation,
                                 const hexp_field *a, const hexp_field *b, const hexp_field *c) {
    if (algebra->status != HEXP_OK)
        return NULL;
    hexp_field *made = NULL;
    return hexp_algebra_adopt(
        algebra, hexp_field_compute(operation, (const hexp_field *[]){a, b, c}, &made), &made);
}

const hexp_field *hexp_unary(hexp_algebra *algebra, hexp_operation operation, const hexp_field *a) {
    return operate(algebra, operation, a, NULL, NULL);
}

const hexp_field *hexp_binary(hexp_algebra *algebra, const hexp_field *a, hexp_operation operation,
                              const hexp_field *b) {
    return operate(algebra, operation, a, b, NULL);
}

const hexp_field *hexp_where(hexp_algebra *algebra, const hexp_field *condition,
                             const hexp_field *yes, const hexp_field *no) {
    return operate(algebra, HEXP_WHERE, condition, yes, no);
}

const hexp_field *hexp_times(hexp_algebra *algebra, const hexp_field *a, const hexp_field *b) {
    if (algebra->status != HEXP_OK)
        return NULL;
    if (hexp_field_equals(a, 1))
        return b;
    return hexp_field_equals(b, 1) ? a : hexp_binary(algebra, a, HEXP_MULTIPLY, b);
}
