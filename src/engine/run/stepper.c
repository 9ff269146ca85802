/* A run: taking one step after another, and passing the events between them. */
#include "engine/run/stepper.h"

#include "engine/base/machine.h"
#include "engine/base/memory.h"
#include "engine/run/adaptive.h"
#include "engine/time/correction.h"
#include "engine/time/events.h"
#include "engine/time/obstacle.h"

#include <string.h>

/* A number of steps that no run reaches. */
static const size_t NEVER = (size_t)HEXP_MAX_STEPS + 1;

struct hexp_stepper {
    hexp_method method;
    hexp_adaptive *adaptive; /* or NULL, and it follows the course */
    hexp_course course;      /* all zero with a tolerance */
    hexp_history history;
    size_t taken; /* steps, since t = 0 */
    size_t events_passed;
    double seconds; /* spent in steps */
    bool busy;      /* within a step, whose callbacks must not take another */
};

static void finalize(void *object) {
    hexp_history_keep(&((hexp_stepper *)object)->history, 0);
}

/* A rough count, to refuse at once a run that cannot fit. */
static hexp_status require_memory(const hexp_system *system, int levels) {
    double values = 0;
    for (int i = 0; i < system->components; i++) {
        double arrays_per_level = 1;
        for (int j = 0; j <= system->parts; j++)
            if (system->part[j].has_terms || system->part[j].source[i].count > 0)
                arrays_per_level++;
        values += arrays_per_level * (double)system->domain[i]->layout.size;
    }
    return hexp_memory_require(levels * values * sizeof(double), 0, "the stepper");
}

static hexp_status push_initial_level(hexp_stepper *stepper) {
    hexp_work *work = stepper->method.problem->work;
    HEXP_SCOPED hexp_level *initial = NULL;
    work->span = hexp_span_after_events(work->system, 0);
    HEXP_TRY(hexp_problem_initial_level(stepper->method.problem, &initial));
    for (int i = 0; i < initial->components; i++) {
        if (!work->system->component[i].obstacle)
            continue;
        HEXP_TRY(hexp_array_take(work->scratch[i]->pool, &initial->multiplier[i]));
        memset(initial->multiplier[i]->values, 0,
               work->system->domain[i]->layout.size * sizeof(double));
    }
    hexp_history_restart(&stepper->history, initial);
    return HEXP_OK;
}

static hexp_status choose_steps(hexp_stepper *stepper, const hexp_stepper_config *config) {
    hexp_problem *problem = stepper->method.problem;
    const bool has_tolerance = config->tolerance.relative != 0 || config->tolerance.absolute != 0;
    const bool has_steps = config->steps > 0, has_times = config->times != NULL;
    const bool has_several =
        (has_steps && has_times) || (has_tolerance && (has_steps || has_times));
    HEXP_REQUIRE(!has_several, "give only one of 'steps', 'times' and 'tolerance'");
    problem->work->sizes_vary = has_tolerance || has_times;
    if (!has_tolerance)
        return hexp_course_init(stepper, config, problem->work->system, &stepper->course);
    problem->can_retry = true;
    HEXP_ALLOCATED(stepper->adaptive = hexp_new(stepper, 1, sizeof *stepper->adaptive));
    HEXP_TRY(hexp_adaptive_init(&stepper->method, config->tolerance, &stepper->history,
                                stepper->adaptive));
    stepper->history.capacity = stepper->adaptive->levels;
    return HEXP_OK;
}

hexp_status hexp_stepper_new(const hexp_stepper_config *config, hexp_stepper **stepper) {
    HEXP_SCOPED hexp_stepper *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    hexp_on_release(made, finalize);
    HEXP_TRY(hexp_method_init(made, config, &made->method));
    made->history.capacity = config->scheme->k;
    HEXP_TRY(push_initial_level(made));
    if (config->obstacle_solver == HEXP_OBSTACLE_IMPLICIT)
        HEXP_TRY(hexp_obstacle_choose_parts(made->method.problem->work, config->scheme,
                                            made->history.level[0]));
    if (config->boundary_correction)
        HEXP_TRY(hexp_correction_enable(made->method.problem->work, config->scheme,
                                        made->history.level[0]));
    HEXP_TRY(choose_steps(made, config));
    HEXP_TRY(require_memory(made->method.problem->work->system,
                            made->history.capacity + config->scheme->stages + 1));
    *stepper = hexp_retain(made);
    return HEXP_OK;
}

/* Once the last start is over, only the scheme's own factorisations are of use. */
static void tidy_after_start(const hexp_method *method, double dt) {
    const hexp_scheme *scheme = method->scheme;
    double c[HEXP_MAX_PARTS + 1];
    for (int j = 0; j <= method->problem->parts; j++)
        c[j] = scheme->stages > 0 ? hexp_stage_weights(scheme->stage, j)->theta * dt : NAN;
    hexp_work_tidy(method->problem->work, c);
}

/* A step and the events at its end are kept together, or not at all. */
static hexp_status keep_step(hexp_stepper *stepper, hexp_level *next, double dt,
                             size_t events_passed) {
    const hexp_method *method = &stepper->method;
    hexp_work *work = method->problem->work;
    HEXP_SCOPED hexp_level *level = hexp_retain(next);
    for (size_t event = stepper->events_passed; event < events_passed; event++) {
        HEXP_SCOPED const hexp_level *before = level;
        level = NULL;
        HEXP_TRY(hexp_event_apply(work, event, before, &level));
    }
    if (events_passed > stepper->events_passed)
        hexp_history_restart(&stepper->history, level);
    else
        hexp_history_push(&stepper->history, level, dt);
    stepper->taken++;
    stepper->events_passed = events_passed;
    const bool ends_start = method->start && stepper->history.steps == method->start_steps;
    if (ends_start && events_passed == work->system->events.count)
        tidy_after_start(method, dt);
    return HEXP_OK;
}

static const hexp_events *events_of(const hexp_stepper *stepper) {
    return &stepper->method.problem->work->system->events;
}

static hexp_status take_given_step(hexp_stepper *stepper) {
    size_t passed = stepper->events_passed;
    while (passed < events_of(stepper)->count &&
           stepper->course.event_steps[passed] == stepper->taken + 1)
        passed++;
    const hexp_stride stride = hexp_course_stride(&stepper->course, stepper->taken);
    const bool certain = passed == stepper->events_passed;
    HEXP_SCOPED hexp_level *next = NULL;
    HEXP_TRY(hexp_method_attempt(&stepper->method, &stepper->history, stride, certain, &next));
    return keep_step(stepper, next, stride.dt, passed);
}

/* Where a run with a tolerance stops for an event, or for T after the last. */
static double time_of_stop(const hexp_stepper *stepper, size_t event) {
    const hexp_events *events = events_of(stepper);
    const double T = stepper->method.problem->T;
    if (event >= events->count || hexp_same_time(events->times[event], T))
        return T;
    return events->times[event];
}

static hexp_status take_adaptive_step(hexp_stepper *stepper, double goal) {
    HEXP_REQUIRE(stepper->taken < HEXP_MAX_STEPS, "the 'tolerance' needs more than %d steps",
                 HEXP_MAX_STEPS);
    size_t passed = stepper->events_passed;
    const double stop = time_of_stop(stepper, passed);
    hexp_adaptive adaptive = *stepper->adaptive;
    adaptive.goal = goal;
    hexp_stride stride;
    HEXP_SCOPED hexp_level *next = NULL;
    HEXP_TRY(hexp_adaptive_step(&adaptive, &stepper->method, &stepper->history, fmin(goal, stop),
                                &stride, &next));
    while (stride.t == stop && passed < events_of(stepper)->count &&
           hexp_same_time(time_of_stop(stepper, passed), stop))
        passed++;
    HEXP_TRY(keep_step(stepper, next, stride.dt, passed));
    *stepper->adaptive = adaptive;
    return HEXP_OK;
}

hexp_status hexp_goal_after_steps(const hexp_stepper *stepper, size_t count, hexp_goal *goal) {
    const size_t all = stepper->course.steps;
    const double T = stepper->method.problem->T;
    if (stepper->adaptive)
        HEXP_REQUIRE(count == 0 || hexp_stepper_time(stepper) < T,
                     "cannot take more steps: the run has reached T = %g", T);
    else
        HEXP_REQUIRE(count <= all - stepper->taken,
                     "cannot take %zu more steps: %zu of the %zu up to T are left", count,
                     all - stepper->taken, all);
    *goal = (hexp_goal){.steps = count < NEVER - stepper->taken ? stepper->taken + count : NEVER,
                        .t = T};
    return HEXP_OK;
}

/* A time that is a stop, or the present one, but for rounding counts as that. */
static double nearest_stop(const hexp_stepper *stepper, double t) {
    for (size_t event = stepper->events_passed; event <= events_of(stepper)->count; event++) {
        const double stop = time_of_stop(stepper, event);
        if (hexp_same_time(t, stop))
            return stop;
        if (stop > t)
            break;
    }
    return hexp_same_time(t, hexp_stepper_time(stepper)) ? hexp_stepper_time(stepper) : t;
}

hexp_status hexp_goal_at_time(const hexp_stepper *stepper, double t, hexp_goal *goal) {
    const hexp_course *course = &stepper->course;
    const double now = hexp_stepper_time(stepper), T = stepper->method.problem->T;
    const bool is_ahead = t >= now || hexp_same_time(t, now);
    const bool is_within_run = t <= T || hexp_same_time(t, T);
    HEXP_REQUIRE(isfinite(t) && is_ahead && is_within_run,
                 "cannot advance to t = %.15g: it must lie from the present time, %.15g, up to "
                 "T = %.15g",
                 t, now, T);
    if (stepper->adaptive) {
        *goal = (hexp_goal){.steps = NEVER, .t = nearest_stop(stepper, t)};
        return HEXP_OK;
    }
    const size_t steps = hexp_course_steps_up_to(course, t);
    HEXP_REQUIRE(hexp_same_time(t, hexp_course_time(course, steps)),
                 "cannot advance to t = %.15g: it falls within the step from %.15g to %.15g", t,
                 hexp_course_time(course, steps), hexp_course_time(course, steps + 1));
    *goal = (hexp_goal){.steps = steps, .t = T};
    return HEXP_OK;
}

bool hexp_stepper_has_reached(const hexp_stepper *stepper, hexp_goal goal) {
    return stepper->taken >= goal.steps || hexp_stepper_time(stepper) >= goal.t;
}

hexp_status hexp_stepper_run(hexp_stepper *stepper, hexp_goal goal, double seconds) {
    HEXP_REQUIRE(!stepper->busy, "a stepper cannot be stepped from within its own step");
    hexp_work *work = stepper->method.problem->work;
    const double began = hexp_machine_seconds();
    stepper->busy = true;
    hexp_status status = HEXP_OK;
    double spent = 0;
    while (status == HEXP_OK && spent <= seconds && !hexp_stepper_has_reached(stepper, goal)) {
        work->span = hexp_span_after_events(work->system, stepper->events_passed);
        status = stepper->adaptive ? take_adaptive_step(stepper, goal.t) : take_given_step(stepper);
        spent = hexp_machine_seconds() - began;
    }
    stepper->busy = false;
    stepper->seconds += spent;
    if (hexp_stepper_time(stepper) == stepper->method.problem->T) {
        hexp_history_keep(&stepper->history, 1); /* only the solution is of use from here on */
        hexp_work_clear(work);
    }
    return status;
}

hexp_status hexp_stepper_step(hexp_stepper *stepper, size_t count) {
    hexp_goal goal;
    HEXP_TRY(hexp_goal_after_steps(stepper, count, &goal));
    return hexp_stepper_run(stepper, goal, INFINITY);
}

hexp_status hexp_stepper_advance(hexp_stepper *stepper, double t) {
    hexp_goal goal;
    HEXP_TRY(hexp_goal_at_time(stepper, t, &goal));
    return hexp_stepper_run(stepper, goal, INFINITY);
}

double hexp_stepper_time(const hexp_stepper *stepper) {
    return stepper->history.level[0]->t;
}

hexp_status hexp_stepper_solution(const hexp_stepper *stepper, hexp_field **solution) {
    return hexp_level_to_fields(stepper->history.level[0], solution);
}

hexp_stepper_stats hexp_stepper_get_stats(const hexp_stepper *stepper) {
    return (hexp_stepper_stats){.components = stepper->method.problem->components,
                                .steps = stepper->taken,
                                .all_steps = stepper->course.steps,
                                .counts = stepper->method.problem->work->counts,
                                .seconds = stepper->seconds};
}

const hexp_method *hexp_stepper_method(const hexp_stepper *stepper) {
    return &stepper->method;
}

hexp_status hexp_stepper_parasite_growth(const hexp_stepper *stepper, hexp_growth *most) {
    return hexp_parasite_growth(&stepper->method, &stepper->course, most);
}

void hexp_stepper_release(const hexp_stepper *stepper) {
    hexp_release(stepper);
}
