/* Finding the next step that meets a tolerance. An estimate of the error in full is costly, so in
 * most steps a cheap stand-in for it is measured instead: the roughness (estimate.h). */
#ifndef HEXP_ENGINE_ADAPTIVE_H
#define HEXP_ENGINE_ADAPTIVE_H

#include "engine/run/allowance.h"
#include "engine/run/control.h"

/* A plain value, so that a copy can be tried and dropped. */
typedef struct hexp_adaptive {
    hexp_accuracy accuracy;
    hexp_control control;
    int levels;      /* that the history must have room for */
    double absolute; /* the tolerance that was asked for; that in `accuracy` may be less */
    size_t steps;    /* accepted so far */
    double began;    /* the time of the latest start */
    double goal;     /* the time for which the solution is wanted; for the caller to set */
    /* At the latest step whose error was estimated in full: */
    hexp_allowance allowance;
    double error;
    double roughness; /* NaN if it could not be measured */
    int steps_since;  /* the steps that have been taken since */
    int interval;     /* and the most that may be, before the next estimate in full */
} hexp_adaptive;

/* Checks the tolerance, and finds the scheme's order. The history has the initial level. */
hexp_status hexp_adaptive_init(const hexp_method *method, hexp_tolerance tolerance,
                               const hexp_history *history, hexp_adaptive *adaptive);
/* Attempts steps that end by `stop` until one is good, and gives its stride and its result. The
 * others are counted in the work as rejected. */
hexp_status hexp_adaptive_step(hexp_adaptive *adaptive, const hexp_method *method,
                               const hexp_history *history, double stop, hexp_stride *stride,
                               hexp_level **next);

#endif
