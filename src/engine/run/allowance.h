/* How large the error of one step may be, and measuring errors against that.
 *
 * A tolerance allows absolute + relative |u| at a node. With e the share of the solution's size
 * that this comes to, a scheme of order p gets only about e^(1/p) times as much for a step. Its
 * error at T is then in proportion to the tolerance, however many steps that takes. */
#ifndef HEXP_ENGINE_ALLOWANCE_H
#define HEXP_ENGINE_ALLOWANCE_H

#include "engine/time/level.h"

typedef struct hexp_accuracy {
    hexp_tolerance tolerance;
    int order;
    double noise; /* of an error estimate, from rounding, relative to the solution's size */
} hexp_accuracy;

/* Of each component. */
typedef struct hexp_allowance {
    hexp_tolerance for_step[HEXP_MAX_COMPONENTS];
    double share[HEXP_MAX_COMPONENTS]; /* of the tolerance that this is */
} hexp_allowance;

/* For a step between two levels, with the share multiplied by `leniency`, and at most `most_share`.
 * Fails if rounding forbids the tolerance for the first. */
hexp_status hexp_allowance_between(const hexp_accuracy *accuracy, const hexp_level *from,
                                   const hexp_level *to, double leniency, double most_share,
                                   hexp_allowance *allowance);
/* The largest ratio of the sum to what is allowed for a component of the level; NaN if any is. */
double hexp_allowance_measure(const hexp_allowance *allowance, const hexp_level *level,
                              int component, const hexp_sum *sum);

#endif
