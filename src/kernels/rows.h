/* The update of one row from others, which sums and sweeps share. */
#ifndef HEXP_ROWS_H
#define HEXP_ROWS_H

#include "kernels/vector.h"

enum { ROWS_AT_ONCE = 3 };

HEXP_INLINE void update_row_from(const int count, double *x, double own, const double *const *array,
                                 const double *weight, size_t offset, size_t length) {
    const double *row[ROWS_AT_ONCE];
    double factor[ROWS_AT_ONCE];
    for (int m = 0; m < count; m++) {
        row[m] = array[m] + offset;
        factor[m] = weight[m];
    }
    for (size_t i = 0; i < length; i += WIDTH) {
        vector total = own * load(x + i);
        for (int m = 0; m < count; m++)
            total += factor[m] * load(row[m] + i);
        store(x + i, total);
    }
}

/* x[i] = own * x[i] + the sum of weight[m] * array[m][offset + i] */
HEXP_INLINE void update_row(double *x, double own, const double *const *array, const double *weight,
                            int count, size_t offset, size_t length) {
    for (; count >= ROWS_AT_ONCE; count -= ROWS_AT_ONCE) {
        update_row_from(ROWS_AT_ONCE, x, own, array, weight, offset, length);
        array += ROWS_AT_ONCE;
        weight += ROWS_AT_ONCE;
        own = 1;
    }
    if (count == 2)
        update_row_from(2, x, own, array, weight, offset, length);
    else if (count == 1)
        update_row_from(1, x, own, array, weight, offset, length);
    else if (own != 1)
        update_row_from(0, x, own, array, weight, offset, length);
}

#endif
