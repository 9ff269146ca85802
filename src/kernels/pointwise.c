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

/* x[i] += the sum at offset + i */
void KERNEL(add_sum)(double *x, const hexp_sum *sum, size_t offset, size_t length) {
    update_row((row_update){x, x, length}, 1, sum->array, sum->weight, sum->count, offset);
}

/* The Ikonen-Toivanen update. With y = u - step * multiplier, the solution free of the constraint,
 * u = max(y, obstacle) and multiplier = (u - y) / step. A NaN stays a NaN. */
void KERNEL(project)(double *u, double *multiplier, const double *obstacle, double step,
                     size_t length) {
    const double inverse = 1 / step;
    for (size_t i = 0; i < length; i += WIDTH) {
        const vector unconstrained = load(u + i) - step * load(multiplier + i);
        const vector least = load(obstacle + i);
        const vector constrained = choose((mask)(unconstrained < least), least, unconstrained);
        store(u + i, constrained);
        store(multiplier + i, inverse * (constrained - unconstrained));
    }
}
