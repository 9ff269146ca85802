/* The error of a step is found from its defect in Adams and Moulton's formula on all the levels,
 * whose order is higher than the scheme's:
 *
 *     r = u_{n-1} + dt sum_l beta_l F(t_l, u_l) - u_n,        l = n, n - 1, ...
 *
 * F is not split here, so r holds the splitting error too. A stiff error is far smaller than its
 * defect, and so r is damped by the stabilizing corrections of a step, one part after another. */
#include "engine/run/estimate.h"

#include "engine/time/evaluation.h"
#include "engine/time/stage.h"
#include "engine/time/sum.h"

#include <math.h>

enum { MOST_POINTS = HEXP_MAX_K + 1 };

/* The new level and those before it, with their times in steps from the start of the step. */
typedef struct points {
    int count;
    hexp_level *level[MOST_POINTS];
    double time[MOST_POINTS];
} points;

static points newest_points(const hexp_trial *trial, int count) {
    points found = {.count = count, .level = {trial->next}, .time = {1}};
    for (int l = 1; l < count; l++) {
        found.level[l] = trial->history->level[l - 1];
        found.time[l] = l == 1 ? 0 : found.time[l - 1] - trial->history->dt[l - 2] / trial->dt;
    }
    return found;
}

/* The integral over the step of the Lagrange polynomial of one point. */
static double adams_weight(const points *all, int index) {
    double coefficient[MOST_POINTS] = {1}, integral = 0;
    for (int other = 0, degree = 0; other < all->count; other++) {
        if (other == index)
            continue;
        /* Multiplies the polynomial by (x - root) / distance. */
        const double root = all->time[other], distance = all->time[index] - root;
        for (int m = ++degree; m >= 0; m--) {
            const double lower = m > 0 ? coefficient[m - 1] : 0;
            coefficient[m] = (lower - root * coefficient[m]) / distance;
        }
    }
    for (int m = 0; m < all->count; m++)
        integral += coefficient[m] / (m + 1);
    return integral;
}

/* Makes the result at the time of the trial's. It is set also on failure. */
static hexp_status run_stage(const hexp_trial *trial, const hexp_stage *stage,
                             hexp_level *const *levels, hexp_level **result) {
    const hexp_stage_job job = {
        .stage = stage, .dt = trial->dt, .levels = levels, .without_obstacles = true};
    HEXP_TRY(hexp_level_beside(trial->next, NULL, result));
    return hexp_stage_run(trial->method->problem->work, &job, *result);
}

/* u_{n-1} + dt sum_l weight_l F(t_l, u_l), but no less than the obstacle. */
static hexp_status integrate(const hexp_trial *trial, const points *all,
                             const hexp_weights *weights, hexp_level **result) {
    const hexp_stage stage = {.levels = all->count, .a = {0, 1}, .listed = 1, .weights = weights};
    HEXP_TRY(run_stage(trial, &stage, all->level, result));
    hexp_level_raise_to_obstacles(*result);
    return HEXP_OK;
}

/* The scheme's own theta for the part, whose factors are at hand. If it has none, 1/2 serves. */
static double damping_theta(const hexp_scheme *scheme, int part) {
    double theta = 0.5;
    for (int m = 0; m < scheme->stages; m++)
        if (hexp_stage_weights(&scheme->stage[m], part)->theta > 0)
            theta = hexp_stage_weights(&scheme->stage[m], part)->theta;
    return theta;
}

/* The w with w = v + theta dt (F_j(t_n, w) - F_j(t_n, u_n)). */
static hexp_status damp(const hexp_trial *trial, int part, hexp_level *v, hexp_level **w) {
    const int listed = part + 2; /* F_0 up to this part, and zeros for all later ones */
    HEXP_SCOPED hexp_weights *weights = hexp_new(NULL, (size_t)listed, sizeof *weights);
    HEXP_ALLOCATED(weights);
    weights[part] =
        (hexp_weights){.theta = damping_theta(trial->method->scheme, part), .c = {0, 1}};
    const hexp_stage stage = {.levels = 2, .a = {1}, .listed = listed, .weights = weights};
    return run_stage(trial, &stage, (hexp_level *[]){v, trial->next}, w);
}

static double distance_to(const hexp_trial *trial, const hexp_level *other, int component) {
    const hexp_sum difference = {
        .count = 2,
        .array = (const double *[]){other->u[component]->values, trial->next->u[component]->values},
        .weight = (double[]){1, -1}};
    return hexp_allowance_measure(trial->allowance, trial->next, component, &difference);
}

/* The size of one component's defect on its way through the corrections. */
typedef struct defect {
    double first, latest; /* before any correction, and after those so far */
    double stiffness;     /* the sum of the a_j, if correction j has divided it by 1 + a_j */
} defect;

/* What is stiff in two parts is divided by (1 + a_1) (1 + a_2), where the error that lies behind it
 * is the defect over 1 + a_1 + a_2. Splitting all but freezes such an error, so that it builds up
 * over many steps and shows in none. It is held to the tolerance itself. */
static double judge(const defect *size, double share) {
    return hexp_worse(size->latest, share * size->first / (1 + size->stiffness));
}

hexp_status hexp_estimate_error(const hexp_trial *trial, double *error) {
    const points all = newest_points(trial, trial->history->count + 1);
    const int components = trial->next->components;
    hexp_weights weights = {.theta = 0};
    for (int l = 0; l < all.count; l++)
        weights.b[l] = adams_weight(&all, l);
    HEXP_SCOPED hexp_level *v = NULL;
    HEXP_TRY(integrate(trial, &all, &weights, &v));
    defect sizes[HEXP_MAX_COMPONENTS];
    for (int i = 0; i < components; i++) {
        const double size = distance_to(trial, v, i);
        sizes[i] = (defect){.first = size, .latest = size};
    }
    for (int j = 1; j <= trial->next->parts; j++) {
        HEXP_SCOPED hexp_level *undamped = v;
        v = NULL;
        HEXP_TRY(damp(trial, j, undamped, &v));
        for (int i = 0; i < components; i++) {
            const double size = distance_to(trial, v, i);
            sizes[i].stiffness += sizes[i].latest > size ? sizes[i].latest / size - 1 : 0;
            sizes[i].latest = size;
        }
    }
    *error = 0;
    for (int i = 0; i < components; i++)
        *error = hexp_worse(*error, judge(&sizes[i], trial->allowance->share[i]));
    return HEXP_OK;
}

hexp_status hexp_estimate_distance_to_euler(const hexp_trial *trial, double *distance) {
    const points ends = newest_points(trial, 2);
    HEXP_SCOPED hexp_level *euler = NULL;
    HEXP_TRY(integrate(trial, &ends, &(hexp_weights){.b = {0, 1}}, &euler));
    *distance = 0;
    for (int i = 0; i < euler->components; i++)
        *distance =
            hexp_worse(*distance, trial->allowance->share[i] * distance_to(trial, euler, i));
    return HEXP_OK;
}

/* The weight of one point in the highest derivative of the polynomial through the first `count`. */
static double derivative_weight(const points *all, int count, int index) {
    double weight = 1;
    for (int other = 0, degree = 0; other < count; other++)
        if (other != index)
            weight *= ++degree / (all->time[index] - all->time[other]);
    return weight;
}

/* What is explicit does not act on a level until the next step. So its terms and its source join
 * the sum, or a jump in them would be noticed too late. */
hexp_status hexp_estimate_roughness(const hexp_trial *trial, int order, double *roughness) {
    hexp_work *work = trial->method->problem->work;
    const points all = newest_points(trial, order + 1);
    const int rates = all.count - 1;
    for (int l = 0; l < rates; l++)
        HEXP_TRY(hexp_part_prepare(work, 0, all.level[l]));
    *roughness = 0;
    /* The last component is still in the cache, and the next step begins with the first. */
    for (int i = trial->next->components - 1; i >= 0; i--) {
        enum { ROOM = 3 * MOST_POINTS }; /* for the unknowns, the terms and the source of each */
        const double *arrays[ROOM];
        double weights[ROOM];
        hexp_sum sum = {.array = arrays, .weight = weights};
        for (int l = 0; l < all.count; l++)
            hexp_sum_include(&sum, all.level[l]->u[i]->values,
                             derivative_weight(&all, all.count, l));
        for (int l = 0; l < rates; l++) {
            const double weight = trial->dt * derivative_weight(&all, rates, l);
            hexp_sum_include(&sum, hexp_level_terms(all.level[l], 0, i), weight);
            if (!work->system->part[0].source[i].steady)
                hexp_sum_include(&sum, hexp_moment_source(all.level[l]->moment, 0, i), weight);
        }
        const double size = hexp_allowance_measure(trial->allowance, trial->next, i, &sum);
        *roughness = hexp_worse(*roughness, trial->allowance->share[i] * size);
    }
    return HEXP_OK;
}
