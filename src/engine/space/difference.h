/* Finite differences along one axis: the derivatives of the polynomial through nearby nodes. */
#ifndef HEXP_ENGINE_DIFFERENCE_H
#define HEXP_ENGINE_DIFFERENCE_H

#include "engine/space/grid.h"
#include "hexp/problem.h"
#include "kernels/kernels.h"

typedef enum hexp_difference {
    HEXP_VALUE, /* no difference at all */
    /* Central derivatives of order 2. */
    HEXP_FIRST,
    HEXP_SECOND,
    /* First derivatives of order 2, from two nodes on the named side. */
    HEXP_FORWARD,
    HEXP_BACKWARD,
    /* Central derivatives of order 4. */
    HEXP_FIRST_4,
    HEXP_SECOND_4,
    /* First derivatives of order 3, from two nodes on the named side and one on the other. */
    HEXP_FORWARD_3,
    HEXP_BACKWARD_3,
    /* The four terms of (k u')'. Each needs its own coefficient: */
    HEXP_FLUX_ABOVE,       /* k midway to the next node; at the last node, k there */
    HEXP_FLUX_BELOW,       /* likewise, towards the previous node */
    HEXP_SLOPE_AT_LOW_END, /* k' at that end. It is zero but on the node of a one-sided end */
    HEXP_SLOPE_AT_HIGH_END
} hexp_difference;

/* The most nodes in a stencil, and so the fewest on an axis with differences of order 4. */
enum { HEXP_STENCIL_NODES = 6 };

/* A difference at one node. Offsets are counted in nodes from that one. */
typedef struct hexp_stencil {
    int first, count; /* it has `count` nodes, of which the first is at this offset */
    double weight[HEXP_STENCIL_NODES];
    double datum; /* the weight of the derivative that a Neumann or Robin end gives */
    int end;      /* the offset of that end */
} hexp_stencil;

/* The weight of the node at any offset. */
static inline double hexp_stencil_weight(const hexp_stencil *stencil, int offset) {
    const int m = offset - stencil->first;
    return m >= 0 && m < stencil->count ? stencil->weight[m] : 0;
}

/* `ends` are the kinds of the low and the high boundary; NULL makes both one-sided. No offset
 * exceeds HEXP_REACH, except in HEXP_SECOND_4 without `ends`. */
hexp_stencil hexp_stencil_at(const hexp_axis *axis, size_t node, hexp_difference difference,
                             const hexp_boundary_kind *ends);

#endif
