/* Kernels that treat each node by itself. */
#include "kernels/rows.h"

double KERNEL(distance)(const double *a, const double *b, size_t length) {
    vector largest = {0};
    for (size_t i = 0; i < length; i += WIDTH) {
        vector difference = load(a + i);
        if (b)
            difference -= load(b + i);
        largest = larger(largest, magnitude(difference));
    }
    return largest_lane(largest);
}

double KERNEL(largest_ratio)(const hexp_sum *sum, const double *u, double absolute, double relative,
                             size_t first, size_t end) {
    enum { AT_ONCE = HEXP_LANES }; /* vectors; a block is a whole number of so many */
    vector largest = {0};
    for (size_t i = first; i < end; i += (size_t)AT_ONCE * WIDTH) {
        vector total[AT_ONCE] = {{0}};
        for (int m = 0; m < sum->count; m++) {
            HEXP_UNROLL
            for (size_t v = 0; v < AT_ONCE; v++)
                total[v] += sum->weight[m] * load(sum->array[m] + i + v * WIDTH);
        }
        HEXP_UNROLL
        for (size_t v = 0; v < AT_ONCE; v++) {
            const vector allowed = absolute + relative * magnitude(load(u + i + v * WIDTH));
            largest = larger(largest, magnitude(total[v] / allowed));
        }
    }
    return largest_lane(largest);
}

void KERNEL(add_sum)(double *x, const hexp_sum *sum, size_t offset, size_t length) {
    update_row((row_update){x, x, length}, 1, sum->array, sum->weight, sum->count, offset);
}
