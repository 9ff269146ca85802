/* The update of one row from others, which sums and sweeps share. */
#ifndef HEXP_ROWS_H
#define HEXP_ROWS_H

#include "kernels/vector.h"

/* How many other rows one pass over a row adds to it. */
enum { ROWS_AT_ONCE = 3 };

typedef struct row_update {
    double *x;           /* the row that changes */
    const double *ahead; /* a row to fetch into the cache meanwhile */
    size_t length;
} row_update;

HEXP_INLINE void update_row_from(const int count, row_update target, double own,
                                 const double *const *array, const double *weight, size_t offset) {
    const double *row[ROWS_AT_ONCE];
    double factor[ROWS_AT_ONCE];
    for (int m = 0; m < count; m++) {
        row[m] = array[m] + offset;
        factor[m] = weight[m];
    }
    for (size_t start = 0; start < target.length; start += HEXP_LANES) { /* of a cache line */
        fetch(target.ahead + start);
        HEXP_UNROLL
        for (size_t i = start; i < start + HEXP_LANES; i += WIDTH) {
            vector total = own * load(target.x + i);
            for (int m = 0; m < count; m++)
                total += factor[m] * load(row[m] + i);
            store(target.x + i, total);
        }
    }
}

/* x[i] = own * x[i] + the sum of weight[m] * array[m][offset + i] */
HEXP_INLINE void update_row(row_update target, double own, const double *const *array,
                            const double *weight, int count, size_t offset) {
    for (; count >= ROWS_AT_ONCE; count -= ROWS_AT_ONCE) {
        update_row_from(ROWS_AT_ONCE, target, own, array, weight, offset);
        array += ROWS_AT_ONCE;
        weight += ROWS_AT_ONCE;
        own = 1;
    }
    if (count == 2)
        update_row_from(2, target, own, array, weight, offset);
    else if (count == 1)
        update_row_from(1, target, own, array, weight, offset);
    else if (own != 1)
        update_row_from(0, target, own, array, weight, offset);
}

#endif
