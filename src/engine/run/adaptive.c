#include "engine/run/adaptive.h"

#include "engine/base/memory.h"
#include "engine/run/estimate.h"
#include "engine/run/order_in_run.h"
#include "engine/run/parasite.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

enum {
    FEWEST_STEPS = 20, /* up to T; fewer might pass over what the data do between them */
    /* Between estimates in full, the error is taken to follow the roughness. While it does, the
     * steps from one to the next double. */
    SHORTEST_INTERVAL = 4,
    LONGEST_INTERVAL = 64,
    /* The order of the roughness is at least this. A first difference of u would go with the
     * explicit terms themselves, and not with their change. */
    LEAST_DIFFERENCE = 2,
    MOST_REJECTIONS = 40 /* in a row; they have shortened the step 1e12 times or more */
};

/* The first step changes the solution by about this many times the tolerance. It is cheaper to grow
 * from there than to be rejected. */
static const double FIRST_CHANGE = 10;
/* It is at most this share of T. */
static const double FIRST_SHARE = 1e-3;
/* It is at least this share of that most, and this many times the least size that t resolves. */
static const double LEAST_FIRST_FACTOR = 1e-12, FIRST_OVER_LEAST_SIZE = 16;
/* Within EARLY_SHARE of the way from a start to the goal, a step is allowed up to MOST_LENIENCY
 * times more. */
static const double EARLY_SHARE = 0.2, MOST_LENIENCY = 16;
/* Step n is allowed no more than BUDGET / n times the tolerance, or errors would pile up in a long
 * run. */
static const double BUDGET = 50;
/* The absolute tolerance counts as at most SEED_SHARE of the largest value so far, but as no less
 * than SMALLEST_SEED times what was asked for. */
static const double SEED_SHARE = 1e-3, SMALLEST_SEED = 1e-8;
/* However small the error has been beside the roughness, so much of it calls for a new estimate. */
static const double ALARMING_ROUGHNESS = 20;
/* An error that comes within this of what the roughness led one to expect has followed it. */
static const double NO_SURPRISE = 0.15;

/* A seed that lies below the absolute tolerance may yet grow into all of the solution. */
static void heed_small_solution(hexp_adaptive *adaptive, const hexp_level *level) {
    if (adaptive->accuracy.tolerance.absolute == adaptive->absolute)
        return;
    const double wanted =
        fmax(SEED_SHARE * hexp_level_size(level), adaptive->accuracy.tolerance.absolute);
    adaptive->accuracy.tolerance.absolute = fmin(wanted, adaptive->absolute);
}

/* On an easy problem FEWEST_STEPS would meet a whole range of tolerances, and the error would not
 * follow them. So below a loose tolerance, the usual limit of a step shrinks: the error of such a
 * step goes with the tolerance to the power `slope`. */
static double usual_limit(const hexp_adaptive *adaptive, double solution_size) {
    const double loose = 2e-3, slope = 0.9;
    const double from_absolute = solution_size > 0 ? adaptive->absolute / solution_size : 0;
    const double share = adaptive->accuracy.tolerance.relative + from_absolute;
    const double factor = share > 0 ? fmin(share / loose, 1) : 1;
    return adaptive->control.largest_size * pow(factor, slope / adaptive->accuracy.order);
}

/* A step at most doubles, and grows by less if the formulas take more than three levels. */
static double largest_ratio(int levels) {
    return levels <= 3 ? 2 : 1 + 2.0 / (levels - 1);
}

hexp_status hexp_adaptive_init(const hexp_method *method, hexp_tolerance tolerance,
                               const hexp_history *history, hexp_adaptive *adaptive) {
    const double sum = tolerance.relative + tolerance.absolute;
    HEXP_REQUIRE(tolerance.relative >= 0 && tolerance.absolute >= 0 && sum > 0 && isfinite(sum),
                 "the relative and the absolute 'tolerance' must be 0 or more, and not both 0; got "
                 "%g and %g",
                 tolerance.relative, tolerance.absolute);
    int order = 0;
    HEXP_TRY(hexp_order_in_run(method, history, &order));
    order = order < HEXP_MAX_K ? order : HEXP_MAX_K;
    /* The scheme takes k levels, and the estimate as many as the order. */
    const int k = method->scheme->k, levels = k > order ? k : order;
    /* Each level more doubles the sum of a difference's weights, and so its rounding error. */
    const double noise = ldexp(8 * DBL_EPSILON, levels);
    *adaptive =
        (hexp_adaptive){.accuracy = {.tolerance = tolerance, .order = order, .noise = noise},
                        .control = {.order = order,
                                    .largest_ratio = largest_ratio(levels),
                                    .largest_size = method->problem->T / FEWEST_STEPS},
                        .levels = levels > LEAST_DIFFERENCE ? levels : LEAST_DIFFERENCE};
    HEXP_TRY(hexp_parasite_calm_steps(method->scheme, adaptive->control.largest_ratio,
                                      &adaptive->control.calm_steps));
    const hexp_level *initial = history->level[0];
    adaptive->absolute = tolerance.absolute;
    adaptive->control.usual_limit = usual_limit(adaptive, hexp_level_size(initial));
    if (hexp_level_size(initial) > 0)
        adaptive->accuracy.tolerance.absolute *= SMALLEST_SEED;
    heed_small_solution(adaptive, initial);
    return hexp_allowance_between(&adaptive->accuracy, initial, initial, 1, 1,
                                  &adaptive->allowance);
}

/* A shorter step may mend a stage without a solution, or a coefficient that is not finite. */
static bool may_be_too_long(hexp_status status) {
    return status == HEXP_SINGULAR || status == HEXP_INVALID;
}

static hexp_status choose_first_size(hexp_adaptive *adaptive, const hexp_method *method,
                                     const hexp_history *history) {
    hexp_level *level = history->level[0];
    const hexp_trial at_rest = {.method = method,
                                .history = history,
                                .dt = FIRST_SHARE * method->problem->T,
                                .next = level,
                                .allowance = &adaptive->allowance};
    double change = 0;
    HEXP_TRY(hexp_allowance_between(&adaptive->accuracy, level, level, 1, 1, &adaptive->allowance));
    HEXP_TRY(hexp_estimate_distance_to_euler(&at_rest, &change));
    /* A purely relative tolerance allows a solution of size 0 no change at all. */
    const double factor = fmax(fmin(FIRST_CHANGE / change, 1), LEAST_FIRST_FACTOR);
    adaptive->control.wanted =
        fmax(factor * at_rest.dt, FIRST_OVER_LEAST_SIZE * hexp_control_least_size(level->t));
    adaptive->control.wait = 0;
    adaptive->began = level->t;
    adaptive->interval = SHORTEST_INTERVAL;
    return HEXP_OK;
}

static hexp_status measure_roughness(const hexp_adaptive *adaptive, const hexp_trial *trial,
                                     double *roughness) {
    const int of_scheme = adaptive->accuracy.order;
    const int order = of_scheme > LEAST_DIFFERENCE ? of_scheme : LEAST_DIFFERENCE;
    *roughness = NAN;
    return trial->history->count < order ? HEXP_OK
                                         : hexp_estimate_roughness(trial, order, roughness);
}

/* Rough data take many short steps at first, whose errors mostly die out with the roughness. */
static double leniency(const hexp_adaptive *adaptive, double t) {
    const double early = EARLY_SHARE * (adaptive->goal - adaptive->began);
    return fmin(fmax(early / (t - adaptive->began), 1), MOST_LENIENCY);
}

static hexp_status estimate_in_full(hexp_adaptive *adaptive, const hexp_trial *trial) {
    heed_small_solution(adaptive, trial->history->level[0]);
    const double most_share = fmin(BUDGET / (double)(adaptive->steps + 1), 1);
    HEXP_TRY(hexp_allowance_between(&adaptive->accuracy, trial->history->level[0], trial->next,
                                    leniency(adaptive, trial->next->t), most_share,
                                    &adaptive->allowance));
    HEXP_TRY(hexp_estimate_error(trial, &adaptive->error));
    if (trial->history->count == 1) {
        /* Two levels give the trapezoidal rule alone, which the scheme itself may be. */
        double distance = 0;
        HEXP_TRY(hexp_estimate_distance_to_euler(trial, &distance));
        adaptive->error = hexp_worse(adaptive->error, distance);
    }
    adaptive->steps_since = 0;
    return measure_roughness(adaptive, trial, &adaptive->roughness);
}

/* Whether the step is like the last one that was estimated in full. */
static bool is_routine(const hexp_adaptive *adaptive, const hexp_trial *trial) {
    const bool is_past_start = trial->history->steps > trial->method->start_steps;
    const bool has_roughness = adaptive->roughness >= 0;
    return is_past_start && has_roughness && trial->dt == trial->history->dt[0] &&
           adaptive->control.rejections == 0;
}

/* The roughness may be of another origin than the error, so it never changes the step's size: it
 * only calls for an estimate in full. */
static hexp_status estimate(hexp_adaptive *adaptive, const hexp_trial *trial, double *error) {
    double expected = NAN;
    if (is_routine(adaptive, trial)) {
        double roughness = 0;
        HEXP_TRY(measure_roughness(adaptive, trial, &roughness));
        const double error_per_roughness = adaptive->error / (adaptive->roughness + DBL_MIN);
        expected = roughness * fmax(error_per_roughness, 1 / ALARMING_ROUGHNESS);
    }
    if (++adaptive->steps_since < adaptive->interval &&
        hexp_control_keeps_size(&adaptive->control, trial->dt, expected)) {
        *error = expected;
        return HEXP_OK;
    }
    HEXP_TRY(estimate_in_full(adaptive, trial));
    if (adaptive->error > expected + NO_SURPRISE)
        adaptive->interval = SHORTEST_INTERVAL;
    else if (adaptive->interval < LONGEST_INTERVAL && !isnan(expected))
        adaptive->interval *= 2;
    *error = adaptive->error;
    return HEXP_OK;
}

/* The status and the error are those of the last attempt. */
static hexp_status fail_to_go_on(double t, hexp_status status, double error) {
    char cause[400] = "The solution may blow up there, or change faster than t can resolve; data "
                      "that jump need an event";
    if (status != HEXP_OK || !isfinite(error))
        (void)snprintf(cause, sizeof cause, "At the last attempt, %s",
                       status != HEXP_OK ? hexp_last_error()
                                         : "the solution or its rate was not finite");
    return HEXP_FAIL(HEXP_TOLERANCE, "the step size has shrunk to nothing at t = %.15g. %s", t,
                     cause);
}

hexp_status hexp_adaptive_step(hexp_adaptive *adaptive, const hexp_method *method,
                               const hexp_history *history, double stop, hexp_stride *stride,
                               hexp_level **next) {
    hexp_control *control = &adaptive->control;
    const double now = history->level[0]->t;
    if (history->steps == 0)
        HEXP_TRY(choose_first_size(adaptive, method, history));
    hexp_status status = HEXP_OK;
    double error = 0;
    while (control->wanted > hexp_control_least_size(now) &&
           control->rejections < MOST_REJECTIONS) {
        HEXP_SCOPED hexp_level *level = NULL;
        *stride = hexp_control_plan(control, history, stop);
        status = hexp_method_attempt(method, history, *stride, false, &level);
        const hexp_trial trial = {method, history, stride->dt, level, &adaptive->allowance};
        if (status == HEXP_OK)
            status = estimate(adaptive, &trial, &error);
        if (status != HEXP_OK && !may_be_too_long(status))
            return status;
        if (status == HEXP_OK && error <= 1) {
            hexp_control_accept(control, history, stride->dt, error);
            adaptive->steps++;
            *next = hexp_retain(level);
            return HEXP_OK;
        }
        hexp_control_reject(control, stride->dt, status == HEXP_OK ? error : NAN);
        method->problem->work->counts.rejected++;
    }
    return fail_to_go_on(now, status, error);
}
