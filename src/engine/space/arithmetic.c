/* Arithmetic on fields, node by node. */
#include "engine/base/status.h"
#include "engine/space/field.h"

#include <math.h>

static inline __attribute__((always_inline)) double operate(hexp_operation operation, double a,
                                                            double b) {
    switch (operation) {
    case HEXP_ADD:
        return a + b;
    case HEXP_SUBTRACT:
        return a - b;
    case HEXP_MULTIPLY:
        return a * b;
    case HEXP_DIVIDE:
        return a / b;
    case HEXP_POWER:
        return b == 2 ? a * a : pow(a, b);
    case HEXP_MINIMUM:
        return a < b || isnan(a) ? a : b;
    case HEXP_MAXIMUM:
        break;
    }
    return a > b || isnan(a) ? a : b;
}

/* With the operation and the strides known, the compiler vectorises each loop. */
static inline __attribute__((always_inline)) void
combine_run(hexp_operation operation, double *restrict out, const double *left, bool left_varies,
            const double *right, bool right_varies, size_t length) {
    if (left_varies && right_varies)
        for (size_t i = 0; i < length; i++)
            out[i] = operate(operation, left[i], right[i]);
    else if (left_varies)
        for (size_t i = 0; i < length; i++)
            out[i] = operate(operation, left[i], *right);
    else
        for (size_t i = 0; i < length; i++)
            out[i] = operate(operation, *left, right[i]);
}

static void combine(hexp_operation operation, double *restrict out, const double *left,
                    bool left_varies, const double *right, bool right_varies, size_t length) {
#define CASE(name)                                                                                 \
    case name:                                                                                     \
        combine_run(name, out, left, left_varies, right, right_varies, length);                    \
        break
    switch (operation) {
        CASE(HEXP_ADD);
        CASE(HEXP_SUBTRACT);
        CASE(HEXP_MULTIPLY);
        CASE(HEXP_DIVIDE);
        CASE(HEXP_POWER);
        CASE(HEXP_MINIMUM);
        CASE(HEXP_MAXIMUM);
    }
#undef CASE
}

hexp_status hexp_field_combine(hexp_operation operation, const hexp_field *left,
                               const hexp_field *right, hexp_field **result) {
    HEXP_TRY(hexp_field_like((const hexp_field *[]){left, right}, 2, result));
    hexp_field *out = *result;
    int inner = 0;
    while (inner < HEXP_MAX_AXES - 1 && out->count[inner] == 1)
        inner++;
    size_t node[HEXP_MAX_AXES] = {0};
    size_t runs[HEXP_MAX_AXES] = {out->count[0], out->count[1], out->count[2]};
    runs[inner] = 1;
    double *target = out->values;
    do {
        combine(operation, target, hexp_field_row(left, node[1], node[2]), left->stride[inner] != 0,
                hexp_field_row(right, node[1], node[2]), right->stride[inner] != 0,
                out->count[inner]);
        target += out->count[inner];
    } while (hexp_next_node(node, NULL, runs));
    return HEXP_OK;
}

hexp_status hexp_field_map(const hexp_field *field, double (*function)(double),
                           hexp_field **result) {
    HEXP_TRY(hexp_field_like(&field, 1, result));
    for (size_t i = 0; i < field->size; i++)
        (*result)->values[i] = function(field->values[i]);
    return HEXP_OK;
}
