/* Estimates of the error of a step, from the levels alone, and so for any scheme.
 * All are ratios to what is allowed: a step is good if its error is at most 1. */
#ifndef HEXP_ENGINE_ESTIMATE_H
#define HEXP_ENGINE_ESTIMATE_H

#include "engine/run/allowance.h"
#include "engine/run/method.h"

/* A step that has been attempted. */
typedef struct hexp_trial {
    const hexp_method *method;
    const hexp_history *history; /* from which it started */
    double dt;
    hexp_level *next; /* its result */
    const hexp_allowance *allowance;
} hexp_trial;

/* Estimates the error itself, that of the splitting included. It costs more than a stage. */
hexp_status hexp_estimate_error(const hexp_trial *trial, double *error);
/* Measures the roughness: the difference of this order of the newest levels, as a ratio to the
 * run's tolerance. It costs one pass, and rises and falls much as the error does. The history needs
 * `order` levels. */
hexp_status hexp_estimate_roughness(const hexp_trial *trial, int order, double *roughness);
/* Measures how far an explicit Euler step from the newest level ends from the trial's `next`, as a
 * ratio to the run's tolerance. */
hexp_status hexp_estimate_distance_to_euler(const hexp_trial *trial, double *distance);

#endif
