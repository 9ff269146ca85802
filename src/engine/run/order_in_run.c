#include "engine/run/order_in_run.h"

#include "engine/analysis/order.h"
#include "engine/base/memory.h"
#include "engine/run/estimate.h"

/* Of a script that the test equations cannot judge. */
enum { GUESSED_ORDER = 2 };

/* A probing step is at most this share of T, and changes the solution by at most this share of its
 * size. */
static const double PROBE = 1e-9;
/* On so short a step, a consistent scheme agrees with Euler's method to this share of
 * the change. */
static const double AGREEMENT = 0.01;
/* A problem that changes by less than this share of PROBE starts at rest. */
static const double AT_REST = 1e-3;
/* Stands for the size of a solution that is zero, so that changes can be divided by it. */
static const double TINY_SIZE = 1e-100;

/* A script may solve a part by a formula of its own, which is right for this problem alone.
 * Leaves the verdict as it is if the problem starts at rest. */
static hexp_status try_on_problem(const hexp_method *method, const hexp_history *history,
                                  bool *consistent) {
    const hexp_method without_start = {.problem = method->problem, .scheme = method->scheme};
    hexp_level *initial = history->level[0];
    hexp_allowance allowance;
    for (int i = 0; i < initial->components; i++) {
        allowance.for_step[i] = (hexp_tolerance){.absolute = hexp_level_size(initial) + TINY_SIZE};
        allowance.share[i] = 1;
    }
    hexp_trial trial = {&without_start, history, PROBE * method->problem->T, initial, &allowance};
    double change = 0, distance = 0;
    HEXP_TRY(hexp_estimate_distance_to_euler(&trial, &change));
    if (!(change > AT_REST * PROBE))
        return HEXP_OK;
    const double shortening = hexp_level_size(initial) > 0 ? fmin(PROBE / change, 1) : 1;
    trial.dt *= shortening;
    HEXP_SCOPED hexp_level *next = NULL;
    HEXP_TRY(hexp_method_attempt(&without_start, history, (hexp_stride){trial.dt, trial.dt}, false,
                                 &next));
    trial.next = next;
    HEXP_TRY(hexp_estimate_distance_to_euler(&trial, &distance));
    *consistent = distance <= AGREEMENT * shortening * change;
    return HEXP_OK;
}

hexp_status hexp_order_in_run(const hexp_method *method, const hexp_history *history, int *order) {
    const hexp_system *system = method->problem->work->system;
    const hexp_order_config setting = {
        .parts = system->parts, .has_explicit = hexp_work_has_part(method->problem->work, 0)};
    const hexp_status status = hexp_scheme_order(method->scheme, setting, order);
    if (status == HEXP_NO_MEMORY)
        return status;
    if (status == HEXP_OK && *order > 0)
        return HEXP_OK;
    /* The analysis has found the order 0, or has failed; the latter is not held against
     * a scheme. */
    bool consistent = status != HEXP_OK;
    if (method->scheme->kind != HEXP_STAGED)
        HEXP_TRY(try_on_problem(method, history, &consistent));
    HEXP_REQUIRE(consistent,
                 "no step can meet a 'tolerance', because the scheme is inconsistent on a problem "
                 "with %d implicit part%s and %s explicit one",
                 setting.parts, setting.parts == 1 ? "" : "s", setting.has_explicit ? "an" : "no");
    *order = GUESSED_ORDER;
    return HEXP_OK;
}
