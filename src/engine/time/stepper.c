/* The course of a run: which step comes next, and the history of the levels that were kept. */
#include "engine/time/stepper.h"

#include "engine/base/machine.h"
#include "engine/base/memory.h"
#include "engine/time/events.h"

#include <math.h>
#include <string.h>

/* The one-step scheme that makes the first levels of a run, and those after each event. */
typedef struct start {
    const hexp_scheme *scheme;
    size_t steps, substeps;
} start;

struct hexp_stepper {
    hexp_problem *problem;
    const hexp_scheme *scheme;
    start start;
    size_t steps, taken;
    size_t since_start; /* steps since the beginning, or the latest event */
    size_t events_passed;
    int levels;
    hexp_level *history[HEXP_MAX_K]; /* the newest first */
    double seconds;
    bool busy;
};

static void keep_levels(hexp_stepper *stepper, int count) {
    while (stepper->levels > count)
        hexp_release(stepper->history[--stepper->levels]);
}

static void push_level(hexp_stepper *stepper, hexp_level *level) {
    keep_levels(stepper, stepper->scheme->k - 1);
    if (stepper->levels > 0)
        hexp_level_set_multipliers(stepper->history[0], NULL);
    memmove(stepper->history + 1, stepper->history,
            (size_t)stepper->levels++ * sizeof(hexp_level *));
    stepper->history[0] = hexp_retain(level);
}

static void finalize(void *object) {
    hexp_stepper *stepper = object;
    keep_levels(stepper, 0);
    hexp_release(stepper->problem);
}

/* A rough count, to refuse at once a run that cannot fit. */
static hexp_status require_memory(const hexp_system *system, const hexp_scheme *scheme) {
    double values = 0;
    for (int i = 0; i < system->components; i++) {
        double arrays_per_level = 1;
        for (int j = 0; j <= system->parts; j++)
            arrays_per_level += system->part[j].has_terms || system->part[j].source[i].count > 0;
        values += arrays_per_level * (double)system->domain[i]->layout.size;
    }
    return hexp_memory_require((scheme->k + scheme->stages + 1) * values * sizeof(double), 0,
                               "the stepper");
}

static hexp_status choose_start(hexp_stepper *stepper, const hexp_stepper_config *config) {
    const size_t k = (size_t)config->scheme->k, fewest = k > 1 ? k - 1 : 1;
    HEXP_SCOPED hexp_scheme *scheme = hexp_retain(config->start);
    if (!scheme && k > 1)
        HEXP_TRY(k == 2 ? hexp_scheme_douglas(1, &scheme) : hexp_scheme_mcs(1.0 / 3, &scheme));
    if (!scheme)
        return HEXP_OK;
    HEXP_REQUIRE(scheme->k == 1, "'start' must be a one-step scheme, but this one has k = %d",
                 scheme->k);
    HEXP_REQUIRE(scheme->kind != HEXP_EXACT || stepper->problem->work->system->component[0].exact,
                 "the start 'exact' needs a problem with an 'exact' solution");
    HEXP_REQUIRE(config->start_substeps <= HEXP_MAX_STEPS, "'substeps' must be at most %d, got %zu",
                 HEXP_MAX_STEPS, config->start_substeps);
    stepper->start = (start){.scheme = scheme,
                             .steps = config->start_steps > fewest ? config->start_steps : fewest,
                             .substeps = config->start_substeps > 0 ? config->start_substeps : 1};
    return hexp_keep(stepper, scheme);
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

static hexp_status push_initial_level(hexp_stepper *stepper) {
    hexp_work *work = stepper->problem->work;
    HEXP_SCOPED hexp_level *initial = NULL;
    work->span = hexp_span_after_events(work->system, 0);
    HEXP_TRY(hexp_problem_initial_level(stepper->problem, &initial));
    for (int i = 0; i < initial->components; i++) {
        if (!work->system->component[i].obstacle)
            continue;
        HEXP_TRY(hexp_array_take(work->scratch[i]->pool, &initial->multiplier[i]));
        memset(initial->multiplier[i]->values, 0,
               work->system->domain[i]->layout.size * sizeof(double));
    }
    push_level(stepper, initial);
    return HEXP_OK;
}

hexp_status hexp_stepper_new(const hexp_stepper_config *config, hexp_stepper **stepper) {
    HEXP_REQUIRE(config->problem && config->scheme, "a stepper needs a problem and a scheme");
    HEXP_REQUIRE(config->steps >= 1 && config->steps <= HEXP_MAX_STEPS,
                 "'steps' must be from 1 to %d, got %zu", HEXP_MAX_STEPS, config->steps);
    HEXP_SCOPED hexp_stepper *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    hexp_on_release(made, finalize);
    made->scheme = config->scheme;
    made->steps = config->steps;
    HEXP_TRY(hexp_keep(made, config->scheme));
    HEXP_TRY(hexp_problem_for_run(config->problem, config->solver, &made->problem));
    HEXP_TRY(require_memory(made->problem->work->system, config->scheme));
    HEXP_TRY(choose_start(made, config));
    HEXP_TRY(check_events(made));
    HEXP_TRY(push_initial_level(made));
    *stepper = hexp_retain(made);
    return HEXP_OK;
}

static size_t events_after_next_step(const hexp_stepper *stepper) {
    size_t passed = stepper->events_passed;
    while (passed < stepper->problem->work->system->events.count &&
           round(step_of_event(stepper, passed)) == (double)(stepper->taken + 1))
        passed++;
    return passed;
}

/* Once the last start is over, only the scheme's own factorisations are of use. */
static void tidy_after_start(const hexp_stepper *stepper, double dt) {
    const hexp_scheme *scheme = stepper->scheme;
    double c[HEXP_MAX_PARTS + 1];
    for (int j = 0; j <= stepper->problem->parts; j++)
        c[j] = scheme->stages > 0 ? hexp_stage_weights(scheme->stage, j)->theta * dt : NAN;
    hexp_work_tidy(stepper->problem->work, c);
}

/* A step and the events at its end are kept together, or not at all. */
static hexp_status take_step(hexp_stepper *stepper) {
    hexp_work *work = stepper->problem->work;
    const double T = stepper->problem->T;
    const size_t events_passed = events_after_next_step(stepper);
    const bool starting = stepper->since_start < stepper->start.steps;
    const bool ends_in_event = events_passed > stepper->events_passed;
    const hexp_step step = {.scheme = starting ? stepper->start.scheme : stepper->scheme,
                            .history = stepper->history,
                            .t = T * ((double)(stepper->taken + 1) / (double)stepper->steps),
                            .dt = T / (double)stepper->steps,
                            .substeps = starting ? stepper->start.substeps : 1,
                            .certain = !ends_in_event};
    HEXP_SCOPED hexp_level *next = NULL;
    work->span = hexp_span_after_events(work->system, stepper->events_passed);
    HEXP_TRY(hexp_step_attempt(stepper->problem, &step, &next));
    for (size_t event = stepper->events_passed; event < events_passed; event++) {
        HEXP_SCOPED const hexp_level *before = next;
        next = NULL;
        HEXP_TRY(hexp_event_apply(work, event, before, &next));
    }
    if (ends_in_event)
        keep_levels(stepper, 0);
    push_level(stepper, next);
    stepper->taken++;
    stepper->since_start = ends_in_event ? 0 : stepper->since_start + 1;
    stepper->events_passed = events_passed;
    if (starting && stepper->since_start == stepper->start.steps &&
        events_passed == work->system->events.count)
        tidy_after_start(stepper, step.dt);
    return HEXP_OK;
}

hexp_status hexp_stepper_step(hexp_stepper *stepper, size_t count) {
    HEXP_REQUIRE(!stepper->busy, "a stepper cannot be stepped from within its own step");
    HEXP_REQUIRE(count <= stepper->steps - stepper->taken,
                 "cannot take %zu more steps: %zu of the %zu up to T are left", count,
                 stepper->steps - stepper->taken, stepper->steps);
    const double began = hexp_machine_seconds();
    stepper->busy = true;
    hexp_status status = HEXP_OK;
    for (size_t m = 0; m < count && status == HEXP_OK; m++)
        status = take_step(stepper);
    stepper->busy = false;
    if (stepper->taken == stepper->steps) { /* only the solution is of use from here on */
        keep_levels(stepper, 1);
        hexp_work_clear(stepper->problem->work);
    }
    stepper->seconds += hexp_machine_seconds() - began;
    return status;
}

double hexp_stepper_time(const hexp_stepper *stepper) {
    return stepper->history[0]->t;
}

hexp_status hexp_stepper_solution(const hexp_stepper *stepper, hexp_field **solution) {
    return hexp_level_to_fields(stepper->history[0], solution);
}

hexp_stepper_stats hexp_stepper_get_stats(const hexp_stepper *stepper) {
    return (hexp_stepper_stats){.components = stepper->problem->components,
                                .steps = stepper->taken,
                                .steps_left = stepper->steps - stepper->taken,
                                .counts = stepper->problem->work->counts,
                                .seconds = stepper->seconds};
}

void hexp_stepper_release(const hexp_stepper *stepper) {
    hexp_release(stepper);
}
