#include "vectors.h"

#include <math.h>
#include <nvector/nvector_serial.h>

/* Values of each vector that a fused operation takes at a time, so that they stay in the cache. */
enum { CHUNK = 512 };
/* A dot product, which takes most of the time, has so many partial sums that none waits for
 * another. */
enum { SUMS = 32 };

static double *values(N_Vector vector) {
    return NV_DATA_S(vector);
}

static size_t length(N_Vector vector) {
    return (size_t)NV_LENGTH_S(vector);
}

/* `out` may be one of the others, but overlaps none otherwise. */
static void combine(size_t count, double a, const double *x, double b, const double *y,
                    double *out) {
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = a * x[i] + b * y[i];
}

static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z) {
    combine(length(z), a, values(x), b, values(y), values(z));
}

/* Defines z = the expression, of x[i] and perhaps more. */
#define EACH_VALUE(expression)                                                                     \
    do {                                                                                           \
        const double *x = values(first);                                                           \
        double *z = values(result);                                                                \
        const size_t count = length(result);                                                       \
        _Pragma("omp simd") for (size_t i = 0; i < count; i++) z[i] = (expression);                \
    } while (0)

static void constant(double c, N_Vector result) {
    double *z = values(result);
    for (size_t i = 0, count = length(result); i < count; i++)
        z[i] = c;
}

static void product(N_Vector first, N_Vector second, N_Vector result) {
    const double *y = values(second);
    EACH_VALUE(x[i] * y[i]);
}

static void quotient(N_Vector first, N_Vector second, N_Vector result) {
    const double *y = values(second);
    EACH_VALUE(x[i] / y[i]);
}

static void scale(double c, N_Vector first, N_Vector result) {
    EACH_VALUE(c * x[i]);
}

static void magnitude(N_Vector first, N_Vector result) {
    EACH_VALUE(fabs(x[i]));
}

static void inverse(N_Vector first, N_Vector result) {
    EACH_VALUE(1 / x[i]);
}

static void add_constant(N_Vector first, double c, N_Vector result) {
    EACH_VALUE(x[i] + c);
}

static double dot_product(N_Vector first, N_Vector second) {
    const double *x = values(first), *y = values(second);
    const size_t count = length(first), whole = count / SUMS * SUMS;
    double partial[SUMS] = {0}, total = 0;
    for (size_t i = 0; i < whole; i += SUMS)
        for (size_t m = 0; m < SUMS; m++)
            partial[m] += x[i + m] * y[i + m];
    for (size_t i = whole; i < count; i++)
        total += x[i] * y[i];
    for (size_t m = 0; m < SUMS; m++)
        total += partial[m];
    return total;
}

static double weighted_mean_square_root(N_Vector vector, N_Vector weights) {
    const double *x = values(vector), *w = values(weights);
    const size_t count = length(vector);
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += x[i] * w[i] * (x[i] * w[i]);
    return sqrt(total / (double)count);
}

/* z may be x[0]. */
static int linear_combination(int count, double *c, N_Vector *x, N_Vector z) {
    for (size_t first = 0; first < length(z); first += CHUNK) {
        const size_t size = length(z) - first < CHUNK ? length(z) - first : CHUNK;
        double *out = values(z) + first;
        combine(size, c[0], values(x[0]) + first, 0, values(x[0]) + first, out);
        for (int m = 1; m < count; m++)
            combine(size, 1, out, c[m], values(x[m]) + first, out);
    }
    return 0;
}

void use_fast_operations(N_Vector vector) {
    N_Vector_Ops ops = vector->ops;
    ops->nvlinearsum = linear_sum;
    ops->nvconst = constant;
    ops->nvprod = product;
    ops->nvdiv = quotient;
    ops->nvscale = scale;
    ops->nvabs = magnitude;
    ops->nvinv = inverse;
    ops->nvaddconst = add_constant;
    ops->nvdotprod = dot_product;
    ops->nvwrmsnorm = weighted_mean_square_root;
    ops->nvlinearcombination = linear_combination;
}
