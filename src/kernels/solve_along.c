/* Banded solves for the lines that are the rows of a block. Tiles are transposed in registers, so
 * that scratch[i * HEXP_LANES + row] is node i of each row, and a vector holds neighbouring lines.
 */
#include "kernels/vector.h"

enum { GROUPS = HEXP_LANES / WIDTH };

HEXP_INLINE void load_tile(vector tile[WIDTH], const double *from, size_t stride) {
    HEXP_UNROLL
    for (size_t row = 0; row < WIDTH; row++)
        tile[row] = load(from + row * stride);
}

HEXP_INLINE void store_tile(double *to, size_t stride, const vector tile[WIDTH]) {
    HEXP_UNROLL
    for (size_t row = 0; row < WIDTH; row++)
        store(to + row * stride, tile[row]);
}

HEXP_INLINE void move_transposed(double *to, size_t to_stride, const double *from,
                                 size_t from_stride) {
    vector tile[WIDTH];
    load_tile(tile, from, from_stride);
    transpose(tile);
    store_tile(to, to_stride, tile);
}

/* y_i = f[i][0] b_i + f[i][1] y_{i-1}. The transposition hides in the recurrence's latency. */
static void forward_tridiagonal(const double *numbers, const double *in, size_t stride,
                                size_t width, double *scratch) {
    vector previous[GROUPS] = {{0}};
    for (size_t i = 0; i < width; i += WIDTH) {
        HEXP_UNROLL
        for (size_t group = 0; group < GROUPS; group++) {
            const size_t lane = group * WIDTH;
            vector tile[WIDTH];
            load_tile(tile, in + lane * stride + i, stride);
            transpose(tile);
            HEXP_UNROLL
            for (size_t c = 0; c < WIDTH; c++) {
                const double *f = numbers + (i + c) * 3 * HEXP_LANES + lane;
                const vector scaled = load(f) * tile[c];
                tile[c] = previous[group] = load(f + HEXP_LANES) * previous[group] + scaled;
            }
            store_tile(scratch + i * HEXP_LANES + lane, HEXP_LANES, tile);
        }
    }
}

/* x_i = y_i + f[i][2] x_{i+1} */
static void backward_tridiagonal(const double *numbers, const double *scratch, double *out,
                                 size_t stride, size_t width) {
    vector next[GROUPS] = {{0}};
    for (size_t i = width; i > 0;) {
        i -= WIDTH;
        HEXP_UNROLL
        for (size_t group = 0; group < GROUPS; group++) {
            const size_t lane = group * WIDTH;
            vector tile[WIDTH];
            load_tile(tile, scratch + i * HEXP_LANES + lane, HEXP_LANES);
            HEXP_UNROLL
            for (int c = WIDTH - 1; c >= 0; c--) {
                const double *f = numbers + ((i + (size_t)c) * 3 + 2) * HEXP_LANES + lane;
                tile[c] = next[group] = tile[c] + load(f) * next[group];
            }
            transpose(tile);
            store_tile(out + lane * stride + i, stride, tile);
        }
    }
}

/* out = the solution for the right-hand side in; the two may be the same block.
 * The factors have HEXP_LANES lanes, and zeros from their last step up to the width. */
void KERNEL(solve_along)(const hexp_factors *factors, const double *in, double *out, size_t stride,
                         size_t width, double *scratch) {
    if (factors->below == 1 && factors->above == 1 && !factors->pivots && !factors->order) {
        forward_tridiagonal(factors->values, in, stride, width, scratch);
        backward_tridiagonal(factors->values, scratch, out, stride, width);
        return;
    }
    for (size_t i = 0; i < width; i += WIDTH)
        for (size_t lane = 0; lane < HEXP_LANES; lane += WIDTH)
            move_transposed(scratch + i * HEXP_LANES + lane, HEXP_LANES, in + lane * stride + i,
                            stride);
    const hexp_strip strip = {.x = scratch, .stride = HEXP_LANES, .width = HEXP_LANES};
    KERNEL(solve_across)(factors, &strip, NULL);
    for (size_t i = 0; i < width; i += WIDTH)
        for (size_t lane = 0; lane < HEXP_LANES; lane += WIDTH)
            move_transposed(out + lane * stride + i, stride, scratch + i * HEXP_LANES + lane,
                            HEXP_LANES);
}
