/* The loops of a time step, on plain arrays. They are compiled once per instruction set.
 *
 * An array is a sequence of rows, `stride` values apart. Every width is a multiple of HEXP_LANES,
 * so no loop has a scalar tail, and a block is HEXP_LANES consecutive rows. */
#ifndef HEXP_KERNELS_H
#define HEXP_KERNELS_H

#include "hexp/field.h"

enum {
    HEXP_LANES = 8,
    HEXP_REACH = 4,       /* the farthest neighbour in a stencil */
    HEXP_INNER_REACH = 2, /* and in all but those of the two outer nodes at an end */
    HEXP_DIAGONALS = 2 * HEXP_REACH + 1,
    /* A slab is a piece of a block, with its neighbours all round, small enough for the L1 cache.
     */
    HEXP_SLAB_WIDTH = 56,
    HEXP_SLAB_STRIDE = HEXP_SLAB_WIDTH + 2 * HEXP_LANES,
    HEXP_SLAB_ROWS = HEXP_LANES + 2 * HEXP_REACH,
    HEXP_COMPACT_TERMS = 2,
    HEXP_MAX_LEVELS = 32, /* of a mixture */
    HEXP_LINE_BANDS = 4,  /* of a line: HEXP_REACH, or twice HEXP_INNER_REACH if it is periodic */
    HEXP_MAX_BANDS = 2 * HEXP_LINE_BANDS /* of its factors, which pivots widen */
};

enum { HEXP_MAX_OPERANDS = 3 };

static inline int hexp_operand_count(hexp_operation operation) {
    return operation < HEXP_ADD ? 1 : operation < HEXP_WHERE ? 2 : 3;
}

/* The values that an operation reads, always in whole multiples of HEXP_LANES. */
typedef struct hexp_operand {
    const double *values;
    size_t step; /* 1, or 0 for one value that is repeated HEXP_LANES times */
} hexp_operand;

/* The sum of weight[m] * array[m]. */
typedef struct hexp_sum {
    int count;
    const double **array;
    double *weight;
} hexp_sum;

/* Two weighted sums of the same arrays; the second is skipped if its weights are NULL. */
typedef struct hexp_mixture {
    int count;
    const double *const *array;
    const double *weight[2];
} hexp_mixture;

/* The kernels have code for the reaches 0, 1, 2 and HEXP_REACH: the least that covers this one. */
static inline int hexp_kernel_reach(int reach) {
    return reach <= 2 ? reach : HEXP_REACH;
}

/* A product of differences along and across the rows of a slab; index o is offset o - HEXP_REACH.
 * Its pointers are those for the block's first column. */
typedef struct hexp_slab_term {
    const double *slab;
    const unsigned char *along_reach; /* of each HEXP_LANES columns, from hexp_kernel_reach */
    int across_reach;                 /* likewise */
    const double *along; /* [o * along_stride + column]; NULL stands for the identity */
    size_t along_stride;
    const double *coefficient; /* a block of an array, or NULL */
    const double *ahead;       /* a block to fetch into the cache meanwhile, or NULL */
    double across[HEXP_DIAGONALS * HEXP_LANES]; /* [o * HEXP_LANES + row] */
} hexp_slab_term;

/* The columns of a block that its slabs hold at present. */
typedef struct hexp_columns {
    size_t first, width, stride;
} hexp_columns;

/* Off-diagonals of HEXP_LANES tridiagonal lines, cheaper to compute than to fetch: entry (i, i - 1)
 * of line l is minus the sum of scale[t][l] * below[t][i], and entry (i, i + 1) likewise. */
typedef struct hexp_off_diagonals {
    double scale[HEXP_COMPACT_TERMS][HEXP_LANES];
    const double *below[HEXP_COMPACT_TERMS], *above[HEXP_COMPACT_TERMS];
} hexp_off_diagonals;

/* What one-sided differences add to the factors of HEXP_LANES lines without pivots: the last few
 * steps of each sweep also take the third and the fourth step before them. */
enum { HEXP_CORNER_STEPS = 2 };
typedef struct hexp_corners {
    /* [backward][steps still to come][distance - 3][lane] */
    double weight[2][HEXP_CORNER_STEPS][2][HEXP_LANES];
} hexp_corners;

/* LAPACK's factors P L U of the transposed matrix of `lanes` lines, ready to apply.
 * Step i of line l has its numbers at values[(i * entries + m) * lanes + l]:
 *   m = 0                   1 / U(i, i)
 *   m = 1 ... below         -U(i - m, i) / U(i, i)
 *   m = below + 1 ... above -L(i + m - below, i)
 *   and, if it has pivots, last how far down the row lies with which i was interchanged. */
typedef struct hexp_factors {
    size_t steps;
    size_t lanes; /* 1 if all lines share the factors */
    int below, above, entries;
    bool pivots;
    const double *values;
    const size_t *order; /* the node of each step; NULL for the natural order */
    /* If set, only m = 0 is stored: without pivots the rest is that times these. */
    const hexp_off_diagonals *compact;
    /* If set, the line has two bands but in its outer rows, and `values` holds only those. */
    const hexp_corners *corners;
} hexp_factors;

/* Lines that run across the rows: `width` neighbouring ones from x[offset] on.
 * A sweep takes the steps from `first` up to `end`, so that threads can pass it on. */
typedef struct hexp_strip {
    double *x;
    size_t offset, stride, width;
    size_t first, end;
} hexp_strip;

/* Its entry m of the row of a step, in one lane, is weight[step * (2 bands + 1) + m] times the
 * lane's scale and the coefficient there. Entry `bands` is the diagonal. */
typedef struct hexp_bundle_term {
    const double *weight;
    const double *scale;       /* of each lane */
    const double *coefficient; /* laid out as x is; NULL for ones */
} hexp_bundle_term;

/* The kernels have code for 1, 2 and the most bands: the least of these that covers so many. */
static inline int hexp_bundle_bands(int bands) {
    return bands <= 2 ? bands : HEXP_LINE_BANDS;
}

/* Neighbouring lines with the matrix I + the sum of the terms. Node i of lane l is x[i * stride +
 * l]. */
typedef struct hexp_bundle {
    double *x;
    size_t stride, lanes, steps;
    const size_t *order;   /* the node of each step; NULL for the natural order */
    int bands;             /* on each side of the diagonal */
    bool is_narrow_inside; /* only its two outer rows at each end have more than two bands */
    int count;
    const hexp_bundle_term *terms;
    double smallest_pivot; /* relative to its row */
    double *scratch;       /* (steps + 2 bands) (bands + 1) lanes values */
} hexp_bundle;

/* The equations v = right_side + c rate, `size` of them at each of `length` nodes. Each list has an
 * array for each unknown, which may be read up to a multiple of HEXP_LANES. */
typedef struct hexp_newton_chunk {
    int size;
    size_t length;
    double c;
    const double **right_side;
    double **v, **rate, **residual;
    double **slope;  /* [n * size + m]: of rate n in unknown m */
    double *scratch; /* size (size + 1) HEXP_LANES values */
} hexp_newton_chunk;

/* Where x = b + c (A x + multiplier) is held at its least value. */
typedef struct hexp_contact {
    size_t length;
    double c;
    double slack; /* by which a node must miss to change sides */
    const double *b, *least, *x;
    double *is_free; /* 1 or 0 */
    double *chances; /* how often each node may yet be freed */
    double *multiplier;
} hexp_contact;

typedef struct hexp_kernels {
    const char *name;
    /* These two take any length. `out` may be one of the operands. */
    void (*compute)(hexp_operation operation, double *out, const hexp_operand *operands,
                    size_t length);
    bool (*all_finite)(const double *values, size_t length);
    /* The largest |a - b|, or NaN if any is; b may be NULL. */
    double (*distance)(const double *a, const double *b, size_t length);
    /* The largest |sum| / (absolute + relative |u|) from `first` up to `end`, or NaN if any is. */
    double (*largest_ratio)(const hexp_sum *sum, const double *u, double absolute, double relative,
                            size_t first, size_t end);
    void (*add_sum)(double *x, const hexp_sum *sum, size_t offset, size_t length);
    void (*project)(double *u, double *multiplier, const double *obstacle, double step,
                    size_t length);
    /* Holds the nodes at which an earlier multiplier, which may be NULL, is positive. */
    void (*guess_contact)(const hexp_contact *contact, const double *multiplier, double chances);
    /* The array of the multiplier comes in as A x. Sets it, and which nodes are free from now on;
     * tells whether any has changed sides. */
    bool (*update_contact)(const hexp_contact *contact);
    void (*fill_slabs)(double *const slab[2], const hexp_mixture *mixture,
                       const ptrdiff_t *row_offset, int rows, size_t width);
    void (*apply_terms)(double *block, const hexp_slab_term *terms, int count,
                        hexp_columns columns);
    void (*sweep_forward)(const hexp_factors *factors, const hexp_strip *strip);
    void (*sweep_backward)(const hexp_factors *factors, const hexp_strip *strip,
                           const hexp_sum *finish);
    void (*solve_along)(const hexp_factors *factors, double *in, double *out, size_t stride,
                        size_t width, double *scratch);
    /* to[column * to_stride + row] = from[row * from_stride + column] */
    void (*transpose)(double *to, size_t to_stride, const double *from, size_t from_stride,
                      size_t rows, size_t columns);
    /* Replaces x by the solution; or, if a line needs interchanges, leaves it and gives false. */
    bool (*solve_bundle)(const hexp_bundle *bundle);
    /* Sets the residuals, and gives for each unknown the largest magnitude of those and of v.
     * Tells whether any exceeds tolerance |v| at its own node. */
    bool (*newton_residuals)(const hexp_newton_chunk *chunk, double tolerance,
                             double *largest_residual, double *largest_value);
    /* next = v + Newton's step; it may be v. Tells whether any step exceeds tolerance |v|. */
    bool (*newton_update)(const hexp_newton_chunk *chunk, double *const *next, double tolerance);
    bool (*signs_differ)(const double *a, const double *b, size_t length);
} hexp_kernels;

extern const hexp_kernels hexp_kernels_baseline, hexp_kernels_avx2, hexp_kernels_avx512;

#endif
