/* Finite differences along one axis: the derivatives of the parabola through three nodes. */
#ifndef HEXP_ENGINE_DIFFERENCE_H
#define HEXP_ENGINE_DIFFERENCE_H

#include "engine/space/grid.h"
#include "hexp/problem.h"
#include "kernels/kernels.h"

typedef enum hexp_difference {
    HEXP_VALUE,
    HEXP_FIRST,
    HEXP_SECOND,
    HEXP_FORWARD,
    HEXP_BACKWARD,
    /* The pieces of (k u')', each to be multiplied by its own value of k. */
    HEXP_FLUX_ABOVE,       /* by k midway to the next node; at the last, by k there */
    HEXP_FLUX_BELOW,       /* likewise, towards the previous node */
    HEXP_SLOPE_AT_LOW_END, /* by k' there. Only a one-sided end has it */
    HEXP_SLOPE_AT_HIGH_END
} hexp_difference;

typedef struct hexp_stencil {
    double weight[HEXP_DIAGONALS]; /* of the nodes i - HEXP_REACH ... i + HEXP_REACH */
    double datum;                  /* of the derivative that a Neumann or Robin end gives */
} hexp_stencil;

/* `ends` are the low and the high boundary; NULL makes both one-sided. */
hexp_stencil hexp_stencil_at(const hexp_axis *axis, size_t node, hexp_difference difference,
                             const hexp_boundary_kind *ends);

#endif
