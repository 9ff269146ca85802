/* Newton's method for v = r + c f(v) at each node of a chunk, a vector of nodes at a time. */
#include "kernels/vector.h"

/* The lanes of the vector at i that lie within the chunk. */
HEXP_INLINE mask within(size_t i, size_t length) {
    mask lanes;
    for (int lane = 0; lane < WIDTH; lane++)
        lanes[lane] = lane;
    return lanes < (int64_t)(length - i);
}

bool KERNEL(newton_residuals)(const hexp_newton_chunk *chunk, double tolerance,
                              double *largest_residual, double *largest_value) {
    mask too_large = {0};
    const size_t length = chunk->length;
    const double c = chunk->c;
    for (int n = 0; n < chunk->size; n++) {
        const double *right_side = chunk->right_side[n], *rate = chunk->rate[n], *v = chunk->v[n];
        double *out = chunk->residual[n];
        vector residuals = {0}, values = {0};
        for (size_t i = 0; i < length; i += WIDTH) {
            vector value = load(v + i),
                   residual = load(right_side + i) - value + c * load(rate + i);
            if (i + WIDTH > length) {
                value = choose(within(i, length), value, splat(0));
                residual = choose(within(i, length), residual, splat(0));
            }
            store(out + i, residual);
            residuals = larger(residuals, magnitude(residual));
            values = larger(values, magnitude(value));
            too_large |= (mask)(magnitude(residual) > tolerance * magnitude(value));
        }
        largest_residual[n] = largest_lane(residuals);
        largest_value[n] = largest_lane(values);
    }
    return any(too_large);
}

/* Gaussian elimination, in which each lane makes its own interchanges. A row has size + 1 entries;
 * the last is the right-hand side, and becomes the solution. */
HEXP_INLINE void solve_small(const int size, vector *rows) {
    const ptrdiff_t width = size + 1;
    for (int column = 0; column < size; column++) {
        vector *pivot_row = rows + column * width;
        for (int n = column + 1; n < size; n++) {
            vector *row = rows + n * width;
            const mask swap = (mask)(magnitude(row[column]) > magnitude(pivot_row[column]));
            for (int m = column; m <= size; m++) {
                const vector upper = pivot_row[m], lower = row[m];
                pivot_row[m] = choose(swap, lower, upper);
                row[m] = choose(swap, upper, lower);
            }
        }
        const vector inverse = 1 / pivot_row[column];
        for (int m = column + 1; m <= size; m++)
            pivot_row[m] *= inverse;
        for (int n = column + 1; n < size; n++)
            for (int m = column + 1; m <= size; m++)
                rows[n * width + m] -= rows[n * width + column] * pivot_row[m];
    }
    for (int column = size - 1; column > 0; column--)
        for (int n = 0; n < column; n++)
            rows[n * width + size] -= rows[n * width + column] * rows[column * width + size];
}

HEXP_INLINE bool update_with(const int size, const hexp_newton_chunk *chunk, double *const *next,
                             double tolerance, vector *rows) {
    const ptrdiff_t width = size + 1;
    const size_t length = chunk->length;
    const double c = chunk->c;
    mask moved = {0};
    for (size_t i = 0; i < length; i += WIDTH) {
        for (int n = 0; n < size; n++) {
            for (int m = 0; m < size; m++) {
                /* A slope that is not finite, like that of a square root at 0, counts as 0.
                 * The correction is then that of a fixed-point iteration. */
                const vector slope = load(chunk->slope[n * size + m] + i);
                const double identity = n == m ? 1 : 0;
                rows[n * width + m] = identity - c * choose(is_finite(slope), slope, splat(0));
            }
            rows[n * width + size] = load(chunk->residual[n] + i);
        }
        solve_small(size, rows);
        mask moves = {0};
        for (int n = 0; n < size; n++) {
            const vector correction = rows[n * width + size], value = load(chunk->v[n] + i);
            moves |= ~(mask)(magnitude(correction) <= tolerance * magnitude(value)); /* or NaN */
            store(next[n] + i, value + correction);
        }
        if (i + WIDTH > length)
            moves &= within(i, length);
        moved |= moves;
    }
    return any(moved);
}

bool KERNEL(newton_update)(const hexp_newton_chunk *chunk, double *const *next, double tolerance) {
    enum { SMALL = 3 }; /* systems up to this size have code of their own, and stay in registers */
    vector rows[SMALL * (SMALL + 1)];
    if (chunk->size == 1)
        return update_with(1, chunk, next, tolerance, rows);
    if (chunk->size == 2)
        return update_with(2, chunk, next, tolerance, rows);
    if (chunk->size == SMALL)
        return update_with(SMALL, chunk, next, tolerance, rows);
    return update_with(chunk->size, chunk, next, tolerance, (vector *)chunk->scratch);
}

bool KERNEL(signs_differ)(const double *a, const double *b, size_t length) {
    mask differ = {0};
    for (size_t i = 0; i < length; i += WIDTH)
        differ |= within(i, length) & (mask)(load(a + i) * load(b + i) < 0);
    return any(differ);
}
