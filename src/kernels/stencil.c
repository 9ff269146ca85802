/* Differences on slabs. `slab` points at the block's first value; its neighbours lie around it. */
#include "kernels/vector.h"

HEXP_INLINE void fill_from(const int count, const int sums, double *const slab[2],
                           const hexp_mixture *mixture, const ptrdiff_t *row_offset, int rows,
                           size_t width) {
    const double *array[HEXP_MAX_SUMMANDS];
    double weight[2][HEXP_MAX_SUMMANDS];
    for (int m = 0; m < count; m++) {
        array[m] = mixture->array[m];
        for (int s = 0; s < sums; s++)
            weight[s][m] = mixture->weight[s][m];
    }
    double *const target[2] = {slab[0], slab[1]};
    for (ptrdiff_t row = 0; row < rows; row++) {
        const ptrdiff_t from = row_offset[row], to = row * HEXP_SLAB_STRIDE;
        for (ptrdiff_t i = -WIDTH; i < (ptrdiff_t)width + WIDTH; i += WIDTH) {
            vector total[2] = {{0}, {0}};
            for (int m = 0; m < count; m++) {
                const vector value = load(array[m] + from + i);
                for (int s = 0; s < sums; s++)
                    total[s] = m ? total[s] + weight[s][m] * value : weight[s][m] * value;
            }
            for (int s = 0; s < sums; s++)
                store(target[s] + to + i, total[s]);
        }
    }
}

HEXP_INLINE void fill_sums(const int sums, double *const slab[2], const hexp_mixture *mixture,
                           const ptrdiff_t *row_offset, int rows, size_t width) {
    if (mixture->count == 1)
        fill_from(1, sums, slab, mixture, row_offset, rows, width);
    else if (mixture->count == 2)
        fill_from(2, sums, slab, mixture, row_offset, rows, width);
    else if (mixture->count == 3)
        fill_from(3, sums, slab, mixture, row_offset, rows, width);
    else
        fill_from(mixture->count, sums, slab, mixture, row_offset, rows, width);
}

/* slab[s][row][i] = the sum of weight[s][m] * array[m][row_offset[row] + i], for the columns i of
 * the width and one vector more on each side. */
void KERNEL(fill_slabs)(double *const slab[2], const hexp_mixture *mixture,
                        const ptrdiff_t *row_offset, int rows, size_t width) {
    if (mixture->weight[1])
        fill_sums(2, slab, mixture, row_offset, rows, width);
    else
        fill_sums(1, slab, mixture, row_offset, rows, width);
}

enum { IDENTITY = -1 };

/* The reaches are constants here, so that a column of the block stays in registers. */
HEXP_INLINE void apply_with(const int along, const int across, const bool add, double *restrict out,
                            size_t stride, const hexp_slab_term *term, const double *restrict slab,
                            size_t width) {
    const double *restrict along_weight = term->along;
    const double *restrict across_weight = term->across;
    const double *ahead = term->ahead;
    const size_t along_stride = term->along_stride;
    for (size_t i = 0; i < width; i += WIDTH) {
        vector weight[HEXP_DIAGONALS], total[HEXP_LANES];
        HEXP_UNROLL
        for (int o = -along; o <= along; o++)
            weight[HEXP_REACH + o] = load(along_weight + (HEXP_REACH + o) * along_stride + i);
        HEXP_UNROLL
        for (int from = -across; from < HEXP_LANES + across; from++) {
            const double *centre = slab + (ptrdiff_t)from * HEXP_SLAB_STRIDE + i;
            if (from >= 0 && from < WIDTH)
                fetch(ahead + (i + (size_t)from) * HEXP_LANES);
            vector value = load(centre);
            if (along != IDENTITY)
                value *= weight[HEXP_REACH];
            HEXP_UNROLL
            for (int o = 1; o <= along; o++) {
                value += weight[HEXP_REACH - o] * load(centre - o);
                value += weight[HEXP_REACH + o] * load(centre + o);
            }
            HEXP_UNROLL
            for (int o = -across; o <= across; o++) {
                const int row = from - o;
                if (row < 0 || row >= HEXP_LANES)
                    continue;
                const double factor = across_weight[(HEXP_REACH + o) * HEXP_LANES + row];
                double *target = out + row * stride + i;
                if (o > -across)
                    total[row] += factor * value;
                else
                    total[row] = add ? load(target) + factor * value : factor * value;
                if (o == across)
                    store(target, total[row]);
            }
        }
    }
}

HEXP_INLINE void apply_across(const int along, const bool add, double *out, size_t stride,
                              const hexp_slab_term *term, const double *slab, size_t width) {
    if (term->across_reach == 0)
        apply_with(along, 0, add, out, stride, term, slab, width);
    else if (term->across_reach == 1)
        apply_with(along, 1, add, out, stride, term, slab, width);
    else
        apply_with(along, 2, add, out, stride, term, slab, width);
}

HEXP_INLINE void apply_along(const bool add, double *out, size_t stride, const hexp_slab_term *term,
                             const double *slab, size_t width) {
    if (!term->along)
        apply_across(IDENTITY, add, out, stride, term, slab, width);
    else if (term->along_reach == 0)
        apply_across(0, add, out, stride, term, slab, width);
    else if (term->along_reach == 1)
        apply_across(1, add, out, stride, term, slab, width);
    else
        apply_across(2, add, out, stride, term, slab, width);
}

/* out[row][i] = (or +=) the sum over p and o of across[p][row] along[o][i] slab[row + p][i + o] */
void KERNEL(apply_term)(double *out, size_t stride, const hexp_slab_term *term, const double *slab,
                        size_t width, bool add) {
    if (add)
        apply_along(true, out, stride, term, slab, width);
    else
        apply_along(false, out, stride, term, slab, width);
}

/* out[row][i] += coefficient[row][i] * slab[row][i] */
void KERNEL(add_product)(double *out, const double *coefficient, size_t stride, const double *slab,
                         size_t width) {
    for (size_t row = 0; row < HEXP_LANES; row++) {
        for (size_t i = 0; i < width; i += WIDTH) {
            const size_t at = row * stride + i;
            const vector value = load(slab + row * HEXP_SLAB_STRIDE + i);
            store(out + at, load(out + at) + load(coefficient + at) * value);
        }
    }
}
