/* The operations of field arithmetic. Each is rounded by itself, and no lane depends on another,
 * so a value is the same however its formula is cut into passes and its row into chunks. */
#include "kernels/vector.h"

#include <math.h>

#define LANE_BY_LANE(call)                                                                         \
    __extension__({                                                                                \
        vector result;                                                                             \
        for (int lane = 0; lane < WIDTH; lane++)                                                   \
            result[lane] = (call);                                                                 \
        result;                                                                                    \
    })

/* In SLEEF's "finz" and "cinz" forms, no lane's result depends on the other lanes. "u10" means an
 * error of 1 ulp at most. */
#if defined(HEXP_HAVE_SLEEF) && defined(__x86_64__)
#include <sleef.h>
#if HEXP_VECTOR_WIDTH == 8
#define SLEEF(name) Sleef_finz_##name##d8_u10avx512f
#elif HEXP_VECTOR_WIDTH == 4
#define SLEEF(name) Sleef_finz_##name##d4_u10avx2
#else
#define SLEEF(name) Sleef_cinz_##name##d2_u10sse2
#endif
#define ELEMENTARY(name, a) SLEEF(name)(a)
#define POWER(a, b) SLEEF(pow)(a, b)
#else
#define ELEMENTARY(name, a) LANE_BY_LANE(name((a)[lane]))
#define POWER(a, b) LANE_BY_LANE(pow((a)[lane], (b)[lane]))
#endif

HEXP_INLINE vector operate(const hexp_operation operation, vector a, vector b, vector c) {
    switch (operation) {
    case HEXP_EXP:
        return ELEMENTARY(exp, a);
    case HEXP_LOG:
        return ELEMENTARY(log, a);
    case HEXP_SQRT:
        return LANE_BY_LANE(sqrt(a[lane])); /* the compiler makes one instruction of it */
    case HEXP_SIN:
        return ELEMENTARY(sin, a);
    case HEXP_COS:
        return ELEMENTARY(cos, a);
    case HEXP_TANH:
        return ELEMENTARY(tanh, a);
    case HEXP_ABS:
        return magnitude(a);
    case HEXP_ERFC:
        return LANE_BY_LANE(erfc(a[lane])); /* SLEEF's is less exact in the far tail */
    case HEXP_ADD:
        return a + b;
    case HEXP_SUBTRACT:
        return a - b;
    case HEXP_MULTIPLY:
        return a * b;
    case HEXP_DIVIDE:
        return a / b;
    case HEXP_POWER:
        return POWER(a, b);
    case HEXP_MINIMUM:
        return choose((mask)(a < b) | is_nan(a), a, b);
    case HEXP_MAXIMUM:
        return choose((mask)(a > b) | is_nan(a), a, b);
    case HEXP_WHERE:
        break;
    }
    return choose((mask)(a > 0), b, c);
}

HEXP_INLINE void compute_with(const hexp_operation operation, double *out,
                              const hexp_operand *operands, size_t length) {
    /* In place of an operand that the operation lacks, one that it has is loaded and ignored. */
    const int last = hexp_operand_count(operation) - 1;
    const hexp_operand a = operands[0], b = operands[last > 0 ? 1 : 0], c = operands[last];
    const double *from_a = a.values, *from_b = b.values, *from_c = c.values;
    const size_t whole = length / WIDTH * WIDTH;
    for (size_t i = 0; i < whole; i += WIDTH) {
        store(out + i, operate(operation, load(from_a), load(from_b), load(from_c)));
        from_a += a.stride * WIDTH;
        from_b += b.stride * WIDTH;
        from_c += c.stride * WIDTH;
    }
    if (whole < length) {
        const vector tail = operate(operation, load(from_a), load(from_b), load(from_c));
        store_first(out + whole, tail, length - whole);
    }
}

/* Each case gets a loop of its own, in which the operation is a constant. */
void KERNEL(compute)(hexp_operation operation, double *out, const hexp_operand *operands,
                     size_t length) {
#define CASE(name)                                                                                 \
    case name:                                                                                     \
        compute_with(name, out, operands, length);                                                 \
        break
    switch (operation) {
        CASE(HEXP_EXP);
        CASE(HEXP_LOG);
        CASE(HEXP_SQRT);
        CASE(HEXP_SIN);
        CASE(HEXP_COS);
        CASE(HEXP_TANH);
        CASE(HEXP_ABS);
        CASE(HEXP_ERFC);
        CASE(HEXP_ADD);
        CASE(HEXP_SUBTRACT);
        CASE(HEXP_MULTIPLY);
        CASE(HEXP_DIVIDE);
        CASE(HEXP_POWER);
        CASE(HEXP_MINIMUM);
        CASE(HEXP_MAXIMUM);
        CASE(HEXP_WHERE);
    }
#undef CASE
}

bool KERNEL(all_finite)(const double *values, size_t length) {
    const size_t whole = length / WIDTH * WIDTH;
    vector largest = {0};
    for (size_t i = 0; i < whole; i += WIDTH)
        largest = larger(largest, magnitude(load(values + i)));
    bool finite = !any(~is_finite(largest));
    for (size_t i = whole; i < length; i++)
        finite &= isfinite(values[i]) != 0;
    return finite;
}
