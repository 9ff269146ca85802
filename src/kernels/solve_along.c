/* Banded solves for the lines that are the rows of a block. Tiles of WIDTH by WIDTH values are
 * transposed in registers, so that a vector holds the same node of neighbouring lines. */
#include "kernels/vector.h"

enum { GROUPS = HEXP_LANES / WIDTH }; /* the vectors that hold one node of all the block's lines */

/* The numbers of a step in tridiagonal factors. Compact ones store only the first. */
enum { INVERSE_PIVOT, OF_PREVIOUS, OF_NEXT, TRIDIAGONAL_ENTRIES };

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

void KERNEL(transpose)(double *to, size_t to_stride, const double *from, size_t from_stride,
                       size_t rows, size_t columns) {
    for (size_t row = 0; row < rows; row += WIDTH) {
        for (size_t column = 0; column < columns; column += WIDTH) {
            vector tile[WIDTH];
            load_tile(tile, from + row * from_stride + column, from_stride);
            transpose(tile);
            store_tile(to + column * to_stride + row, to_stride, tile);
        }
    }
}

/* The weight in step i of the previous unknown or of the next, as `entry` says. */
HEXP_INLINE vector elimination_factor(const bool compact, const hexp_factors *factors,
                                      const hexp_off_diagonals *off, const int entry, size_t i,
                                      size_t lane) {
    if (!compact)
        return load(factors->values + (TRIDIAGONAL_ENTRIES * i + (size_t)entry) * HEXP_LANES +
                    lane);
    const double *const *weight = entry == OF_PREVIOUS ? off->below : off->above;
    vector total = load(off->scale[0] + lane) * weight[0][i];
    for (int t = 1; t < HEXP_COMPACT_TERMS; t++)
        total += load(off->scale[t] + lane) * weight[t][i];
    return total * load(factors->values + i * HEXP_LANES + lane);
}

/* y_i = b_i / U(i, i) + factor y_{i-1}. Each tile of y replaces that of b, and stays transposed. */
HEXP_INLINE void forward(const bool compact, const hexp_factors *factors,
                         const hexp_off_diagonals *off, double *in, size_t stride, size_t width) {
    const size_t entries = compact ? 1 : TRIDIAGONAL_ENTRIES;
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
                const vector inverse =
                    load(factors->values + (i + c) * entries * HEXP_LANES + lane);
                tile[c] = previous[group] = multiply_add(
                    elimination_factor(compact, factors, off, OF_PREVIOUS, i + c, lane),
                    previous[group], inverse * tile[c]);
            }
            store_tile(in + lane * stride + i, stride, tile);
        }
    }
}

/* x_i = y_i + factor x_{i+1} */
HEXP_INLINE void backward(const bool compact, const hexp_factors *factors,
                          const hexp_off_diagonals *off, const double *in, double *out,
                          size_t stride, size_t width) {
    vector next[GROUPS] = {{0}};
    for (size_t i = width; i > 0;) {
        i -= WIDTH;
        HEXP_UNROLL
        for (size_t group = 0; group < GROUPS; group++) {
            const size_t lane = group * WIDTH;
            vector tile[WIDTH];
            load_tile(tile, in + lane * stride + i, stride);
            HEXP_UNROLL
            for (int c = WIDTH - 1; c >= 0; c--) {
                const vector factor =
                    elimination_factor(compact, factors, off, OF_NEXT, i + (size_t)c, lane);
                tile[c] = next[group] = tile[c] + factor * next[group];
            }
            transpose(tile);
            store_tile(out + lane * stride + i, stride, tile);
        }
    }
}

HEXP_INLINE void solve_tridiagonal(const bool compact, const hexp_factors *shared, double *in,
                                   double *out, size_t stride, size_t width) {
    /* Local copies cannot change with a store, and so stay in registers. */
    const hexp_factors factors = *shared;
    const hexp_off_diagonals off =
        compact ? *shared->compact : (hexp_off_diagonals){.below = {NULL}};
    forward(compact, &factors, &off, in, stride, width);
    backward(compact, &factors, &off, in, out, stride, width);
}

/* The far terms of the step at `node`, after which `to_come` steps are left of the sweep. */
HEXP_INLINE vector corner_terms(const bool is_forward, const hexp_corners *corners, size_t to_come,
                                const double *node, size_t lane) {
    const ptrdiff_t back = is_forward ? -HEXP_LANES : HEXP_LANES;
    const int sweep = is_forward ? HEXP_FORWARD_SWEEP : HEXP_BACKWARD_SWEEP;
    const double(*weight)[HEXP_LANES] = corners->weight[sweep][to_come];
    return load(weight[0] + lane) * load(node + HEXP_FIRST_FAR * back + lane) +
           load(weight[1] + lane) * load(node + (HEXP_FIRST_FAR + 1) * back + lane);
}

/* One sweep over lines without interchanges, in x[node * HEXP_LANES + row]. The latest values stay
 * in registers, and the nearest is used last, so that a step waits for one operation only. */
HEXP_INLINE void sweep_banded(const int bands, const bool is_forward, const hexp_factors *factors,
                              double *x) {
    const size_t steps = factors->steps, entries = 1 + 2 * (size_t)bands;
    const size_t *order = factors->order;
    const double *values = factors->values;
    vector recent[GROUPS][HEXP_LINE_BANDS] = {{{0}}}; /* the nearest first */
    for (size_t done = 0; done < steps; done++) {
        const size_t step = is_forward ? done : steps - 1 - done;
        double *node = x + (order ? order[step] : step) * HEXP_LANES;
        HEXP_UNROLL
        for (size_t group = 0; group < GROUPS; group++) {
            const double *inverse = values + step * entries * HEXP_LANES + group * WIDTH;
            const double *weight = inverse + (is_forward ? 1 : 1 + (size_t)bands) * HEXP_LANES;
            vector total = load(node + group * WIDTH);
            if (is_forward)
                total *= load(inverse);
            if (bands == HEXP_INNER_REACH && done + HEXP_CORNER_STEPS >= steps && factors->corners)
                total += corner_terms(is_forward, factors->corners, steps - 1 - done, node,
                                      group * WIDTH);
            HEXP_UNROLL
            for (int m = bands - 1; m >= 0; m--) {
                total =
                    multiply_add(load(weight + (size_t)m * HEXP_LANES), recent[group][m], total);
                recent[group][m] = m > 0 ? recent[group][m - 1] : total;
            }
            store(node + group * WIDTH, total);
        }
    }
}

HEXP_INLINE void solve_banded(const int bands, const hexp_factors *factors, double *x) {
    sweep_banded(bands, true, factors, x);
    sweep_banded(bands, false, factors, x);
}

static void solve_transposed(const hexp_factors *factors, double *x) {
    if (!factors->has_interchanges && factors->backward_bands == HEXP_INNER_REACH) {
        solve_banded(HEXP_INNER_REACH, factors, x);
    } else if (!factors->has_interchanges && factors->backward_bands == HEXP_LINE_BANDS) {
        solve_banded(HEXP_LINE_BANDS, factors, x);
    } else {
        hexp_strip strip = {.stride = HEXP_LANES, .width = HEXP_LANES, .end = factors->steps};
        strip.x = x;
        KERNEL(sweep_forward)(factors, &strip);
        KERNEL(sweep_backward)(factors, &strip, NULL);
    }
}

/* Tridiagonal lines are solved where they lie, and others in scratch[node * HEXP_LANES + row]. */
void KERNEL(solve_along)(const hexp_factors *factors, double *in, double *out, size_t stride,
                         size_t width, double *scratch) {
    if (factors->compact) {
        solve_tridiagonal(true, factors, in, out, stride, width);
        return;
    }
    if (factors->forward_bands == 1 && factors->backward_bands == 1 && !factors->has_interchanges &&
        !factors->order) {
        solve_tridiagonal(false, factors, in, out, stride, width);
        return;
    }
    KERNEL(transpose)(scratch, HEXP_LANES, in, stride, HEXP_LANES, width);
    solve_transposed(factors, scratch);
    KERNEL(transpose)(out, stride, scratch, HEXP_LANES, width, HEXP_LANES);
}
