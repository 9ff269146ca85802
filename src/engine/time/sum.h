/* Building the weighted sums of arrays that the kernels add. */
#ifndef HEXP_ENGINE_SUM_H
#define HEXP_ENGINE_SUM_H

#include "engine/base/memory.h"
#include "kernels/kernels.h"

/* Makes an empty sum, with room for so many different arrays. */
static inline hexp_status hexp_sum_init(void *owner, size_t capacity, hexp_sum *sum) {
    *sum = (hexp_sum){.array = hexp_new_uninitialised(owner, capacity, sizeof(double *)),
                      .weight = hexp_new_uninitialised(owner, capacity, sizeof(double))};
    HEXP_ALLOCATED(sum->array && sum->weight);
    return HEXP_OK;
}

/* Adds weight times the array, which may be NULL for zero. The weights of one array add up, and if
 * they cancel it leaves the sum. */
static inline void hexp_sum_include(hexp_sum *sum, const double *array, double weight) {
    if (!array || weight == 0)
        return;
    int place = 0;
    while (place < sum->count && sum->array[place] != array)
        place++;
    if (place == sum->count) {
        sum->array[sum->count] = array;
        sum->weight[sum->count++] = weight;
    } else if ((sum->weight[place] += weight) == 0) {
        sum->array[place] = sum->array[--sum->count];
        sum->weight[place] = sum->weight[sum->count];
    }
}

#endif
