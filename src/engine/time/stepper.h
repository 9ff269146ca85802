#ifndef HEXP_ENGINE_STEPPER_H
#define HEXP_ENGINE_STEPPER_H

#include "engine/time/step.h"

typedef struct hexp_stepper_stats {
    int components;
    size_t steps, steps_left;
    hexp_counts counts;
    double seconds;
} hexp_stepper_stats;

hexp_stepper_stats hexp_stepper_get_stats(const hexp_stepper *stepper);

#endif
