/* The loops of a time step, on plain arrays. They are compiled once per instruction set.
 *
 * An array is a sequence of rows, `stride` values apart. Widths and lengths are multiples of
 * HEXP_LANES unless a kernel says otherwise, so no loop has a scalar tail.
 *
 *   block   HEXP_LANES consecutive rows
 *   slab    a copy of some columns of a block, with their neighbours all round, for the L1 cache
 *   reach   how many nodes away a difference reads
 *   line    the unknowns along one axis, which an implicit stage solves for together. It runs
 *           along the rows if that axis is the first, and else across them
 *   step    the elimination of one unknown of a line; never a time step, here
 *   lane    a place in a vector. In a solve, each lane has a line of its own */
#ifndef HEXP_KERNELS_H
#define HEXP_KERNELS_H

#include "hexp/field.h"

enum {
    HEXP_LANES = 8,       /* of the widest vectors */
    HEXP_REACH = 4,       /* of any difference */
    HEXP_INNER_REACH = 2, /* of any but those at the two outer nodes of an end */
    HEXP_DIAGONALS = 2 * HEXP_REACH + 1,
    HEXP_SLAB_WIDTH = 56, /* the block's columns in a slab */
    HEXP_SLAB_STRIDE = HEXP_SLAB_WIDTH + 2 * HEXP_LANES,
    HEXP_SLAB_ROWS = HEXP_LANES + 2 * HEXP_REACH,
    HEXP_COMPACT_TERMS = 2, /* in a hexp_off_diagonals */
    HEXP_MAX_LEVELS = 32,   /* the arrays of a mixture */
    /* The most diagonals on one side of a line's main one: HEXP_REACH, or twice HEXP_INNER_REACH
     * if the line is periodic. */
    HEXP_LINE_BANDS = 4,
    HEXP_MAX_BANDS = 2 * HEXP_LINE_BANDS /* the same in its factors, which interchanges widen */
};

enum { HEXP_MAX_OPERANDS = 3 };

static inline int hexp_operand_count(hexp_operation operation) {
    if (operation < HEXP_ADD) /* hexp_operation lists them by this count */
        return 1;
    return operation < HEXP_WHERE ? 2 : 3;
}

/* The values that an operation reads, always in whole multiples of HEXP_LANES. */
typedef struct hexp_operand {
    const double *values;
    size_t stride; /* 1, or 0 for one value that is repeated HEXP_LANES times */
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

/* Rounds a reach up to one for which the kernels have code: 0, 1, 2 or HEXP_REACH. */
static inline int hexp_kernel_reach(int reach) {
    return reach <= 2 ? reach : HEXP_REACH;
}

/* A product of a difference along the rows of a slab and one across them. In their weights, index
 * o stands for the neighbour at the offset o - HEXP_REACH. Columns are counted in the block. */
typedef struct hexp_slab_term {
    const double *slab;               /* points at the first of the block's own values in it */
    const unsigned char *along_reach; /* of each HEXP_LANES columns, from hexp_kernel_reach */
    int across_reach;                 /* from hexp_kernel_reach */
    const double *along; /* the weights [o * along_stride + column]; NULL for the identity */
    size_t along_stride;
    const double *coefficient; /* a block that multiplies the result, or NULL */
    const double *ahead;       /* a block to fetch into the cache meanwhile, or NULL */
    double across[HEXP_DIAGONALS * HEXP_LANES]; /* the weights [o * HEXP_LANES + row] */
} hexp_slab_term;

/* The columns of a block that its slabs hold at present. */
typedef struct hexp_columns {
    size_t first, width;
    size_t stride; /* between the block's rows */
} hexp_columns;

/* Off-diagonals of HEXP_LANES tridiagonal lines, cheaper to compute than to fetch: entry (i, i - 1)
 * of line l is minus the sum of scale[t][l] * below[t][i], and entry (i, i + 1) likewise. */
typedef struct hexp_off_diagonals {
    double scale[HEXP_COMPACT_TERMS][HEXP_LANES];
    const double *below[HEXP_COMPACT_TERMS], *above[HEXP_COMPACT_TERMS];
} hexp_off_diagonals;

enum { HEXP_FORWARD_SWEEP, HEXP_BACKWARD_SWEEP };
enum {
    HEXP_CORNER_STEPS = 2,                /* at the end of a sweep: those that have far entries */
    HEXP_FIRST_FAR = HEXP_INNER_REACH + 1 /* the distance of the nearest of those */
};

/* The far entries that one-sided differences add to the factors of HEXP_LANES lines without
 * interchanges: the last steps of each sweep also read the third and fourth step before them. */
typedef struct hexp_corners {
    /* [sweep][steps still to come][distance - HEXP_FIRST_FAR][lane] */
    double weight[2][HEXP_CORNER_STEPS][HEXP_REACH - HEXP_INNER_REACH][HEXP_LANES];
} hexp_corners;

/* LAPACK's factors P L U of the transposed matrices of `lanes` lines, ready to apply.
 * Step i of line l has its numbers at values[(i * entries + e) * lanes + l], in this order:
 *   1 / U(i, i);
 *   -U(i - m, i) / U(i, i)   for m = 1 ... forward_bands;
 *   -L(i + m, i)             for m = 1 ... backward_bands;
 *   with interchanges, how many steps later comes the row with which i was interchanged. */
typedef struct hexp_factors {
    size_t steps;
    size_t lanes; /* 1 if all lines share the factors */
    int forward_bands, backward_bands;
    int entries; /* the numbers of one step */
    bool has_interchanges;
    const double *values;
    const size_t *order; /* the node of each step; NULL for the natural order */
    /* If set, a step has only its first number: the other two are that times these. */
    const hexp_off_diagonals *compact;
    /* If set, these are the only entries beyond two bands, and `values` leaves them out. */
    const hexp_corners *corners;
} hexp_factors;

/* Neighbouring lines that run across the rows. Node i of line l is x[offset + i * stride + l]. */
typedef struct hexp_strip {
    double *x;
    size_t offset, stride;
    size_t width;      /* the number of lines */
    size_t first, end; /* the steps to take, so that threads can share a sweep */
} hexp_strip;

/* One term of a bundle's matrices. In the row of a step, its entry m is the product of
 * weight[step * (2 bands + 1) + m], the lane's scale and the coefficient at the step's node.
 * Entry `bands` is on the diagonal. */
typedef struct hexp_bundle_term {
    const double *weight;
    const double *scale;       /* of each lane */
    const double *coefficient; /* laid out as x is; NULL for ones */
} hexp_bundle_term;

/* Rounds a number of bands up to one for which solve_bundle has code: 1, 2 or HEXP_LINE_BANDS. */
static inline int hexp_bundle_bands(int bands) {
    return bands <= 2 ? bands : HEXP_LINE_BANDS;
}

/* Neighbouring lines, one to a lane, whose matrices are I + the sum of the terms. */
typedef struct hexp_bundle {
    double *x; /* node i of lane l is x[i * stride + l] */
    size_t stride, lanes, steps;
    const size_t *order;   /* the node of each step; NULL for the natural order */
    int bands;             /* on each side of the diagonal, from hexp_bundle_bands */
    bool is_narrow_inside; /* only its two outer rows at each end have more than two bands */
    int count;             /* of terms */
    const hexp_bundle_term *terms;
    double smallest_pivot; /* relative to its row */
    double *scratch;       /* (steps + 2 bands) (bands + 1) lanes values */
} hexp_bundle;

/* The equations v = right_side + c rate(v) at some nodes. Each list has an array for each unknown,
 * with a value for each node, and may be read up to the next multiple of HEXP_LANES. */
typedef struct hexp_newton_chunk {
    int size;      /* the number of unknowns at a node */
    size_t length; /* the number of nodes, which may be any */
    double c;
    const double **right_side;
    double **v, **rate;
    double **residual; /* right_side + c rate - v */
    double **slope;    /* [n * size + m]: the derivative of rate n in unknown m */
    double *scratch;   /* size (size + 1) HEXP_LANES values */
} hexp_newton_chunk;

/* The search for the nodes at which an obstacle holds x = b + c (A x + multiplier). A held node has
 * x = least and a multiplier of 0 or more; a free one has x >= least and the multiplier 0. */
typedef struct hexp_contact {
    size_t length; /* of each array */
    double c;
    double slack; /* a node changes sides only if it misses its condition by more than this */
    const double *b, *least, *x;
    double *is_free; /* 1 or 0 */
    double *chances; /* how often each node may yet be freed */
    double *multiplier;
} hexp_contact;

typedef struct hexp_kernels {
    const char *name; /* of the instruction set */

    /* Node by node. These two take any length, and `out` may be one of the operands. */
    void (*compute)(hexp_operation operation, double *out, const hexp_operand *operands,
                    size_t length);
    bool (*all_finite)(const double *values, size_t length);
    /* The largest |a - b|, or NaN if any is. A NULL b stands for zeros. */
    double (*distance)(const double *a, const double *b, size_t length);
    /* The largest |sum| / (absolute + relative |u|), or NaN if any is, in the whole blocks from
     * the value `first` up to `end`. */
    double (*largest_ratio)(const hexp_sum *sum, const double *u, double absolute, double relative,
                            size_t first, size_t end);
    /* Adds to each x[i] the sum of the arrays' values at offset + i. */
    void (*add_sum)(double *x, const hexp_sum *sum, size_t offset, size_t length);

    /* The Ikonen-Toivanen update, after a time step of size dt. With y = u - dt multiplier, it sets
     * u = max(y, obstacle) and multiplier = (u - y) / dt. A NaN stays a NaN. */
    void (*project)(double *u, double *multiplier, const double *obstacle, double dt,
                    size_t length);
    /* Starts a search: it holds the nodes at which an earlier multiplier is positive, or none if
     * that is NULL, and gives each node so many chances. */
    void (*guess_contact)(const hexp_contact *contact, const double *multiplier, double chances);
    /* Finds A x in the multiplier's array, and puts the multiplier there. Holds or frees the nodes
     * that miss their condition, and tells whether there were any. */
    bool (*update_contact)(const hexp_contact *contact);

    /* Sets slab[s][row][i] to sum s of the mixture at row_offset[row] + i, for the columns i of
     * the width and its margins. */
    void (*fill_slabs)(double *const slab[2], const hexp_mixture *mixture,
                       const ptrdiff_t *row_offset, int rows, size_t width);
    /* Sets these columns of the block to the sum of the terms. */
    void (*apply_terms)(double *block, const hexp_slab_term *terms, int count,
                        hexp_columns columns);

    /* The halves of a solve across the rows: x = U'^-1 x, and then x = P L'^-1 x + finish. That
     * sum may be NULL. */
    void (*sweep_forward)(const hexp_factors *factors, const hexp_strip *strip);
    void (*sweep_backward)(const hexp_factors *factors, const hexp_strip *strip,
                           const hexp_sum *finish);
    /* Solves the lines that are the rows of the block `in`, which it spoils, into `out`, which may
     * be the same. The factors have HEXP_LANES lanes, and zeros from their last step up to the
     * width. `scratch` has room for HEXP_LANES times the width. */
    void (*solve_along)(const hexp_factors *factors, double *in, double *out, size_t stride,
                        size_t width, double *scratch);
    /* to[column * to_stride + row] = from[row * from_stride + column] */
    void (*transpose)(double *to, size_t to_stride, const double *from, size_t from_stride,
                      size_t rows, size_t columns);
    /* Replaces x by the solution; or, if a line needs interchanges, leaves it and gives false. */
    bool (*solve_bundle)(const hexp_bundle *bundle);

    /* Sets the residuals, and gives for each unknown the largest magnitude of those and of v.
     * Tells whether any residual exceeds tolerance |v| at its own node. */
    bool (*newton_residuals)(const hexp_newton_chunk *chunk, double tolerance,
                             double *largest_residual, double *largest_value);
    /* Sets `next`, which may be v, to v + Newton's correction. Tells whether any correction
     * exceeds tolerance |v|. */
    bool (*newton_update)(const hexp_newton_chunk *chunk, double *const *next, double tolerance);
    /* Whether any a[i] b[i] is negative. It takes any length, but reads whole vectors. */
    bool (*signs_differ)(const double *a, const double *b, size_t length);
} hexp_kernels;

extern const hexp_kernels hexp_kernels_baseline, hexp_kernels_avx2, hexp_kernels_avx512;

#endif
