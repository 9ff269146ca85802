/* The banded matrix I - c A of each line, and LAPACK's factorisation of its transpose.
 * The transpose, because rows that are diagonally dominant then need no interchanges.
 *
 * The two other axes number the lines. Those with the same index along the later of them make up a
 * sheet, and the earlier one numbers them within it. */
#ifndef HEXP_ENGINE_LINE_H
#define HEXP_ENGINE_LINE_H

#include "engine/system/linear.h"

#include <lapacke.h>

/* All lines of an operator, and the work space for one at a time. */
typedef struct hexp_lines {
    const hexp_linear *linear; /* A */
    const hexp_layout *layout;
    int axis;           /* along which they run */
    int other[2];       /* the axis within a sheet, and that of the sheets */
    size_t distinct[2]; /* how many different lines there are along each: all or 1 */
    double c;
    size_t length; /* the unknowns of a line */
    int bands;     /* on each side of the diagonal, in the order of the steps; 1 at least */
    /* A periodic line is taken in the order 0, n - 1, 1, n - 2, ..., which makes it banded. */
    size_t *order;    /* the unknown of each step; NULL for the natural order */
    double *rows;     /* [(HEXP_REACH + o) * length + i]: entry (i, i + o) of the current line */
    double *row_size; /* what a pivot in each of those rows is measured against */
    double *buffer;   /* for the line that is being solved */
} hexp_lines;

/* U(i - m, i) is upper[m][i * stride], and L(i + m, i) is lower[m][i * stride]. */
typedef struct hexp_line_factors {
    const double *upper[HEXP_MAX_BANDS + 1], *lower[HEXP_MAX_BANDS + 1];
    size_t stride;
    double *storage;    /* into which those point; as dgbtrf leaves it, if that was used */
    lapack_int *pivots; /* the row that each step took, counted from 1 */
} hexp_line_factors;

/* What is to solve with the factors of a line. */
typedef enum hexp_line_use {
    HEXP_FOR_LAPACK, /* they come from dgbtrf */
    /* They come from the several times faster dgttrf where they can, and avoid interchanges where
     * that is safe. */
    HEXP_FOR_KERNELS
} hexp_line_use;

/* In both, the memory belongs to the owner. */
hexp_status hexp_lines_init(void *owner, const hexp_linear *linear, double c, hexp_lines *lines);
hexp_status hexp_line_factors_init(void *owner, const hexp_lines *lines,
                                   hexp_line_factors *factors);

/* Assembles one line of a sheet and factorises it. Gives HEXP_SINGULAR if it has no inverse. */
hexp_status hexp_line_factorise(const hexp_lines *lines, size_t line, size_t sheet,
                                hexp_line_use use, hexp_line_factors *factors);
bool hexp_line_has_interchanges(const hexp_lines *lines, const hexp_line_factors *factors);
/* Solves a line in place; x points at its first unknown in an array. The factors must have been
 * made HEXP_FOR_LAPACK. */
hexp_status hexp_line_solve(const hexp_lines *lines, const hexp_line_factors *factors, double *x);

/* The step in which an unknown is eliminated. */
size_t hexp_lines_step(const hexp_lines *lines, size_t unknown);
/* How many steps after an unknown comes the one that lies `offset` further along the line. */
ptrdiff_t hexp_lines_neighbour(const hexp_lines *lines, size_t unknown, int offset);

#endif
