/* A scheme with its start, on a problem: all that takes a history one step further. */
#ifndef HEXP_ENGINE_METHOD_H
#define HEXP_ENGINE_METHOD_H

#include "engine/run/history.h"
#include "engine/time/step.h"

typedef struct hexp_method {
    hexp_problem *problem; /* the run's own copy */
    const hexp_scheme *scheme;
    /* The one-step scheme that makes the first levels of a run, and those after each event. */
    const hexp_scheme *start;
    size_t start_steps, start_substeps; /* 0 without a start */
    int start_runs; /* from which each of its steps is extrapolated; 0 if it is not */
} hexp_method;

/* The time t at which a step is to end, and its size dt. That may differ by rounding from t less
 * the present time: sizes that are meant to be equal are exactly so, since each new one costs a
 * factorisation. */
typedef struct hexp_stride {
    double t, dt;
} hexp_stride;

/* Two sizes that differ by the rounding of their times are made equal, but only if the difference
 * is at most this share of a step. */
#define HEXP_SAME_SIZE 1e-6

/* Copies the problem for the run, and chooses the start. The owner keeps all that the method points
 * to. */
hexp_status hexp_method_init(void *owner, const hexp_stepper_config *config, hexp_method *method);
/* Attempts the next step, with the start or with the scheme, whichever is due. For `certain`, see
 * hexp_step. */
hexp_status hexp_method_attempt(const hexp_method *method, const hexp_history *history,
                                hexp_stride stride, bool certain, hexp_level **next);

#endif
