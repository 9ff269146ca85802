#include "engine/time/local_error.h"

#include "engine/base/memory.h"
#include "engine/space/arithmetic.h"
#include "engine/space/data.h"
#include "engine/time/correction.h"
#include "engine/time/events.h"
#include "engine/time/step.h"

#include <math.h>

/* Times that differ by less than this share of a step count as the same. */
static const double ROUNDING = 1e-9;

static size_t events_up_to(const hexp_events *events, double t) {
    size_t count = 0;
    while (count < events->count && events->times[count] <= t)
        count++;
    return count;
}

/* Levels that touch an event see the data of their own side of it, as those of a run do. */
static void choose_span(hexp_work *work, int k, double t, double dt, bool *crosses_event) {
    const hexp_events *events = &work->system->events;
    const size_t passed = events_up_to(events, t - (k - ROUNDING) * dt);
    *crosses_event = events_up_to(events, t - ROUNDING * dt) > passed;
    if (*crosses_event)
        return;
    work->span = hexp_span_after_events(work->system, passed);
    if (passed == events->count) /* a study may look past T */
        work->span.to = INFINITY;
}

hexp_status hexp_local_error(const hexp_problem *problem, const hexp_scheme *scheme, double t,
                             double dt, bool boundary_correction, hexp_field **error,
                             bool *crosses_event) {
    HEXP_SCOPED hexp_problem *run = NULL;
    HEXP_TRY(hexp_problem_for_run(problem, HEXP_SOLVER_SIMD, &run));
    HEXP_TRY(hexp_scheme_require_parts(scheme, run->parts));
    HEXP_REQUIRE(!hexp_system_has_obstacle(run->work->system),
                 "a problem with an obstacle has no local error: its multiplier is not known");
    choose_span(run->work, scheme->k, t, dt, crosses_event);
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_level *history[HEXP_MAX_K] = {NULL};
    for (int back = scheme->k; back >= 1; back--) {
        HEXP_SCOPED hexp_level *level = NULL;
        HEXP_TRY(hexp_problem_exact_level(run, t - back * dt, &level));
        HEXP_TRY(hexp_keep(scope, level));
        history[back - 1] = level;
    }
    if (boundary_correction)
        HEXP_TRY(hexp_correction_enable(run->work, scheme, history[0]));
    const hexp_step step = {.scheme = scheme, .history = history, .t = t, .dt = dt, .substeps = 1};
    HEXP_SCOPED hexp_level *next = NULL;
    hexp_arguments computed;
    const hexp_field *difference[HEXP_MAX_COMPONENTS];
    hexp_field *exact[HEXP_MAX_COMPONENTS];
    HEXP_TRY(hexp_step_attempt(run, &step, &next));
    HEXP_TRY(hexp_level_show(scope, next, NULL, computed));
    HEXP_TRY(hexp_problem_exact(run, t, exact));
    HEXP_TRY(hexp_fields_keep(scope, exact, run->components));
    hexp_algebra algebra = {.owner = scope, .grid = run->grid};
    for (int i = 0; i < run->components; i++)
        difference[i] = hexp_binary(&algebra, exact[i], HEXP_SUBTRACT, computed[i]);
    HEXP_TRY(algebra.status);
    for (int i = 0; i < run->components; i++)
        error[i] = hexp_retain(difference[i]);
    return HEXP_OK;
}
