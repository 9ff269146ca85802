#include "engine/time/script.h"

#include "engine/base/memory.h"
#include "engine/space/data.h"
#include "engine/time/replay.h"

#include <string.h>

/* The relative amount by which the weights of a consistent step may miss. */
static const double ROUNDING = 1e-9;

/* A script adds t and dt itself, and may evaluate its own data there. So rounding must take neither
 * t nor the sum out of the span. It is t that gives way, because another dt costs
 * a factorisation. */
static void fit_into_span(hexp_span span, double *t, double *dt) {
    const double earliest = *t >= 0 ? fmax(span.from, 0) : span.from;
    *t = fmax(fmin(*t, span.to - *dt), earliest);
    while (*t > earliest && *t + *dt > span.to)
        *t = fmax(earliest, *t - (span.to - nextafter(span.to, 0)));
    if (*t + *dt > span.to)
        *dt = span.to - *t;
    while (*t + *dt > span.to)
        *dt = nextafter(*dt, 0);
}

/* The weight with which one part, or the origin itself, enters the recipe. in_level[l] is that with
 * which it enters the recorded level l. */
static double total_weight(const hexp_recipe *recipe, int part, const double *in_level) {
    double total = 0;
    for (const hexp_recipe_term *term = recipe->terms; term < recipe->terms + recipe->count; term++)
        if (term->part == HEXP_ITSELF)
            total += term->weight * in_level[term->level];
        else if (term->part == part)
            total += term->weight;
    return total;
}

static bool has_weight(const hexp_recording *recording, const hexp_recipe *result, int part,
                       double wanted) {
    const double in_origin = part == HEXP_ITSELF ? 1 : 0;
    double in_level[HEXP_MAX_LEVELS] = {in_origin};
    for (int index = 1; index < recording->count; index++) {
        const hexp_recorded_level *level = &recording->level[index];
        in_level[index] =
            total_weight(&level->right_side, part, in_level) + (level->part == part ? level->c : 0);
    }
    return fabs(total_weight(result, part, in_level) - wanted) <= ROUNDING * wanted;
}

/* A consistent step is u + dt (F_0 + ... + F_s), to first order. That is seen on the step itself,
 * since a script that keeps state must not be run on anything else. `result` may be NULL. */
static void look_for_flaw(hexp_problem *problem, const hexp_scheme *scheme,
                          const hexp_recording *recording, const hexp_recipe *result, double dt) {
    if (problem->flaw.scheme || problem->last_examined == scheme)
        return;
    problem->last_examined = scheme;
    if (result && !has_weight(recording, result, HEXP_ITSELF, 1))
        problem->flaw = (hexp_flaw){.scheme = scheme, .part = HEXP_ITSELF};
    for (int j = problem->parts; j >= 0; j--) {
        const bool is_left_out = !problem->parts_used[j];
        if (hexp_work_has_part(problem->work, j) &&
            (is_left_out || (result && !has_weight(recording, result, j, dt))))
            problem->flaw = (hexp_flaw){.scheme = scheme, .part = j, .is_left_out = is_left_out};
    }
}

/* Calls the script with promises, or with true fields if it is to run as written. The owner keeps
 * the fields of the result. */
static hexp_status call_script(void *owner, const hexp_step *step, hexp_recording *recording,
                               bool as_written, hexp_field **result) {
    hexp_problem *problem = recording->problem;
    hexp_arguments u = {NULL};
    if (as_written) {
        HEXP_TRY(hexp_level_show(owner, recording->origin, NULL, u));
    } else {
        HEXP_TRY(hexp_recording_promise_origin(recording, (hexp_field **)u));
        HEXP_TRY(hexp_fields_keep(owner, (hexp_field **)u, problem->components));
    }
    double t = recording->origin->t, dt = step->dt;
    fit_into_span(problem->work->span, &t, &dt);
    memset(problem->parts_used, 0, sizeof problem->parts_used);
    problem->origin = recording->origin;
    problem->outcome = recording->outcome;
    problem->recording = recording;
    const hexp_status status = step->scheme->step(step->scheme->context, problem, t, dt, u, result);
    problem->origin = problem->outcome = NULL;
    problem->recording = NULL;
    const hexp_status kept = hexp_fields_keep(owner, result, problem->components);
    HEXP_TRY(status);
    HEXP_TRY(kept);
    for (int i = 0; i < problem->components; i++)
        HEXP_TRY(hexp_data_check_result(result[i], problem->grid, "'step'"));
    look_for_flaw(problem, step->scheme, recording,
                  hexp_recording_recipe(recording, (const hexp_field *const *)result), dt);
    return HEXP_OK;
}

/* With an implicit obstacle it cannot, since stages hand on the multipliers in another way than a
 * script's F and correct do. */
static bool can_replay(const hexp_recording *recording) {
    for (int i = 0; i < recording->problem->components; i++)
        if (recording->problem->work->obstacle_part[i] > 0)
            return false;
    return !recording->values_were_needed;
}

static hexp_status attempt(hexp_problem *problem, const hexp_step *step, bool as_written,
                           bool *was_replayed, hexp_level **next) {
    hexp_field *result[HEXP_MAX_COMPONENTS] = {NULL};
    const hexp_field *values[HEXP_MAX_COMPONENTS];
    HEXP_SCOPED hexp_level *outcome = NULL;
    HEXP_SCOPED hexp_recording *recording = NULL;
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    HEXP_TRY(hexp_level_new(problem->work, step->t, &outcome));
    HEXP_TRY(hexp_recording_new(problem, step->history[0], outcome, &recording));
    HEXP_TRY(call_script(scope, step, recording, as_written, result));
    const hexp_recipe *recipe = hexp_recording_recipe(recording, (const hexp_field *const *)result);
    int level = HEXP_NO_LEVEL;
    if (recipe && can_replay(recording))
        HEXP_TRY(hexp_recording_level(recording, recipe, step->t, &level));
    const bool is_origin = level == 0;
    *was_replayed = level != HEXP_NO_LEVEL && !is_origin;
    if (*was_replayed)
        return hexp_replay(recording, level, next);
    for (int i = 0; i < problem->components; i++)
        HEXP_TRY(hexp_promise_keep(result[i], &values[i]));
    HEXP_TRY(hexp_level_from_fields(problem->work, step->t, values, next));
    hexp_level_take_multipliers(*next, outcome);
    return HEXP_OK;
}

hexp_status hexp_script_step(hexp_problem *problem, const hexp_step *step, hexp_level **next) {
    bool was_replayed = false;
    const hexp_status status =
        attempt(problem, step, problem->runs_as_written, &was_replayed, next);
    /* A solve that fails must do so at its line of the script, which may even catch that. */
    if (was_replayed && !problem->can_retry && (status == HEXP_SINGULAR || status == HEXP_INVALID))
        return attempt(problem, step, true, &was_replayed, next);
    return status;
}
