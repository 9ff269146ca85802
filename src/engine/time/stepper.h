#ifndef HEXP_ENGINE_STEPPER_H
#define HEXP_ENGINE_STEPPER_H

#include "engine/time/problem.h"
#include "engine/time/scheme.h"

typedef struct hexp_stepper_stats {
    size_t steps, steps_left, solves, factorizations;
    double seconds;
} hexp_stepper_stats;

hexp_stepper_stats hexp_stepper_get_stats(const hexp_stepper *stepper);
/* Exact minus computed, for the one step that ends at t and starts from exact values. */
hexp_status hexp_local_error(const hexp_problem *problem, const hexp_scheme *scheme, double t,
                             double dt, hexp_field **error);

#endif
