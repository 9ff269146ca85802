#include "engine/time/advance.h"

#include "engine/base/memory.h"
#include "engine/time/implicit.h"
#include "engine/time/stage.h"

#include <string.h>

void hexp_pool_give(hexp_level_pool *pool, hexp_level *level) {
    if (level && (size_t)pool->count < sizeof pool->level / sizeof(hexp_level *))
        pool->level[pool->count++] = level;
    else
        hexp_release(level);
}

void hexp_pool_empty(hexp_level_pool *pool) {
    while (pool->count > 0)
        hexp_release(pool->level[--pool->count]);
}

/* Sets *level also when the boundary data fail, so give it a scoped variable. */
static hexp_status take(hexp_workspace *work, hexp_level_pool *pool, double t, hexp_level **level) {
    if (pool->count > 0)
        *level = pool->level[--pool->count];
    else
        HEXP_TRY(hexp_level_new(work, level));
    return hexp_level_set_time(work, t, *level);
}

static hexp_status run_stages(hexp_workspace *work, const hexp_scheme *scheme,
                              hexp_level_pool *pool, hexp_level *const *history, double dt,
                              hexp_level *next) {
    if (scheme->stages == 1)
        return hexp_stage_run(work, &scheme->stage[0], dt, history, next);
    HEXP_SCOPED hexp_level *predicted = NULL;
    HEXP_TRY(take(work, pool, next->t, &predicted));
    HEXP_TRY(hexp_stage_run(work, &scheme->stage[0], dt, history, predicted));
    HEXP_TRY(
        hexp_stage_run(work, &scheme->stage[1], dt, (hexp_level *[]){history[0], predicted}, next));
    hexp_pool_give(pool, hexp_retain(predicted));
    return HEXP_OK;
}

static hexp_status run_on_fields(hexp_problem *problem, const hexp_scheme *scheme,
                                 const hexp_level *from, double dt, hexp_level *next) {
    HEXP_SCOPED hexp_field *u = NULL;
    HEXP_SCOPED hexp_field *result = NULL;
    if (scheme->kind == HEXP_EXACT) {
        HEXP_TRY(hexp_problem_exact(problem, next->t, &result));
    } else {
        HEXP_TRY(hexp_level_to_field(problem->work, from, &u));
        HEXP_TRY(scheme->step(scheme->context, problem, from->t, dt, u, &result));
        HEXP_TRY(hexp_grid_require_same(problem->grid, result->grid,
                                        "the problem and the field from 'step'"));
    }
    HEXP_TRY(hexp_field_store(result));
    hexp_layout_gather(&problem->work->system->layout, result, next->u);
    return HEXP_OK;
}

/* The factor of dt with which a constant source enters the step. */
static double source_weight(const hexp_scheme *scheme) {
    double weight = 0;
    for (int l = 0; l < scheme->stage[0].levels; l++)
        weight += scheme->stage[0].bhat[l];
    return weight > 0 ? weight : 1;
}

static hexp_status take_substep(hexp_problem *problem, const hexp_scheme *scheme,
                                hexp_level_pool *pool, hexp_level *const *history, double dt,
                                hexp_level *next) {
    hexp_workspace *work = problem->work;
    const hexp_system *system = work->system;
    if (scheme->kind == HEXP_STAGED) {
        HEXP_TRY(run_stages(work, scheme, pool, history, dt, next));
    } else if (scheme->kind == HEXP_RANNACHER) {
        memcpy(next->u, history[0]->u, system->layout.size * sizeof *next->u);
        HEXP_TRY(hexp_implicit_solve(work, (hexp_parts){0, system->parts}, dt, next));
    } else {
        HEXP_TRY(run_on_fields(problem, scheme, history[0], dt, next));
    }
    if (system->obstacle && scheme->kind != HEXP_EXACT)
        system->kernels->project(next->u, work->multiplier, system->obstacle,
                                 source_weight(scheme) * dt, system->layout.size);
    return HEXP_OK;
}

static hexp_status take_substeps(hexp_problem *problem, const hexp_scheme *scheme,
                                 hexp_level_pool *pool, hexp_level *const *history, double t,
                                 double dt, size_t count, hexp_level **next) {
    const double part = dt / (double)count;
    HEXP_SCOPED hexp_level *latest = NULL;
    for (size_t left = count; left-- > 0;) {
        HEXP_SCOPED hexp_level *level = NULL;
        HEXP_TRY(take(problem->work, pool, t - (double)left * part, &level));
        HEXP_TRY(take_substep(problem, scheme, pool, latest ? &latest : history, part, level));
        hexp_pool_give(pool, latest);
        latest = hexp_retain(level);
    }
    *next = hexp_retain(latest);
    return HEXP_OK;
}

hexp_status hexp_advance(hexp_problem *problem, const hexp_scheme *scheme, hexp_level_pool *pool,
                         hexp_level *const *history, double t, double dt, size_t substeps,
                         hexp_level **next) {
    const size_t count = scheme->kind == HEXP_RANNACHER ? 2 * substeps : substeps;
    const size_t size = problem->work->system->layout.size;
    double *multiplier = problem->work->multiplier;
    /* A step that fails between its substeps must leave no trace. */
    HEXP_SCOPED const double *saved = NULL;
    if (multiplier && count > 1)
        HEXP_ALLOCATED(saved = hexp_copy(NULL, multiplier, size, sizeof *saved));
    const hexp_status status = take_substeps(problem, scheme, pool, history, t, dt, count, next);
    if (status != HEXP_OK && saved)
        memcpy(multiplier, saved, size * sizeof *saved);
    return status;
}
