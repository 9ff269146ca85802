/* Choosing the size of each step from the errors of those before it. A new size costs a
 * factorisation and disturbs a pair, so it changes seldom, and by much.
 *
 * An error here is a ratio to what is allowed. To land is to shorten the steps so that one of them
 * ends exactly at a stop: an event, or a time that was asked for. */
#ifndef HEXP_ENGINE_CONTROL_H
#define HEXP_ENGINE_CONTROL_H

#include "engine/run/method.h"

typedef struct hexp_control {
    /* These are fixed. */
    int order;
    double largest_ratio; /* of a step to the one before */
    int calm_steps;       /* that must pass between two increases */
    double largest_size;  /* of any step */
    double usual_limit;   /* a longer step is taken only if its error is negligible */
    /* These change. */
    double wanted;  /* the next size, but for landing */
    int wait;       /* steps to keep it before an increase */
    int rejections; /* in a row */
} hexp_control;

/* Gives the size below which the rounding of t would spoil a step. */
double hexp_control_least_size(double t);
/* Gives the next step. Near `stop`, it is the first of a row of equal ones that land there. */
hexp_stride hexp_control_plan(const hexp_control *control, const hexp_history *history,
                              double stop);
/* Whether a step with this error would be followed by one of the same size; false for NaN. */
bool hexp_control_keeps_size(const hexp_control *control, double dt, double error);
/* These two choose the next size, after a step of size dt that is not in the history. The error of
 * a rejected one may be NaN. */
void hexp_control_accept(hexp_control *control, const hexp_history *history, double dt,
                         double error);
void hexp_control_reject(hexp_control *control, double dt, double error);

#endif
