/* The course of a run: its start, its history of levels, and its events. */
#include "engine/time/stepper.h"

#include "engine/base/machine.h"
#include "engine/base/memory.h"
#include "engine/system/data.h"
#include "engine/time/advance.h"

#include <math.h>
#include <string.h>

struct hexp_stepper {
    hexp_problem *problem;
    const hexp_scheme *scheme, *start;
    size_t steps, start_steps, start_substeps;
    size_t taken, since_start, next_event;
    int levels;
    hexp_level *history[HEXP_MAX_K]; /* the newest first */
    hexp_level_pool pool;
    double seconds;
    bool busy;
};

static void keep_levels(hexp_stepper *stepper, int count) {
    while (stepper->levels > count)
        hexp_pool_give(&stepper->pool, stepper->history[--stepper->levels]);
}

static void push_level(hexp_stepper *stepper, hexp_level *level) {
    keep_levels(stepper, stepper->scheme->k - 1);
    memmove(stepper->history + 1, stepper->history,
            (size_t)stepper->levels++ * sizeof(hexp_level *));
    stepper->history[0] = level;
}

static void finalize(void *object) {
    hexp_stepper *stepper = object;
    keep_levels(stepper, 0);
    hexp_pool_empty(&stepper->pool);
    hexp_release(stepper->problem);
}

static hexp_status new_stepper(const hexp_problem *problem, const hexp_scheme *scheme,
                               hexp_solver_kind solver, hexp_stepper **stepper) {
    HEXP_TRY(hexp_problem_require_system(problem));
    const hexp_system *system = problem->work->system;
    const double arrays =
        (scheme->k + scheme->stages + 1) * (hexp_system_is_forced(system) ? 2 : 1);
    HEXP_TRY(hexp_memory_require(arrays * (double)system->layout.size * sizeof(double), 0,
                                 "the stepper"));
    HEXP_SCOPED hexp_stepper *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    hexp_on_release(made, finalize);
    made->scheme = scheme;
    HEXP_TRY(hexp_keep(made, scheme));
    HEXP_TRY(hexp_problem_for_run(problem, solver, &made->problem));
    *stepper = hexp_retain(made);
    return HEXP_OK;
}

static hexp_status choose_start(hexp_stepper *stepper, const hexp_stepper_config *config) {
    const size_t k = (size_t)config->scheme->k, fewest = k > 1 ? k - 1 : 1;
    HEXP_SCOPED hexp_scheme *start = hexp_retain(config->start);
    if (!start && k > 1)
        HEXP_TRY(k == 2 ? hexp_scheme_douglas(1, &start) : hexp_scheme_mcs(1.0 / 3, &start));
    if (!start)
        return HEXP_OK;
    HEXP_REQUIRE(start->k == 1, "'start' must be a one-step scheme, but this one has k = %d",
                 start->k);
    HEXP_REQUIRE(start->kind != HEXP_EXACT || stepper->problem->work->system->exact,
                 "the start 'exact' needs a problem with an 'exact' solution");
    HEXP_REQUIRE(config->start_substeps <= HEXP_MAX_STEPS, "'substeps' must be at most %d, got %zu",
                 HEXP_MAX_STEPS, config->start_substeps);
    stepper->start = start;
    stepper->start_steps = config->start_steps > fewest ? config->start_steps : fewest;
    stepper->start_substeps = config->start_substeps > 0 ? config->start_substeps : 1;
    return hexp_keep(stepper, start);
}

static double step_of_event(const hexp_stepper *stepper, size_t event) {
    return stepper->problem->work->system->events.times[event] / stepper->problem->T *
           (double)stepper->steps;
}

static hexp_status check_events(const hexp_stepper *stepper) {
    const hexp_events *events = &stepper->problem->work->system->events;
    for (size_t m = 0; m < events->count; m++) {
        const double step = step_of_event(stepper, m);
        HEXP_REQUIRE(fabs(step - round(step)) <= 1e-12 * step,
                     "the %s must fall on steps, but with 'steps' = %zu the one at t = %g falls at "
                     "step %.12g",
                     events->name, stepper->steps, events->times[m], step);
    }
    return HEXP_OK;
}

hexp_status hexp_stepper_new(const hexp_stepper_config *config, hexp_stepper **stepper) {
    HEXP_REQUIRE(config->problem && config->scheme, "a stepper needs a problem and a scheme");
    HEXP_REQUIRE(config->steps >= 1 && config->steps <= HEXP_MAX_STEPS,
                 "'steps' must be from 1 to %d, got %zu", HEXP_MAX_STEPS, config->steps);
    HEXP_SCOPED hexp_stepper *made = NULL;
    HEXP_TRY(new_stepper(config->problem, config->scheme, config->solver, &made));
    made->steps = config->steps;
    HEXP_TRY(choose_start(made, config));
    HEXP_TRY(check_events(made));
    hexp_workspace *work = made->problem->work;
    hexp_level *initial = NULL;
    HEXP_TRY(hexp_level_from_field(work, 0, work->system->initial, &initial));
    push_level(made, initial);
    *stepper = hexp_retain(made);
    return HEXP_OK;
}

/* An event that fails stays due, so that no step is ever taken past it. */
static hexp_status apply_due_events(hexp_stepper *stepper) {
    hexp_workspace *work = stepper->problem->work;
    const hexp_events *events = &work->system->events;
    while (stepper->next_event < events->count &&
           round(step_of_event(stepper, stepper->next_event)) == (double)stepper->taken) {
        hexp_level *level = stepper->history[0];
        HEXP_SCOPED hexp_field *before = NULL;
        HEXP_SCOPED hexp_field *after = NULL;
        HEXP_TRY(hexp_level_to_field(work, level, &before));
        HEXP_TRY(hexp_mapping_apply(&events->apply, level->t, before, "'apply'", &after));
        hexp_layout_gather(&work->system->layout, after, level->u);
        level->has_forcing = false;
        keep_levels(stepper, 1);
        stepper->since_start = 0;
        stepper->next_event++;
    }
    return HEXP_OK;
}

static hexp_status take_step(hexp_stepper *stepper) {
    hexp_workspace *work = stepper->problem->work;
    const double T = stepper->problem->T, dt = T / (double)stepper->steps;
    const double t = T * ((double)(stepper->taken + 1) / (double)stepper->steps);
    const bool starting = stepper->since_start < stepper->start_steps;
    hexp_level *next = NULL;
    HEXP_TRY(hexp_advance(stepper->problem, starting ? stepper->start : stepper->scheme,
                          &stepper->pool, stepper->history, t, dt,
                          starting ? stepper->start_substeps : 1, &next));
    push_level(stepper, next);
    stepper->taken++;
    stepper->since_start++;
    if (stepper->since_start == stepper->start_steps &&
        stepper->next_event == work->system->events.count)
        hexp_workspace_keep_solvers(work, stepper->scheme->stage[0].theta * dt);
    return apply_due_events(stepper);
}

hexp_status hexp_stepper_step(hexp_stepper *stepper, size_t count) {
    HEXP_REQUIRE(!stepper->busy, "a stepper cannot be stepped from within its own step");
    HEXP_REQUIRE(count <= stepper->steps - stepper->taken,
                 "cannot take %zu more steps: %zu of the %zu up to T are left", count,
                 stepper->steps - stepper->taken, stepper->steps);
    const double began = hexp_machine_seconds();
    stepper->busy = true;
    hexp_status status = apply_due_events(stepper);
    for (size_t m = 0; m < count && status == HEXP_OK; m++)
        status = take_step(stepper);
    stepper->busy = false;
    if (stepper->taken == stepper->steps) { /* only the solution is of use from here on */
        keep_levels(stepper, 1);
        hexp_pool_empty(&stepper->pool);
        hexp_workspace_keep_solvers(stepper->problem->work, NAN);
    }
    stepper->seconds += hexp_machine_seconds() - began;
    return status;
}

double hexp_stepper_time(const hexp_stepper *stepper) {
    return stepper->history[0]->t;
}

hexp_status hexp_stepper_solution(const hexp_stepper *stepper, hexp_field **solution) {
    return hexp_level_to_field(stepper->problem->work, stepper->history[0], solution);
}

hexp_stepper_stats hexp_stepper_get_stats(const hexp_stepper *stepper) {
    const hexp_workspace *work = stepper->problem->work;
    return (hexp_stepper_stats){.steps = stepper->taken,
                                .steps_left = stepper->steps - stepper->taken,
                                .solves = work->solves,
                                .factorizations = work->factorizations,
                                .seconds = stepper->seconds};
}

hexp_status hexp_local_error(const hexp_problem *problem, const hexp_scheme *scheme, double t,
                             double dt, hexp_field **error) {
    HEXP_SCOPED hexp_stepper *stepper = NULL;
    HEXP_TRY(new_stepper(problem, scheme, HEXP_SOLVER_SIMD, &stepper));
    hexp_workspace *work = stepper->problem->work;
    HEXP_REQUIRE(!work->system->obstacle,
                 "a problem with an obstacle has no local error: its multiplier is not known");
    for (int back = scheme->k; back >= 1; back--) {
        HEXP_SCOPED hexp_field *exact = NULL;
        hexp_level *level = NULL;
        HEXP_TRY(hexp_problem_exact(problem, t - back * dt, &exact));
        HEXP_TRY(hexp_level_from_field(work, t - back * dt, exact, &level));
        push_level(stepper, level);
    }
    HEXP_SCOPED hexp_level *next = NULL;
    HEXP_SCOPED hexp_field *computed = NULL;
    HEXP_SCOPED hexp_field *exact = NULL;
    HEXP_TRY(
        hexp_advance(stepper->problem, scheme, &stepper->pool, stepper->history, t, dt, 1, &next));
    HEXP_TRY(hexp_level_to_field(work, next, &computed));
    HEXP_TRY(hexp_problem_exact(problem, t, &exact));
    return hexp_field_combine(HEXP_SUBTRACT, exact, computed, error);
}

void hexp_stepper_release(const hexp_stepper *stepper) {
    hexp_release(stepper);
}
