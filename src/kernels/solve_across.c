/* Banded solves for lines that run across the rows, so that a vector holds neighbouring lines.
 * The factors are those of the transpose: forward with U', then backward with L' and the pivots. */
#include "kernels/rows.h"

/* The processor does not foresee the jump from one row to the next, so rows are fetched early. */
enum { ROWS_AHEAD = 2 };
/* Directions along a line, in the order of its steps. */
enum { EARLIER = -1, LATER = 1 };

HEXP_INLINE size_t offset_of(const hexp_factors *factors, const hexp_strip *strip, size_t step) {
    return strip->offset + (factors->order ? factors->order[step] : step) * strip->stride;
}

/* The offset of the row to fetch in a sweep that moves in this direction. */
HEXP_INLINE size_t offset_ahead(const hexp_factors *factors, const hexp_strip *strip, size_t step,
                                ptrdiff_t direction) {
    const size_t ahead = step + (size_t)(ROWS_AHEAD * direction); /* huge, if before the first */
    return offset_of(factors, strip, ahead < factors->steps ? ahead : step);
}

HEXP_INLINE double *row_of(const hexp_factors *factors, const hexp_strip *strip, size_t step) {
    return strip->x + offset_of(factors, strip, step);
}

HEXP_INLINE const double *numbers_of(const hexp_factors *factors, size_t step) {
    return factors->values + step * (size_t)factors->entries * factors->lanes;
}

/* x_i = own x_i + the sum over m = 1 ... count of weight[m - 1] x_{i + direction * m},
 * with one weight for all lines. Zeros, which most rows have in their outer bands, are skipped. */
HEXP_INLINE void eliminate_shared(const hexp_factors *factors, const hexp_strip *strip, size_t step,
                                  ptrdiff_t direction, double own, const double *weight,
                                  int count) {
    const double *row[HEXP_MAX_BANDS];
    while (count > 0 && weight[count - 1] == 0)
        count--;
    for (int m = 0; m < count; m++)
        row[m] = row_of(factors, strip, step + (size_t)(direction * (m + 1)));
    const row_update target = {row_of(factors, strip, step),
                               strip->x + offset_ahead(factors, strip, step, -direction),
                               strip->width};
    update_row(target, own, row, weight, count, 0);
}

/* The same with a weight per line; own is 1 if NULL. */
HEXP_INLINE void eliminate_each(const hexp_factors *factors, const hexp_strip *strip, size_t step,
                                ptrdiff_t direction, const double *own, const double *weight,
                                int count) {
    const double *row[HEXP_MAX_BANDS];
    for (int m = count - 1; m >= 0; m--)
        row[m] = row_of(factors, strip, step + (size_t)(direction * (m + 1)));
    double *x = row_of(factors, strip, step);
    const size_t width = strip->width, lanes = factors->lanes;
    for (size_t i = 0; i < width; i += WIDTH) {
        vector total = load(x + i);
        if (own)
            total *= load(own + i);
        for (int m = count - 1; m >= 0; m--)
            total += load(weight + (size_t)m * lanes + i) * load(row[m] + i);
        store(x + i, total);
    }
}

/* Swaps x_i with x_{i + distance}. Unless the factors are shared, each line has its own distance,
 * which is `count` at most. */
HEXP_INLINE void interchange(const bool shared, const hexp_factors *factors,
                             const hexp_strip *strip, size_t step, const double *distance,
                             int count) {
    double *x = row_of(factors, strip, step);
    for (int m = 1; m <= count; m++) {
        if (shared && *distance != m)
            continue;
        double *other = row_of(factors, strip, step + (size_t)m);
        for (size_t i = 0; i < strip->width; i += WIDTH) {
            const mask swap = shared ? ~(mask){0} : (mask)(load(distance + i) == (double)m);
            const vector here = load(x + i), there = load(other + i);
            store(x + i, choose(swap, there, here));
            store(other + i, choose(swap, here, there));
        }
    }
}

HEXP_INLINE int at_most(int bands, size_t rows) {
    return (size_t)bands < rows ? bands : (int)rows;
}

HEXP_INLINE void finish_row(const hexp_factors *factors, const hexp_strip *strip, size_t step,
                            const hexp_sum *finish) {
    const size_t offset = offset_of(factors, strip, step);
    const row_update target = {strip->x + offset,
                               finish->array[0] + offset_ahead(factors, strip, step, EARLIER),
                               strip->width};
    update_row(target, 1, finish->array, finish->weight, finish->count, offset);
}

void KERNEL(sweep_forward)(const hexp_factors *factors, const hexp_strip *strip) {
    for (size_t step = strip->first; step < strip->end; step++) {
        const double *numbers = numbers_of(factors, step);
        const int count = at_most(factors->forward_bands, step);
        if (factors->lanes == 1)
            eliminate_shared(factors, strip, step, EARLIER, numbers[0], numbers + 1, count);
        else
            eliminate_each(factors, strip, step, EARLIER, numbers, numbers + factors->lanes, count);
    }
}

HEXP_INLINE void step_backward(const bool shared, const hexp_factors *factors,
                               const hexp_strip *strip, size_t step) {
    const size_t lanes = factors->lanes;
    const double *weight = numbers_of(factors, step) + (size_t)(1 + factors->forward_bands) * lanes;
    const int count = at_most(factors->backward_bands, factors->steps - 1 - step);
    if (shared)
        eliminate_shared(factors, strip, step, LATER, 1, weight, count);
    else
        eliminate_each(factors, strip, step, LATER, NULL, weight, count);
    if (factors->has_interchanges) {
        const double *distance = weight + (size_t)factors->backward_bands * lanes;
        interchange(shared, factors, strip, step, distance, count);
    }
}

/* A row is finished `lag` steps after its own: then no step will touch it again, and it is still
 * in the cache. That leaves the first rows for the end. */
void KERNEL(sweep_backward)(const hexp_factors *factors, const hexp_strip *strip,
                            const hexp_sum *finish) {
    const size_t lag = (size_t)factors->backward_bands;
    const size_t to_finish = finish && finish->count > 0 ? factors->steps : 0;
    for (size_t step = strip->end; step-- > strip->first;) {
        if (factors->lanes == 1)
            step_backward(true, factors, strip, step);
        else
            step_backward(false, factors, strip, step);
        if (step + lag < to_finish)
            finish_row(factors, strip, step + lag, finish);
    }
    for (size_t step = 0; strip->first == 0 && step < lag && step < to_finish; step++)
        finish_row(factors, strip, step, finish);
}
