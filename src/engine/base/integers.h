/* Small sums on counts and indices. */
#ifndef HEXP_ENGINE_INTEGERS_H
#define HEXP_ENGINE_INTEGERS_H

#include <stddef.h>

static inline size_t hexp_divide_up(size_t count, size_t divisor) {
    return (count + divisor - 1) / divisor;
}

static inline size_t hexp_round_up(size_t count, size_t multiple) {
    return hexp_divide_up(count, multiple) * multiple;
}

static inline size_t hexp_smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* The index from `least` to `most` that is nearest to i. */
static inline ptrdiff_t hexp_clamp(ptrdiff_t i, ptrdiff_t least, ptrdiff_t most) {
    if (i < least)
        return least;
    return i > most ? most : i;
}

/* Cuts `count` items into `shares` runs of nearly equal length, and gives the first item of one of
 * them. Each run ends where the next would start. */
static inline size_t hexp_share_start(size_t count, size_t share, size_t shares) {
    return count * share / shares;
}

#endif
