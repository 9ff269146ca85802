#include "engine/run/parasite.h"

#include "engine/analysis/stability.h"
#include "engine/time/pair.h"

/* Steps that grow no faster than those of t = n^5 are graded. They magnify an error by a power of
 * n alone, and the first steps, being short, make errors that are smaller by a higher power. */
static const double GRADED_POWER = 5;
/* But rounding errors are no smaller there, and this much growth brings them into sight. */
static const double GROWTH_OF_ROUNDING = 1e10;
/* A step so much longer than the one before magnifies that one's rounding, by the square of it. */
static const double ABRUPT_RATIO = 3000;

/* A mode is a rate in u' = rate u. Mode 0 has the rate 0, and the stiff ones have -rate dt = 1/3,
 * 1, 3, ... on a step of the mean size. */
enum { STIFF_MODES = 12, MODES = 1 + STIFF_MODES };

/* One solution of u' = rate u, and the steps that it has had. It is scaled to the size 1; and if
 * the rate is 0, shifted to have its newest level at 0. */
typedef struct parasite {
    const hexp_scheme *scheme;
    double rate;
    double level[HEXP_MAX_K]; /* the newest first */
    double dt[HEXP_MAX_K];    /* the size of the step that ended at each */
} parasite;

/* Starts it with levels that alternate in sign, and grow from 0 at the newest to the size 1. */
static void seed(parasite *solution) {
    for (int l = 0; l < solution->scheme->k; l++)
        solution->level[l] = (l % 2 ? 1.0 : -1.0) * l / (solution->scheme->k - 1);
}

static void note_size(parasite *solution, double dt) {
    for (int l = solution->scheme->k - 1; l > 0; l--)
        solution->dt[l] = solution->dt[l - 1];
    solution->dt[0] = dt;
}

/* Takes a step with the scheme that is adapted to it, and gives the factor by which the solution
 * has grown. */
static hexp_status step_with(parasite *solution, const hexp_scheme *adapted, double dt,
                             double *growth) {
    const int k = adapted->k;
    double complex r[HEXP_MAX_K];
    HEXP_TRY(hexp_scheme_recursions(adapted, 1, (double complex[]){0, solution->rate * dt}, 1, r));
    note_size(solution, dt);
    double next = 0;
    for (int l = 0; l < k; l++)
        next += creal(r[l]) * solution->level[l];
    const double shift = solution->rate == 0 ? next : 0;
    *growth = 0;
    for (int l = k - 1; l >= 0; l--) {
        solution->level[l] = (l > 0 ? solution->level[l - 1] : next) - shift;
        *growth = fmax(*growth, fabs(solution->level[l]));
    }
    for (int l = 0; l < k; l++)
        solution->level[l] /= *growth;
    if (*growth == 0 || !isfinite(*growth)) /* a pair of Adams's type leaves nothing of it */
        seed(solution);
    return HEXP_OK;
}

static hexp_status take_step(parasite *solution, double dt, double *growth) {
    hexp_pair_room room;
    const hexp_scheme *adapted = NULL;
    HEXP_TRY(hexp_scheme_after_steps(solution->scheme, dt, solution->dt, &room, &adapted));
    return step_with(solution, adapted, dt, growth);
}

/* Whether the step after n others, with this ratio to the one before it, grows as graded
 * ones do. */
static bool is_graded(double ratio, double n) {
    const double before = pow(n, GRADED_POWER) - pow(n - 1, GRADED_POWER);
    const double after = pow(n + 1, GRADED_POWER) - pow(n, GRADED_POWER);
    const double rounding = 1e-6;
    return ratio > 1 && ratio <= after / before * (1 + rounding);
}

/* The modes on their way through a course. */
typedef struct survey {
    int count; /* of the modes that are followed */
    parasite mode[MODES];
    /* The growth of each up to now, since it was least: without that in graded steps, and
     * with it. */
    hexp_growth running[MODES], in_all[MODES];
    hexp_growth most; /* that has counted so far */
} survey;

/* The times are not to blame for a stiff mode that grows on equal steps too. */
static hexp_status choose_modes(const hexp_scheme *scheme, double mean_size, survey *job) {
    *job = (survey){.count = MODES, .mode = {{.scheme = scheme}}, .most.factor = 1};
    for (int m = 1; m <= STIFF_MODES; m++) {
        const double z = -pow(3, m - 2);
        hexp_root_report report;
        HEXP_TRY(hexp_scheme_roots(scheme, 1, (double complex[]){0, z}, &report));
        job->mode[m] = (parasite){.scheme = scheme, .rate = z / mean_size};
        if (!report.stable)
            job->count = 1;
    }
    return HEXP_OK;
}

/* Adds a step to a running growth, which begins anew if it has fallen to 1 or below. */
static void extend(hexp_growth *running, hexp_growth of_step) {
    if (running->factor <= 1)
        *running = of_step;
    else
        *running = (hexp_growth){running->factor * of_step.factor, running->from, of_step.to};
}

static hexp_status survey_step(survey *job, double from, hexp_stride stride, size_t steps_before) {
    const double ratio = stride.dt / job->mode[0].dt[0];
    const bool is_harmless = is_graded(ratio, (double)steps_before);
    hexp_pair_room room;
    const hexp_scheme *adapted = NULL;
    HEXP_TRY(
        hexp_scheme_after_steps(job->mode[0].scheme, stride.dt, job->mode[0].dt, &room, &adapted));
    if (ratio > ABRUPT_RATIO && ratio * ratio > job->most.factor)
        job->most = (hexp_growth){ratio * ratio, from, stride.t};
    for (int m = 0; m < job->count; m++) {
        double growth = 0;
        HEXP_TRY(step_with(&job->mode[m], adapted, stride.dt, &growth));
        extend(&job->running[m],
               (hexp_growth){is_harmless ? fmin(growth, 1) : growth, from, stride.t});
        extend(&job->in_all[m], (hexp_growth){growth, from, stride.t});
        const hexp_growth *counted =
            job->in_all[m].factor > GROWTH_OF_ROUNDING ? &job->in_all[m] : &job->running[m];
        if (counted->factor > job->most.factor)
            job->most = *counted;
    }
    return HEXP_OK;
}

/* Over the steps from `first` up to `end`, which have no event between them. */
static hexp_status survey_stretch(survey *job, const hexp_course *course, size_t start_steps,
                                  size_t first, size_t end) {
    for (int m = 0; m < job->count; m++) {
        seed(&job->mode[m]);
        job->running[m].factor = job->in_all[m].factor = 1;
    }
    for (size_t n = first; n < end; n++) {
        const hexp_stride stride = hexp_course_stride(course, n);
        if (n - first >= start_steps)
            HEXP_TRY(survey_step(job, hexp_course_time(course, n), stride, n - first));
        for (int m = 0; n - first < start_steps && m < job->count; m++)
            note_size(&job->mode[m], stride.dt);
    }
    return HEXP_OK;
}

hexp_status hexp_parasite_growth(const hexp_method *method, const hexp_course *course,
                                 hexp_growth *most) {
    const size_t events = method->problem->work->system->events.count;
    *most = (hexp_growth){.factor = 1};
    if (method->scheme->k == 1 || !course->strides)
        return HEXP_OK;
    survey job;
    HEXP_TRY(choose_modes(method->scheme, course->T / (double)course->steps, &job));
    for (size_t m = 0; m <= events; m++)
        HEXP_TRY(survey_stretch(&job, course, method->start_steps,
                                m > 0 ? course->event_steps[m - 1] : 0,
                                m < events ? course->event_steps[m] : course->steps));
    *most = job.most;
    return HEXP_OK;
}

/* The growth from one increase to the next, once the strongest solution has come to the fore. */
static hexp_status growth_per_increase(const hexp_scheme *scheme, double ratio, int steps,
                                       double *growth) {
    enum { UNCOUNTED = 4, COUNTED = 8 }; /* increases; the result is the mean of the counted ones */
    parasite solution = {.scheme = scheme};
    double dt = 1;
    seed(&solution);
    for (int l = 0; l < scheme->k; l++)
        note_size(&solution, dt);
    *growth = 1;
    for (int n = 0; n < (UNCOUNTED + COUNTED) * steps; n++) {
        double of_step = 0;
        if (n % steps == 0)
            dt *= ratio;
        HEXP_TRY(take_step(&solution, dt, &of_step));
        if (n >= UNCOUNTED * steps)
            *growth *= pow(of_step, 1.0 / COUNTED);
    }
    return HEXP_OK;
}

hexp_status hexp_parasite_calm_steps(const hexp_scheme *scheme, double ratio, int *steps) {
    const double fading = 0.8; /* the most that may be left from one increase to the next */
    const int most = 4 * scheme->k;
    for (*steps = scheme->k; scheme->k > 1 && *steps < most; ++*steps) {
        double growth = 0;
        HEXP_TRY(growth_per_increase(scheme, ratio, *steps, &growth));
        if (growth <= fading)
            break;
    }
    return HEXP_OK;
}
