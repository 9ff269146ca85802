/* Axes, their tensor product, and boxes of its nodes. A node is an index along each axis. */
#ifndef HEXP_ENGINE_GRID_H
#define HEXP_ENGINE_GRID_H

#include "hexp/grid.h"

struct hexp_axis {
    const char *name;
    size_t count;        /* of nodes */
    const double *nodes; /* their coordinates, which increase */
    double period;       /* 0 unless periodic */
};

struct hexp_grid {
    int dimensions;
    const hexp_axis *axis[HEXP_MAX_AXES];
    size_t count[HEXP_MAX_AXES]; /* of nodes; 1 past the dimensions, so loops run over three */
    size_t nodes;                /* the product of the counts */
};

/* The sides of an axis, which index whatever it has at its two ends. */
enum { HEXP_LOW_SIDE, HEXP_HIGH_SIDE };

static inline const char *hexp_side_name(int side) {
    return side == HEXP_LOW_SIDE ? "low" : "high";
}

/* The node at one end of the axis. */
static inline size_t hexp_axis_end(const hexp_axis *axis, int side) {
    return side == HEXP_LOW_SIDE ? 0 : axis->count - 1;
}

static inline bool hexp_axis_is_periodic(const hexp_axis *axis) {
    return axis->period > 0;
}

/* A set of axes is an unsigned, in which bit a stands for axis a. */
static inline bool hexp_has_axis(unsigned axes, int axis) {
    return axes >> axis & 1;
}

static inline bool hexp_has_several_axes(unsigned axes) {
    return (axes & (axes - 1)) != 0;
}

/* The lowest axis in the set, or 0 if that is empty. */
static inline int hexp_first_axis(unsigned axes) {
    return axes ? __builtin_ctz(axes) : 0;
}

/* The nodes from `first` on, `count` of them along each axis. */
typedef struct hexp_box {
    size_t first[HEXP_MAX_AXES], count[HEXP_MAX_AXES];
} hexp_box;

static inline bool hexp_box_contains(const hexp_box *outer, const hexp_box *inner) {
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        if (inner->first[a] < outer->first[a] ||
            inner->first[a] + inner->count[a] > outer->first[a] + outer->count[a])
            return false;
    return true;
}

/* Moves to the next node of a box, the first axis fastest. A NULL `first` stands for zeros. After
 * the last node it gives false, and is back at the first. */
static inline bool hexp_next_node(size_t *node, const size_t *first, const size_t *count) {
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        const size_t start = first ? first[a] : 0;
        if (++node[a] < start + count[a])
            return true;
        node[a] = start;
    }
    return false;
}

/* Makes an axis of the given nodes that repeats after `period`, unless that is 0. */
hexp_status hexp_axis_new(const char *name, const double *nodes, size_t count, double period,
                          hexp_axis **axis);
/* The coordinate of node i. On a periodic axis, i may lie up to a period outside. */
double hexp_axis_place(const hexp_axis *axis, ptrdiff_t i);

/* The weight of the node in the trapezoidal rule. */
double hexp_axis_weight(const hexp_axis *axis, size_t node);

/* Brings an index that lies up to `count` outside back into 0 ... count - 1. */
static inline size_t hexp_wrap(ptrdiff_t i, size_t count) {
    const ptrdiff_t n = (ptrdiff_t)count;
    if (i < 0)
        return (size_t)(i + n);
    return (size_t)(i < n ? i : i - n);
}

/* Fails with "<what> belong to different grids", unless their axes have the same names, nodes and
 * periods. */
hexp_status hexp_grid_require_same(const hexp_grid *left, const hexp_grid *right, const char *what);
hexp_status hexp_grid_require_axis(const hexp_grid *grid, int axis);
/* Writes "x = 0.5, y = 1". */
void hexp_grid_describe_node(const hexp_grid *grid, const size_t *node, char *text, size_t size);

#endif
