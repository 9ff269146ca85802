#include "engine/time/step.h"

#include "engine/base/memory.h"
#include "engine/time/correction.h"
#include "engine/time/implicit.h"
#include "engine/time/script.h"
#include "engine/time/stage.h"

static hexp_status run_stages(hexp_work *work, const hexp_step *step, hexp_level **next) {
    const hexp_scheme *scheme = step->scheme;
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_level *levels[HEXP_MAX_LEVELS + 1];
    for (int l = 0; l < scheme->k; l++)
        levels[l] = step->history[l];
    for (int m = 0; m < scheme->stages; m++) {
        const hexp_stage *stage = &scheme->stage[m];
        const bool is_last = m == scheme->stages - 1;
        const hexp_stage_job job = {.stage = stage,
                                    .dt = step->dt,
                                    .levels = levels,
                                    .corrects_boundaries = work->corrects_boundaries &&
                                                           hexp_scheme_can_be_corrected(scheme),
                                    .last_is_spare = is_last && (m > 0 || step->certain)};
        HEXP_SCOPED hexp_level *result = NULL;
        HEXP_TRY(hexp_level_new(work, step->t - (1 - stage->time) * step->dt, &result));
        HEXP_TRY(hexp_keep(scope, result));
        if (m > 0) /* a stage that finds no multipliers of its own hands on the latest */
            hexp_level_take_multipliers(result, levels[scheme->k + m - 1]);
        HEXP_TRY(hexp_stage_run(work, &job, result));
        levels[scheme->k + m] = result;
    }
    *next = hexp_retain(levels[scheme->k + scheme->stages - 1]);
    return HEXP_OK;
}

static hexp_status run_backward_euler(hexp_work *work, const hexp_step *step, hexp_level **next) {
    const hexp_level *from = step->history[0];
    HEXP_TRY(hexp_level_new(work, step->t, next));
    for (int i = 0; i < from->components; i++)
        HEXP_TRY(hexp_array_copy(work->scratch[i]->pool, from->u[i], &(*next)->u[i]));
    return hexp_implicit_solve(work, (hexp_parts){0, work->system->parts}, step->dt, from, *next);
}

/* The factor of dt with which a constant source enters the step. */
static double source_weight(const hexp_scheme *scheme) {
    double weight = 0;
    for (int l = 0; scheme->pair && l < scheme->k; l++)
        weight += scheme->pair->bhat[l];
    return weight > 0 ? weight : 1;
}

/* Ikonen and Toivanen's splitting: the step has had the multiplier as a source. */
static hexp_status project(hexp_work *work, const hexp_step *step, int i, hexp_level *next) {
    const hexp_domain *domain = work->system->domain[i];
    hexp_array *multiplier = step->history[0]->multiplier[i];
    /* Not in place for a script: it may have saved a promise that needs the old multiplier. */
    if (step->certain && work->obstacle_part[i] == 0 && step->scheme->kind != HEXP_SCRIPTED)
        next->multiplier[i] = hexp_retain(multiplier);
    else
        HEXP_TRY(hexp_array_copy(work->scratch[i]->pool, multiplier, &next->multiplier[i]));
    domain->kernels->project(next->u[i]->values, next->multiplier[i]->values,
                             work->system->component[i].obstacle->values,
                             source_weight(step->scheme) * step->dt, domain->layout.size);
    return HEXP_OK;
}

/* A component for which no stage has found a multiplier is projected. Any other can lie below its
 * obstacle only by rounding, or through a nonlinear part. */
static hexp_status meet_obstacles(hexp_work *work, const hexp_step *step, hexp_level *next) {
    bool may_have_strayed = false;
    for (int i = 0; i < next->components; i++) {
        if (next->multiplier[i])
            may_have_strayed = true;
        else if (work->system->component[i].obstacle)
            HEXP_TRY(project(work, step, i, next));
    }
    if (may_have_strayed)
        hexp_level_raise_to_obstacles(next);
    return HEXP_OK;
}

/* The step without substeps. Sets *next also when it fails, so give it a scoped variable. */
static hexp_status attempt_whole(hexp_problem *problem, const hexp_step *step, hexp_level **next) {
    hexp_work *work = problem->work;
    switch (step->scheme->kind) {
    case HEXP_STAGED:
        HEXP_TRY(run_stages(work, step, next));
        break;
    case HEXP_SCRIPTED:
        HEXP_TRY(hexp_script_step(problem, step, next));
        break;
    case HEXP_RANNACHER:
        HEXP_TRY(run_backward_euler(work, step, next));
        break;
    case HEXP_EXACT:
        HEXP_TRY(hexp_problem_exact_level(problem, step->t, next));
        for (int i = 0; i < problem->components; i++)
            if (step->history[0]->multiplier[i])
                HEXP_TRY(hexp_array_copy(work->scratch[i]->pool, step->history[0]->multiplier[i],
                                         &(*next)->multiplier[i]));
        return HEXP_OK;
    }
    return meet_obstacles(work, step, *next);
}

hexp_status hexp_step_attempt(hexp_problem *problem, const hexp_step *step, hexp_level **next) {
    const size_t count = step->scheme->kind == HEXP_RANNACHER ? 2 * step->substeps : step->substeps;
    HEXP_SCOPED hexp_level *latest = NULL;
    hexp_step substep = *step;
    substep.dt = step->dt / (double)count;
    substep.certain = step->certain && count == 1;
    for (size_t left = count; left-- > 0;) {
        HEXP_SCOPED hexp_level *level = NULL;
        substep.t = step->t - (double)left * substep.dt;
        HEXP_TRY(attempt_whole(problem, &substep, &level));
        hexp_release(latest);
        latest = hexp_retain(level);
        substep.history = &latest;
        substep.certain = true; /* what it may spoil is this attempt's own */
    }
    *next = hexp_retain(latest);
    return HEXP_OK;
}
