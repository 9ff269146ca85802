/* The vector type of one instruction set. The build sets HEXP_VECTOR_WIDTH. */
#ifndef HEXP_VECTOR_H
#define HEXP_VECTOR_H

#include "kernels/declarations.h"

#include <float.h>
#include <stdint.h>

#if HEXP_VECTOR_WIDTH > 2
#include <immintrin.h>
#endif

/* Callers of such a function pass constants for its `const` parameters where they can, so that each
 * value gets code of its own, without branches and with its loops unrolled. */
#define HEXP_INLINE static inline __attribute__((always_inline))
#define HEXP_UNROLL _Pragma("GCC unroll 16")

enum { WIDTH = HEXP_VECTOR_WIDTH };

typedef double vector __attribute__((vector_size(8 * WIDTH), aligned(8), may_alias));
/* A condition on each lane: all its bits are set where that holds, and none elsewhere. */
typedef int64_t mask __attribute__((vector_size(8 * WIDTH)));

HEXP_INLINE vector load(const double *from) {
    return *(const vector *)from;
}

HEXP_INLINE void store(double *to, vector value) {
    *(vector *)to = value;
}

/* Stores the first `count` lanes, fewer than all, and leaves the memory behind them alone. */
HEXP_INLINE void store_first(double *to, vector value, size_t count) {
#if HEXP_VECTOR_WIDTH == 8
    _mm512_mask_storeu_pd(to, (__mmask8)((1U << count) - 1), value);
#else
    for (size_t lane = 0; lane < count; lane++)
        to[lane] = value[lane];
#endif
}

/* Starts to bring a cache line into the L2 cache. */
HEXP_INLINE void fetch(const double *soon) {
    __builtin_prefetch(soon, 0, 2);
}

HEXP_INLINE vector choose(mask condition, vector yes, vector no) {
    return (vector)((condition & (mask)yes) | (~condition & (mask)no));
}

HEXP_INLINE bool any(mask condition) {
    int64_t found = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        found |= condition[lane];
    return found != 0;
}

HEXP_INLINE vector magnitude(vector value) {
    return (vector)((mask)value & INT64_MAX);
}

HEXP_INLINE mask is_finite(vector value) {
    return (mask)(magnitude(value) <= DBL_MAX);
}

HEXP_INLINE mask is_nan(vector value) {
    return ~(mask)(magnitude(value) >= 0);
}

/* These two are for magnitudes, whose bits have the same order as integers. In that order a NaN is
 * the largest, so it is never lost. */
HEXP_INLINE vector larger(vector a, vector b) {
#if HEXP_VECTOR_WIDTH == 8
    return (vector)_mm512_max_epi64((__m512i)a, (__m512i)b);
#else
    return choose((mask)a > (mask)b, a, b);
#endif
}

HEXP_INLINE double largest_lane(vector magnitudes) {
    mask largest = (mask)magnitudes;
    for (int lane = 1; lane < WIDTH; lane++)
        largest[0] = largest[lane] > largest[0] ? largest[lane] : largest[0];
    return ((vector)largest)[0];
}

/* a b + c. Left to itself, the compiler may fuse the other product of a sum, or none. */
HEXP_INLINE vector multiply_add(vector a, vector b, vector c) {
#if HEXP_VECTOR_WIDTH == 8
    return _mm512_fmadd_pd(a, b, c);
#elif HEXP_VECTOR_WIDTH == 4
    return _mm256_fmadd_pd(a, b, c);
#else
    return a * b + c;
#endif
}

/* The value in every lane. To add the zeros instead would turn -0 into 0. */
HEXP_INLINE vector splat(double value) {
    return value - (vector){0};
}

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (mask){__VA_ARGS__})
#endif

/* One round of a transposition: it swaps the off-diagonal quarters of every square of side
 * 2 * half. `low` and `high` list the lanes that two rows take from the pair of them. */
#define SWAP_QUARTERS(tile, half, low, high)                                                       \
    HEXP_UNROLL                                                                                    \
    for (int row = 0; row < WIDTH; row++) {                                                        \
        if (!(row & (half))) {                                                                     \
            const vector top = (tile)[row], bottom = (tile)[row + (half)];                         \
            (tile)[row] = SHUFFLE(top, bottom, LIST low);                                          \
            (tile)[row + (half)] = SHUFFLE(top, bottom, LIST high);                                \
        }                                                                                          \
    }
#define LIST(...) __VA_ARGS__

HEXP_INLINE void transpose(vector tile[WIDTH]) {
#if HEXP_VECTOR_WIDTH == 2
    SWAP_QUARTERS(tile, 1, (0, 2), (1, 3));
#elif HEXP_VECTOR_WIDTH == 4
    SWAP_QUARTERS(tile, 1, (0, 4, 2, 6), (1, 5, 3, 7));
    SWAP_QUARTERS(tile, 2, (0, 1, 4, 5), (2, 3, 6, 7));
#else
    SWAP_QUARTERS(tile, 1, (0, 8, 2, 10, 4, 12, 6, 14), (1, 9, 3, 11, 5, 13, 7, 15));
    SWAP_QUARTERS(tile, 2, (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15));
    SWAP_QUARTERS(tile, 4, (0, 1, 2, 3, 8, 9, 10, 11), (4, 5, 6, 7, 12, 13, 14, 15));
#endif
}

#endif
