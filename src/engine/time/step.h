/* Attempting one step of any kind of scheme. It is for the caller to keep the result or drop it. */
#ifndef HEXP_ENGINE_STEP_H
#define HEXP_ENGINE_STEP_H

#include "engine/time/problem.h"
#include "engine/time/scheme.h"

typedef struct hexp_step {
    const hexp_scheme *scheme;
    hexp_level *const *history; /* k levels, the newest first */
    double t, dt;               /* its end, and its size */
    size_t substeps;            /* equal ones; more than 1 only for k = 1 */
    /* Whether the caller is sure to keep the result. The step may then overwrite the oldest of
     * several levels, and the multipliers of the newest. A step that fails changes nothing in any
     * case. */
    bool certain;
} hexp_step;

/* Gives the level at the end of the step, with its obstacles met. */
hexp_status hexp_step_attempt(hexp_problem *problem, const hexp_step *step, hexp_level **next);

#endif
