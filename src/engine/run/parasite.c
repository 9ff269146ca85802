#include "engine/run/parasite.h"

#include "engine/base/status.h"
#include "engine/time/pair.h"

/* Steps that grow no faster than those of t = n^5 are graded. They magnify an error by a power of
 * n alone, and the first steps, being short, make errors that are smaller by a higher power. */
static const double GRADED_POWER = 4;

/* One solution, of size 1 and with its newest level at 0, and the steps that it has had. */
typedef struct parasite {
    const hexp_scheme *scheme;
    double level[HEXP_MAX_K], size[HEXP_MAX_K]; /* the newest first */
} parasite;

static void seed(parasite *solution) {
    for (int l = 0; l < solution->scheme->k; l++)
        solution->level[l] = (l % 2 ? 1.0 : -1.0) * l / (solution->scheme->k - 1);
}

static void note_size(parasite *solution, double dt) {
    for (int l = solution->scheme->k - 1; l > 0; l--)
        solution->size[l] = solution->size[l - 1];
    solution->size[0] = dt;
}

static hexp_status take_step(parasite *solution, double dt, double *growth) {
    const int k = solution->scheme->k;
    hexp_pair_room room;
    const hexp_scheme *adapted = NULL;
    HEXP_TRY(hexp_scheme_after_steps(solution->scheme, dt, solution->size, &room, &adapted));
    note_size(solution, dt);
    double next = 0, largest = 0;
    for (int l = 0; l < k; l++)
        next += adapted->stage->a[l] * solution->level[l];
    for (int l = k - 1; l > 0; l--) {
        solution->level[l] = solution->level[l - 1] - next;
        largest = fmax(largest, fabs(solution->level[l]));
    }
    for (int l = 1; l < k; l++)
        solution->level[l] /= largest;
    if (largest == 0 || !isfinite(largest)) /* a pair of Adams's type leaves nothing of it */
        seed(solution);
    *growth = largest;
    return HEXP_OK;
}

/* Over the steps from `first` up to `end`, which have no event between them. */
static hexp_status follow_stretch(const hexp_method *method, const hexp_course *course,
                                  size_t first, size_t end, hexp_growth *most) {
    parasite solution = {.scheme = method->scheme};
    hexp_growth running = {.factor = 1};
    seed(&solution);
    for (size_t n = first; n < end; n++) {
        const hexp_stride stride = hexp_course_stride(course, n);
        if (n - first < method->start_steps) {
            note_size(&solution, stride.dt);
            continue;
        }
        const double graded_ratio = pow(1 + 1 / (double)(n - first), GRADED_POWER);
        const bool is_graded =
            stride.dt > solution.size[0] && stride.dt <= graded_ratio * solution.size[0];
        double growth = 0;
        HEXP_TRY(take_step(&solution, stride.dt, &growth));
        if (running.factor <= 1)
            running = (hexp_growth){.factor = 1, .from = hexp_course_time(course, n)};
        running.factor *= is_graded ? fmin(growth, 1) : growth;
        running.to = stride.t;
        if (running.factor > most->factor)
            *most = running;
    }
    return HEXP_OK;
}

hexp_status hexp_parasite_growth(const hexp_method *method, const hexp_course *course,
                                 hexp_growth *most) {
    const size_t events = method->problem->work->system->events.count;
    *most = (hexp_growth){.factor = 1};
    if (method->scheme->k == 1 || !course->strides)
        return HEXP_OK;
    for (size_t m = 0; m <= events; m++)
        HEXP_TRY(follow_stretch(method, course, m > 0 ? course->event_steps[m - 1] : 0,
                                m < events ? course->event_steps[m] : course->steps, most));
    return HEXP_OK;
}

/* The growth from one increase to the next, once the strongest solution has come to the fore. */
static hexp_status growth_per_increase(const hexp_scheme *scheme, double ratio, int steps,
                                       double *growth) {
    enum { UNCOUNTED = 4, COUNTED = 8 };
    parasite solution = {.scheme = scheme};
    double dt = 1;
    seed(&solution);
    for (int l = 0; l < scheme->k; l++)
        note_size(&solution, dt);
    *growth = 1;
    for (int n = 0; n < (UNCOUNTED + COUNTED) * steps; n++) {
        double of_step = 0;
        dt *= n % steps == 0 ? ratio : 1;
        HEXP_TRY(take_step(&solution, dt, &of_step));
        *growth *= n < UNCOUNTED * steps ? 1 : pow(of_step, 1.0 / COUNTED);
    }
    return HEXP_OK;
}

hexp_status hexp_parasite_calm_steps(const hexp_scheme *scheme, double ratio, int *steps) {
    const double fading = 0.8;
    const int most = 4 * scheme->k;
    for (*steps = scheme->k; scheme->k > 1 && *steps < most; ++*steps) {
        double growth = 0;
        HEXP_TRY(growth_per_increase(scheme, ratio, *steps, &growth));
        if (growth <= fading)
            break;
    }
    return HEXP_OK;
}
