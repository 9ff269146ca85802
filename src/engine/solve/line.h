/* The banded matrix I - c A of one line, and LAPACK's factorisation of its transpose.
 * The transpose, because rows that are diagonally dominant then need no interchanges. */
#ifndef HEXP_ENGINE_LINE_H
#define HEXP_ENGINE_LINE_H

#include "engine/system/linear.h"

#include <lapacke.h>

typedef struct hexp_lines {
    const hexp_linear *linear;
    const hexp_layout *layout;
    int axis;           /* along which they run */
    int other[2];       /* the axes that number the lines, in increasing order */
    size_t distinct[2]; /* how many different lines there are along each: all or 1 */
    double c;
    size_t length;
    int bands; /* on each side of the diagonal */
    /* A periodic line is taken in the order 0, n - 1, 1, n - 2, ..., which makes it banded. */
    size_t *order;    /* the unknown of each step, or NULL */
    double *rows;     /* [(HEXP_REACH + o) * length + i]: entry (i, i + o) of the current line */
    double *row_size; /* what a pivot in each row is measured against */
    double *buffer;   /* for the line that is being solved */
} hexp_lines;

/* U(i - m, i) is upper[m][i * step], and L(i + m, i) is lower[m][i * step]. */
typedef struct hexp_line_factors {
    const double *upper[HEXP_MAX_BANDS + 1], *lower[HEXP_MAX_BANDS + 1];
    size_t step;
    double *storage; /* as dgbtrf leaves it, if that was used */
    lapack_int *pivots;
} hexp_line_factors;

static inline size_t hexp_lines_storage_rows(const hexp_lines *lines) {
    return 3 * (size_t)lines->bands + 1;
}

hexp_status hexp_lines_init(void *owner, const hexp_linear *linear, double c, hexp_lines *lines);
hexp_status hexp_line_factors_init(void *owner, const hexp_lines *lines,
                                   hexp_line_factors *factors);
/* Uses dgbtrf. Factors `for_kernels` come from the several times faster dgttrf where they can, and
 * avoid interchanges where that is safe. */
hexp_status hexp_line_factorise(const hexp_lines *lines, size_t first_index, size_t second_index,
                                bool for_kernels, hexp_line_factors *factors);
bool hexp_line_has_interchanges(const hexp_lines *lines, const hexp_line_factors *factors);
/* With dgbtrs, for factors from dgbtrf. x points at the line's first unknown in an array. */
hexp_status hexp_line_solve(const hexp_lines *lines, const hexp_line_factors *factors, double *x);
/* The step in which an unknown is eliminated. */
size_t hexp_lines_step(const hexp_lines *lines, size_t unknown);
/* How many steps after it comes the unknown that lies `offset` further along the line. */
ptrdiff_t hexp_lines_neighbour(const hexp_lines *lines, size_t unknown, int offset);

#endif
