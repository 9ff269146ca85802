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
    int order;    /* p */
    double noise; /* of an error estimate, from rounding, relative to the solution's size */
} hexp_accuracy;

/* What one step is allowed, on each component. */
typedef struct hexp_allowance {
    hexp_tolerance for_step[HEXP_MAX_COMPONENTS];
    double share[HEXP_MAX_COMPONENTS]; /* for_step over the run's tolerance, but for the noise */
} hexp_allowance;

/* Finds the allowance for a step between two levels. Its share is multiplied by `leniency`, and
 * then limited to `most_share`. Fails if rounding keeps the level `from` from meeting the
 * tolerance. */
hexp_status hexp_allowance_between(const hexp_accuracy *accuracy, const hexp_level *from,
                                   const hexp_level *to, double leniency, double most_share,
                                   hexp_allowance *allowance);
/* Gives the largest ratio of |sum| to what is allowed at a node, for one component of the level. It
 * is NaN if any ratio is. */
double hexp_allowance_measure(const hexp_allowance *allowance, const hexp_level *level,
                              int component, const hexp_sum *sum);

#endif
