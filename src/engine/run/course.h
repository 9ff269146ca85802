/* Steps that are given beforehand: equal ones, or those that end at a list of times. */
#ifndef HEXP_ENGINE_COURSE_H
#define HEXP_ENGINE_COURSE_H

#include "engine/run/method.h"

#include <math.h>

typedef struct hexp_course {
    double T;
    size_t steps;
    const hexp_stride *strides; /* NULL if they are equal */
    const size_t *event_steps;  /* how many steps lead up to each event */
} hexp_course;

/* Whether they differ by no more than the rounding of many additions. */
static inline bool hexp_same_time(double t, double other) {
    return fabs(t - other) <= 1e-11 * fmax(fabs(t), fabs(other));
}

/* Takes the configuration's `steps` or `times`, and fails unless each event falls on the end of a
 * step. The course's memory belongs to the owner. */
hexp_status hexp_course_init(void *owner, const hexp_stepper_config *config,
                             const hexp_system *system, hexp_course *course);
/* Gives the step that comes after `taken` steps. */
hexp_stride hexp_course_stride(const hexp_course *course, size_t taken);
/* Gives the time after `taken` steps. */
double hexp_course_time(const hexp_course *course, size_t taken);
/* Counts the steps that end at t or before it. One that ends after t only by rounding
 * counts too. */
size_t hexp_course_steps_up_to(const hexp_course *course, double t);

#endif
