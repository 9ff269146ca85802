/* Running a stage of a scheme on a system. */
#ifndef HEXP_ENGINE_STAGE_H
#define HEXP_ENGINE_STAGE_H

#include "engine/time/level.h"
#include "engine/time/scheme.h"

typedef struct hexp_stage_job {
    const hexp_stage *stage;
    double dt;
    hexp_level *const *levels; /* as scheme.h orders them, so the newest of the run first */
    bool last_is_spare;        /* if the stage succeeds, nothing needs its last level any more */
    bool without_obstacles;    /* their multipliers are left out */
    bool corrects_boundaries;  /* see correction.h */
} hexp_stage_job;

/* Computes the unknowns of `next`, which has its time and no arrays yet. */
hexp_status hexp_stage_run(hexp_work *work, const hexp_stage_job *job, hexp_level *next);

#endif
