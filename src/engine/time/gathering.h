/* Gathering the steady differences of a stage's prediction, so that one pass can apply them all. */
#ifndef HEXP_ENGINE_GATHERING_H
#define HEXP_ENGINE_GATHERING_H

#include "engine/system/apply.h"
#include "engine/time/level.h"
#include "engine/time/scheme.h"

typedef struct hexp_gathering_job {
    void *scope; /* owns the results */
    const hexp_work *work;
    const hexp_stage *stage;
    double dt;
    hexp_level *const *levels; /* those of the stage */
    int component;
} hexp_gathering_job;

/* Gives the sum of dt b_l (A_j u_l + B_j g(t_l)) over the parts and levels, as an application that
 * the caller runs. What does not fit into one application is applied at once, and joins `extra`. */
hexp_status hexp_gather_differences(const hexp_gathering_job *job,
                                    const hexp_application **application, hexp_sum *extra);

#endif
