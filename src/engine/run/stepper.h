#ifndef HEXP_ENGINE_STEPPER_H
#define HEXP_ENGINE_STEPPER_H

#include "engine/run/parasite.h"

typedef struct hexp_stepper_stats {
    int components;
    size_t steps, all_steps; /* those taken, and those up to T or 0 if unknown */
    hexp_counts counts;
    double seconds;
} hexp_stepper_stats;

hexp_stepper_stats hexp_stepper_get_stats(const hexp_stepper *stepper);
const hexp_method *hexp_stepper_method(const hexp_stepper *stepper);
hexp_status hexp_stepper_parasite_growth(const hexp_stepper *stepper, hexp_growth *most);

/* Where a run is to pause: at whichever of these it reaches first. */
typedef struct hexp_goal {
    size_t steps; /* counted from t = 0 */
    double t;
} hexp_goal;

/* These refuse what cannot be reached. */
hexp_status hexp_goal_after_steps(const hexp_stepper *stepper, size_t count, hexp_goal *goal);
hexp_status hexp_goal_at_time(const hexp_stepper *stepper, double t, hexp_goal *goal);
/* Steps until the goal is reached, or the seconds are up; but once at least, if it is not. */
hexp_status hexp_stepper_run(hexp_stepper *stepper, hexp_goal goal, double seconds);
bool hexp_stepper_has_reached(const hexp_stepper *stepper, hexp_goal goal);

#endif
