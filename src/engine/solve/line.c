#include "engine/solve/line.h"

#include "engine/base/blas.h"
#include "engine/base/limits.h"
#include "engine/base/memory.h"

#include <math.h>
#include <string.h>

static size_t unknown_of(const hexp_lines *lines, size_t step) {
    return lines->order ? lines->order[step] : step;
}

/* dgbtrf stores a column as the bands that interchanges may fill, those above the diagonal, the
 * diagonal, and those below. */
static size_t column_length(const hexp_lines *lines) {
    return 3 * (size_t)lines->bands + 1;
}

static size_t place_of_diagonal(const hexp_lines *lines) {
    return 2 * (size_t)lines->bands;
}

/* dgttrf has an array for each of four diagonals. The upper ones start later, by two at most. */
static size_t diagonal_length(const hexp_lines *lines) {
    return lines->length + 2;
}

size_t hexp_lines_step(const hexp_lines *lines, size_t unknown) {
    if (!lines->order)
        return unknown;
    const bool in_first_half = 2 * unknown < lines->length;
    return in_first_half ? 2 * unknown : 2 * (lines->length - 1 - unknown) + 1;
}

ptrdiff_t hexp_lines_neighbour(const hexp_lines *lines, size_t unknown, int offset) {
    if (!lines->order)
        return offset;
    const size_t neighbour = hexp_wrap((ptrdiff_t)unknown + offset, lines->length);
    return (ptrdiff_t)hexp_lines_step(lines, neighbour) -
           (ptrdiff_t)hexp_lines_step(lines, unknown);
}

hexp_status hexp_lines_init(void *owner, const hexp_linear *linear, double c, hexp_lines *lines) {
    const hexp_layout *layout = &linear->domain->layout;
    const int axis = hexp_first_axis(linear->coupled_axes);
    const size_t length = layout->count[axis];
    *lines = (hexp_lines){.linear = linear,
                          .layout = layout,
                          .axis = axis,
                          .other = {axis == 0 ? 1 : 0, axis == 2 ? 1 : 2},
                          .c = c,
                          .length = length,
                          .bands = linear->reach > 1 ? linear->reach : 1,
                          .rows = hexp_new(owner, HEXP_DIAGONALS * length, sizeof(double)),
                          .row_size = hexp_new(owner, length, sizeof(double)),
                          .buffer = hexp_new(owner, length, sizeof(double))};
    HEXP_ALLOCATED(lines->rows && lines->row_size && lines->buffer);
    for (int m = 0; m < 2; m++)
        lines->distinct[m] =
            hexp_has_axis(linear->varies, lines->other[m]) ? layout->count[lines->other[m]] : 1;
    if (layout->periodic[axis] && linear->coupled_axes) {
        lines->bands *= 2;
        HEXP_ALLOCATED(lines->order = hexp_new(owner, length, sizeof *lines->order));
        for (size_t i = 0; i < length; i++)
            lines->order[hexp_lines_step(lines, i)] = i;
    }
    return HEXP_OK;
}

hexp_status hexp_line_factors_init(void *owner, const hexp_lines *lines,
                                   hexp_line_factors *factors) {
    factors->storage =
        hexp_new(owner, column_length(lines) * diagonal_length(lines), sizeof(double));
    factors->pivots = hexp_new(owner, lines->length, sizeof *factors->pivots);
    HEXP_ALLOCATED(factors->storage && factors->pivots);
    return HEXP_OK;
}

static double *diagonal(const hexp_lines *lines, int offset) {
    return lines->rows + (size_t)(HEXP_REACH + offset) * lines->length;
}

static void add_product(const hexp_lines *lines, const hexp_product *product, const size_t *start) {
    const hexp_layout *layout = lines->layout;
    const hexp_band *band = &product->band[lines->axis];
    double scale = -lines->c * product->scale;
    for (int m = 0; m < 2; m++)
        scale *= hexp_band_weight(&product->band[lines->other[m]], 0, start[lines->other[m]]);
    for (int o = -band->reach; o <= band->reach; o++) {
        double *restrict entry = diagonal(lines, o);
        const double *weight = hexp_band_diagonal(band, o);
        if (product->coefficient) {
            const double *coefficient = product->coefficient + hexp_layout_offset(layout, start);
            for (size_t i = 0; i < lines->length; i++)
                entry[i] += scale * weight[i] * coefficient[i * layout->stride[lines->axis]];
        } else {
            for (size_t i = 0; i < lines->length; i++)
                entry[i] += scale * weight[i];
        }
    }
}

static void assemble(const hexp_lines *lines, const size_t *start) {
    const int reach = lines->linear->reach;
    memset(diagonal(lines, -reach), 0, (size_t)(2 * reach + 1) * lines->length * sizeof(double));
    for (int m = 0; m < lines->linear->count; m++)
        add_product(lines, &lines->linear->products[m], start);
    double *main = diagonal(lines, 0);
    for (size_t i = 0; i < lines->length; i++) {
        lines->row_size[i] = 1 + fabs(main[i]);
        main[i] += 1;
    }
}

static lapack_int factorise_tridiagonal(const hexp_lines *lines, hexp_line_factors *factors) {
    const size_t n = lines->length;
    const size_t apart = diagonal_length(lines);
    double *lower = factors->storage, *main = lower + apart, *upper = main + apart,
           *fill = upper + apart;
    memcpy(lower, diagonal(lines, 1), n * sizeof *lower);
    memcpy(main, diagonal(lines, 0), n * sizeof *main);
    memcpy(upper, diagonal(lines, -1), n * sizeof *upper);
    factors->stride = 1;
    factors->lower[1] = lower;
    factors->upper[0] = main;
    factors->upper[1] = upper;
    factors->upper[2] = fill;
    return LAPACKE_dgttrf_work((lapack_int)n, lower, main, upper + 1, fill + 2, factors->pivots);
}

/* Factorises the line with each diagonal o multiplied by bias^o. */
static lapack_int factorise_banded(const hexp_lines *lines, double bias,
                                   hexp_line_factors *factors) {
    const size_t n = lines->length, rows = column_length(lines);
    const int bands = lines->bands, reach = lines->linear->reach;
    double *main = memset(factors->storage, 0, rows * n * sizeof *main);
    main += place_of_diagonal(lines);
    for (int o = -reach; o <= reach; o++) {
        const double scale = pow(bias, o), *entry = diagonal(lines, o);
        for (size_t i = 0; i < n; i++) {
            double *centre = main + hexp_lines_step(lines, i) * rows;
            centre[hexp_lines_neighbour(lines, i, o)] += scale * entry[i];
        }
    }
    factors->stride = rows;
    for (int m = 0; m <= 2 * bands; m++) {
        factors->upper[m] = main - m;
        factors->lower[m] = m <= bands ? main + m : NULL;
    }
    return LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, (lapack_int)n, (lapack_int)n, bands, bands,
                               factors->storage, (lapack_int)rows, factors->pivots);
}

bool hexp_line_has_interchanges(const hexp_lines *lines, const hexp_line_factors *factors) {
    bool found = false;
    for (size_t i = 0; i < lines->length; i++)
        found |= (size_t)factors->pivots[i] != i + 1;
    return found;
}

/* A one-sided row has an entry somewhat above its pivot. LAPACK would interchange for that, and so
 * double the bands. Scaling diagonal o by 2^-o is a similarity that changes no rounding, and makes
 * LAPACK bear with such rows; if it then interchanges nothing, the factors are scaled back. */
static lapack_int factorise_one_sided(const hexp_lines *lines, hexp_line_factors *factors) {
    if (factorise_banded(lines, 0.5, factors) != 0 || hexp_line_has_interchanges(lines, factors))
        return factorise_banded(lines, 1, factors);
    for (size_t i = 0; i < lines->length; i++) {
        double *centre = factors->storage + i * factors->stride + place_of_diagonal(lines);
        for (int m = 1; m <= lines->bands; m++) {
            centre[m] *= 1 << m;
            centre[-m] *= 1.0 / (1 << m);
        }
    }
    return 0;
}

/* LAPACK reports only a pivot that is exactly zero; one of the size of rounding is no better. */
static bool has_sound_pivots(const hexp_lines *lines, const hexp_line_factors *factors) {
    bool sound = true;
    for (size_t step = 0; step < lines->length; step++)
        sound &= fabs(factors->upper[0][step * factors->stride]) >
                 HEXP_SMALLEST_PIVOT * lines->row_size[unknown_of(lines, step)];
    return sound;
}

hexp_status hexp_line_factorise(const hexp_lines *lines, size_t line, size_t sheet,
                                hexp_line_use use, hexp_line_factors *factors) {
    size_t start[HEXP_MAX_AXES] = {0};
    start[lines->other[0]] = line;
    start[lines->other[1]] = sheet;
    assemble(lines, start);
    lapack_int info = 0;
    if (use == HEXP_FOR_KERNELS && lines->bands == 1) {
        info = factorise_tridiagonal(lines, factors);
    } else {
        HEXP_TRY(hexp_blas_prepare());
        const bool one_sided = use == HEXP_FOR_KERNELS && lines->linear->reach > HEXP_INNER_REACH;
        info =
            one_sided ? factorise_one_sided(lines, factors) : factorise_banded(lines, 1, factors);
    }
    if (info != 0 || !has_sound_pivots(lines, factors))
        return HEXP_FAIL(HEXP_SINGULAR, "the matrix of a line has no inverse");
    return HEXP_OK;
}

hexp_status hexp_line_solve(const hexp_lines *lines, const hexp_line_factors *factors, double *x) {
    const size_t stride = lines->layout->stride[lines->axis];
    const lapack_int n = (lapack_int)lines->length;
    for (size_t step = 0; step < lines->length; step++)
        lines->buffer[step] = x[unknown_of(lines, step) * stride];
    /* The _work form, because the plain one refuses the NaNs of an unstable run. */
    const lapack_int info = LAPACKE_dgbtrs_work(
        LAPACK_COL_MAJOR, 'T', n, lines->bands, lines->bands, 1, factors->storage,
        (lapack_int)factors->stride, factors->pivots, lines->buffer, n);
    HEXP_REQUIRE(info == 0, "dgbtrs refused its argument %d", (int)-info);
    for (size_t step = 0; step < lines->length; step++)
        x[unknown_of(lines, step) * stride] = lines->buffer[step];
    return HEXP_OK;
}
