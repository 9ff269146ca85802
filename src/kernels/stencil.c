/* Differences on slabs. `slab` points at the block's first value; its neighbours lie around it. */

/* Otherwise GCC runs out of AVX2's sixteen registers, and keeps a block's sums in memory. */
#if HEXP_VECTOR_WIDTH == 4 && !defined(__clang__)
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include "kernels/vector.h"

/* The columns beyond each side of a slab that the differences may read, in whole vectors. */
enum { MARGIN = (HEXP_REACH + WIDTH - 1) / WIDTH * WIDTH };
_Static_assert((int)MARGIN <= (int)HEXP_LANES, "slabs and arrays have margins of HEXP_LANES");

HEXP_INLINE void fill_from(const int count, const int sums, double *const slab[2],
                           const hexp_mixture *mixture, const ptrdiff_t *row_offset, int rows,
                           size_t width) {
    const double *array[HEXP_MAX_LEVELS];
    double weight[2][HEXP_MAX_LEVELS];
    for (int m = 0; m < count; m++) {
        array[m] = mixture->array[m];
        for (int s = 0; s < sums; s++)
            weight[s][m] = mixture->weight[s][m];
    }
    double *const target[2] = {slab[0], slab[1]};
    for (ptrdiff_t row = 0; row < rows; row++) {
        const ptrdiff_t from = row_offset[row], to = row * HEXP_SLAB_STRIDE;
        for (ptrdiff_t i = -MARGIN; i < (ptrdiff_t)width + MARGIN; i += WIDTH) {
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

void KERNEL(fill_slabs)(double *const slab[2], const hexp_mixture *mixture,
                        const ptrdiff_t *row_offset, int rows, size_t width) {
    if (mixture->weight[1])
        fill_sums(2, slab, mixture, row_offset, rows, width);
    else
        fill_sums(1, slab, mixture, row_offset, rows, width);
}

/* In place of a reach along the rows: there is not even a weight of the node itself. */
enum { IDENTITY = -1 };

/* Adds a term, without its coefficient, on one vector of columns. Each row of the slab is
 * differenced along itself once, and then added to all rows of `total` that read it. The reaches
 * `along` and `across` are constants, so that the loops unroll and `total` stays in registers. */
HEXP_INLINE void add_term_with(const int along, const int across, const hexp_slab_term *term,
                               const double *slab, size_t column, vector total[HEXP_LANES]) {
    /* Each call fetches WIDTH cache lines, so that those for all columns make up a block. */
    const double *ahead = term->ahead ? term->ahead + column * HEXP_LANES : slab;
    vector weight[HEXP_DIAGONALS];
    HEXP_UNROLL
    for (int o = -along; o <= along; o++)
        weight[HEXP_REACH + o] = load(term->along + (HEXP_REACH + o) * term->along_stride + column);
    HEXP_UNROLL
    for (int from = -across; from < HEXP_LANES + across; from++) {
        const double *centre = slab + (ptrdiff_t)from * HEXP_SLAB_STRIDE;
        if (from >= 0 && from < WIDTH)
            fetch(ahead + (ptrdiff_t)from * HEXP_LANES);
        vector value = load(centre);
        if (along != IDENTITY)
            value *= weight[HEXP_REACH];
        HEXP_UNROLL
        for (int o = 1; o <= along; o++) {
            value = multiply_add(weight[HEXP_REACH - o], load(centre - o), value);
            value = multiply_add(weight[HEXP_REACH + o], load(centre + o), value);
        }
        HEXP_UNROLL
        for (int o = -across; o <= across; o++) {
            const int row = from - o;
            if (row >= 0 && row < HEXP_LANES)
                total[row] = multiply_add(splat(term->across[(HEXP_REACH + o) * HEXP_LANES + row]),
                                          value, total[row]);
        }
    }
}

HEXP_INLINE void add_term_across(const int along, const hexp_slab_term *term, const double *slab,
                                 size_t column, vector total[HEXP_LANES]) {
    if (term->across_reach == 0)
        add_term_with(along, 0, term, slab, column, total);
    else if (term->across_reach == 1)
        add_term_with(along, 1, term, slab, column, total);
    else if (term->across_reach == 2)
        add_term_with(along, 2, term, slab, column, total);
    else
        add_term_with(along, HEXP_REACH, term, slab, column, total);
}

HEXP_INLINE void add_term(const hexp_slab_term *term, const double *slab, size_t column,
                          vector total[HEXP_LANES]) {
    const int reach = term->along_reach[column / HEXP_LANES];
    if (!term->along)
        add_term_across(IDENTITY, term, slab, column, total);
    else if (reach == 1)
        add_term_across(1, term, slab, column, total);
    else if (reach == 0)
        add_term_across(0, term, slab, column, total);
    else if (reach == 2)
        add_term_across(2, term, slab, column, total);
    else
        add_term_across(HEXP_REACH, term, slab, column, total);
}

/* block[row][i] = the sum over the terms, and over their p and o, of
 *     coefficient[row][i] across[p][row] along[o][i] slab[row + p][i + o] */
HEXP_INLINE void apply_all(const bool with_coefficients, double *block, const hexp_slab_term *terms,
                           int count, hexp_columns columns) {
    for (size_t i = 0; i < columns.width; i += WIDTH) {
        const size_t column = columns.first + i;
        vector total[HEXP_LANES] = {{0}};
        for (const hexp_slab_term *term = terms; term < terms + count; term++) {
            if (!with_coefficients) {
                add_term(term, term->slab + i, column, total);
                continue;
            }
            vector own[HEXP_LANES] = {{0}};
            add_term(term, term->slab + i, column, own);
            HEXP_UNROLL
            for (size_t row = 0; row < HEXP_LANES; row++) {
                if (term->coefficient)
                    own[row] *= load(term->coefficient + row * columns.stride + column);
                total[row] += own[row];
            }
        }
        HEXP_UNROLL
        for (size_t row = 0; row < HEXP_LANES; row++)
            store(block + row * columns.stride + column, total[row]);
    }
}

void KERNEL(apply_terms)(double *block, const hexp_slab_term *terms, int count,
                         hexp_columns columns) {
    bool with_coefficients = false;
    for (int m = 0; m < count; m++)
        with_coefficients |= terms[m].coefficient != NULL;
    if (with_coefficients)
        apply_all(true, block, terms, count, columns);
    else
        apply_all(false, block, terms, count, columns);
}
