/* Choosing the size of each step from the errors of those before it. A new size costs a
 * factorisation and disturbs a pair, so it changes seldom, and by much. */
#ifndef HEXP_ENGINE_CONTROL_H
#define HEXP_ENGINE_CONTROL_H

#include "engine/run/method.h"

typedef struct hexp_control {
    /* These are fixed. */
    int order;
    double largest_ratio; /* of a step to the one before */
    int calm_steps;       /* that must pass between two increases */
    double largest_size;
    double usual_limit; /* a longer step is taken only if its error is negligible */
    /* These change. */
    double wanted;  /* the next size, but for landing */
    int wait;       /* steps to keep it before an increase */
    int rejections; /* in a row */
} hexp_control;

/* The least size that the time can resolve at t. */
double hexp_control_least_size(double t);
/* The next step, in a row of equal ones that ends at `stop`. */
hexp_stride hexp_control_plan(const hexp_control *control, const hexp_history *history,
                              double stop);
/* The error is a ratio to what is allowed. It may be NaN, except for a step that is accepted. */
bool hexp_control_keeps_size(const hexp_control *control, double dt, double error);
void hexp_control_accept(hexp_control *control, const hexp_history *history, double dt,
                         double error);
void hexp_control_reject(hexp_control *control, double dt, double error);

#endif
