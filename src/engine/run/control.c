#include "engine/run/control.h"

#include <float.h>
#include <math.h>

/* The error that a new size aims at. */
static const double AIM = 0.4;
/* An error above this has the next step shortened, though its own is accepted. */
static const double CLOSE_CALL = 0.85;
/* An error so small that the step need not heed its usual limit. */
static const double NEGLIGIBLE = 1e-5;
/* A smaller increase does not pay. */
static const double LEAST_RATIO = 1.2;
/* An increase by less than this comes of landing, and disturbs no pair. */
static const double NOTABLE_RATIO = 1.05;
/* After a rejection the size is multiplied by no less than the first factor; by no more than the
 * second if the attempt before was rejected too; and by the third if there is no error to go by. */
static const double LEAST_FACTOR = 0.1, MOST_REPEATED_FACTOR = 0.5, BLIND_FACTOR = 0.25;

enum {
    LANDING_STEPS = 100, /* a stop that is further off does not bear on the size yet */
    WARY_STEPS = 4       /* without an increase, after a rejection */
};

double hexp_control_least_size(double t) {
    return 100 * DBL_EPSILON * t;
}

hexp_stride hexp_control_plan(const hexp_control *control, const hexp_history *history,
                              double stop) {
    const double now = history->level[0]->t, left = stop - now, last = history->dt[0];
    const double rounding = LANDING_STEPS * DBL_EPSILON * stop;
    const double steps = fmax(ceil((left - rounding) / control->wanted), 1);
    double dt = control->wanted;
    if (steps <= LANDING_STEPS) {
        const bool last_size_lands =
            fabs(left - steps * last) <= fmin(rounding, HEXP_SAME_SIZE * last);
        dt = last_size_lands ? last : left / steps;
    }
    return (hexp_stride){.t = steps == 1 ? stop : now + dt, .dt = dt};
}

/* The factor of the size that brings an error to AIM, if it goes with this power of the size. */
static double factor_for(double error, int power) {
    return pow(AIM / error, 1.0 / power);
}

static double best_size(const hexp_control *control, double dt, double error) {
    const double factor = fmin(factor_for(error, control->order + 1), control->largest_ratio);
    const double harmless = dt * pow(NEGLIGIBLE / error, 1.0 / (control->order + 1));
    const double limit = fmin(fmax(control->usual_limit, harmless), control->largest_size);
    return fmin(factor * dt, limit);
}

bool hexp_control_keeps_size(const hexp_control *control, double dt, double error) {
    const double least_ratio = fmin(LEAST_RATIO, control->largest_ratio);
    const double best = best_size(control, dt, error);
    /* A step that is past the usual limit is left alone until it is twice too long. */
    const bool may_stay = error <= CLOSE_CALL && 2 * best > dt;
    const bool cannot_grow = control->wait > 0 || best < least_ratio * dt;
    return may_stay && cannot_grow;
}

void hexp_control_accept(hexp_control *control, const hexp_history *history, double dt,
                         double error) {
    if (history->count > 1 && dt > NOTABLE_RATIO * history->dt[0])
        control->wait = control->calm_steps - 1;
    const bool keeps_size = hexp_control_keeps_size(control, dt, error);
    control->wanted = keeps_size ? dt : best_size(control, dt, error);
    if (control->wait > 0)
        control->wait--;
    control->rejections = 0;
}

void hexp_control_reject(hexp_control *control, double dt, double error) {
    /* Once may be a near miss. But with the old levels far off, or in a stiff problem, the error
     * falls more slowly than the order says. */
    const double factor = control->rejections == 0
                              ? factor_for(error, control->order + 1)
                              : fmin(factor_for(error, 2), MOST_REPEATED_FACTOR);
    control->rejections++;
    control->wanted = dt * (isfinite(error) ? fmax(factor, LEAST_FACTOR) : BLIND_FACTOR);
    control->wait = control->calm_steps + WARY_STEPS;
}
