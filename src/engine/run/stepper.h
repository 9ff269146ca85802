/* What the bindings need of a stepper, beyond its public interface. */
#ifndef HEXP_ENGINE_STEPPER_H
#define HEXP_ENGINE_STEPPER_H

#include "engine/run/parasite.h"

typedef struct hexp_stepper_stats {
    int components;
    size_t steps;     /* taken so far */
    size_t all_steps; /* from 0 to T; 0 with a tolerance */
    hexp_counts counts;
    double seconds; /* spent in steps */
} hexp_stepper_stats;

hexp_stepper_stats hexp_stepper_get_stats(const hexp_stepper *stepper);
const hexp_method *hexp_stepper_method(const hexp_stepper *stepper);
/* Calls hexp_parasite_growth for the stepper's course. */
hexp_status hexp_stepper_parasite_growth(const hexp_stepper *stepper, hexp_growth *most);

/* Where a run is to pause: at whichever of these it reaches first. */
typedef struct hexp_goal {
    size_t steps; /* counted from t = 0 */
    double t;
} hexp_goal;

/* These two make the goal that lies `count` steps ahead, or at t. They fail if the run cannot pause
 * there. */
hexp_status hexp_goal_after_steps(const hexp_stepper *stepper, size_t count, hexp_goal *goal);
hexp_status hexp_goal_at_time(const hexp_stepper *stepper, double t, hexp_goal *goal);
/* Takes steps until the goal is reached or the seconds are up. Short of the goal, it takes at least
 * one. */
hexp_status hexp_stepper_run(hexp_stepper *stepper, hexp_goal goal, double seconds);
bool hexp_stepper_has_reached(const hexp_stepper *stepper, hexp_goal goal);

#endif
