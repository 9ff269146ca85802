#include "engine/run/method.h"

#include "engine/analysis/order.h"
#include "engine/base/memory.h"
#include "engine/time/extrapolation.h"
#include "engine/time/pair.h"

enum {
    ORDER_AFTER_MCS = 3, /* the highest that a run can show after a plain start with MCS */
    /* Extrapolation serves no order above this: its weights grow, and no pair beyond it is
     * zero-stable and of use. */
    HIGHEST_ORDER = 8
};

static hexp_status default_start(hexp_method *method, hexp_scheme **start) {
    const hexp_order_config setting = {.parts = method->problem->parts,
                                       .has_explicit =
                                           hexp_work_has_part(method->problem->work, 0)};
    int order = 0;
    if (method->scheme->pair)
        HEXP_TRY(hexp_scheme_order(method->scheme, setting, &order));
    /* One run more than the order needs keeps the start's error out of sight. */
    if (order > ORDER_AFTER_MCS)
        method->start_runs = (order < HIGHEST_ORDER ? order : HIGHEST_ORDER) - 1;
    const bool douglas_suffices = method->scheme->k == 2 && order <= ORDER_AFTER_MCS;
    return douglas_suffices ? hexp_scheme_douglas(1, start) : hexp_scheme_mcs(1.0 / 3, start);
}

static hexp_status choose_start(void *owner, const hexp_stepper_config *config,
                                hexp_method *method) {
    const size_t k = (size_t)config->scheme->k, fewest = k > 1 ? k - 1 : 1;
    HEXP_SCOPED hexp_scheme *scheme = hexp_retain(config->start);
    if (!scheme && k > 1)
        HEXP_TRY(default_start(method, &scheme));
    if (!scheme)
        return HEXP_OK;
    HEXP_TRY(hexp_scheme_require_parts(scheme, method->problem->parts));
    HEXP_REQUIRE(scheme->k == 1, "'start' must be a one-step scheme, but this one has k = %d",
                 scheme->k);
    HEXP_REQUIRE(scheme->kind != HEXP_EXACT || method->problem->work->system->component[0].exact,
                 "the start 'exact' needs a problem with an 'exact' solution");
    HEXP_REQUIRE(config->start_substeps <= HEXP_MAX_STEPS, "'substeps' must be at most %d, got %zu",
                 HEXP_MAX_STEPS, config->start_substeps);
    method->start = scheme;
    method->start_steps = config->start_steps > fewest ? config->start_steps : fewest;
    method->start_substeps = config->start_substeps > 0 ? config->start_substeps : 1;
    return hexp_keep(owner, scheme);
}

hexp_status hexp_method_init(void *owner, const hexp_stepper_config *config, hexp_method *method) {
    HEXP_REQUIRE(config->problem && config->scheme, "a stepper needs a problem and a scheme");
    HEXP_SCOPED hexp_problem *problem = NULL;
    HEXP_TRY(hexp_problem_for_run(config->problem, config->solver, &problem));
    HEXP_TRY(hexp_scheme_require_parts(config->scheme, problem->parts));
    HEXP_TRY(hexp_keep(owner, problem));
    HEXP_TRY(hexp_keep(owner, config->scheme));
    *method = (hexp_method){.problem = problem, .scheme = config->scheme};
    return choose_start(owner, config, method);
}

hexp_status hexp_method_attempt(const hexp_method *method, const hexp_history *history,
                                hexp_stride stride, bool certain, hexp_level **next) {
    hexp_step step = {.history = history->level,
                      .t = stride.t,
                      .dt = stride.dt,
                      .substeps = 1,
                      .certain = certain};
    hexp_pair_room room;
    if (history->steps < method->start_steps) {
        step.scheme = method->start;
        step.substeps = method->start_substeps;
        if (method->start_runs > 0)
            return hexp_step_extrapolate(method->problem, &step, method->start_runs, next);
    } else {
        HEXP_TRY(
            hexp_scheme_after_steps(method->scheme, stride.dt, history->dt, &room, &step.scheme));
    }
    return hexp_step_attempt(method->problem, &step, next);
}
