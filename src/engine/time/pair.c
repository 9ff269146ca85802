#include "engine/time/pair.h"

#include "engine/base/lagrange.h"
#include "engine/base/memory.h"

#include <float.h>
#include <math.h>

enum { EXPLICIT, IMPLICIT };

/* The weight of level i, counted from 0, in the extrapolation to t_n through the latest `points`
 * levels. Their times are counted in steps from t_n. NULL stands for -1, -2, ..., where the weight
 * is a binomial coefficient but for its sign, and is computed exactly. */
static double extrapolation(const double *times, int points, int i) {
    if (i >= points)
        return 0;
    if (times)
        return hexp_lagrange_weight(times, points, i, 0);
    double weight = -1;
    for (int m = 0; m <= i; m++)
        weight = -weight * (points - m) / (m + 1);
    return weight;
}

/* Weights that are whole numbers but for rounding are made so: a zero saves a pass over a level. */
static double correction_weight(double bcheck, double b, double theta) {
    const double c = (bcheck - b) / theta;
    const double rounding = 4 * DBL_EPSILON * (fabs(bcheck) + fabs(b)) / theta;
    return fabs(c - round(c)) <= rounding ? round(c) : c;
}

/* Fills in the coefficients that the configuration leaves to extrapolation. */
static hexp_status complete(const hexp_multistep_config *config, const double *times,
                            hexp_pair *pair) {
    const int k = config->k;
    const double theta = config->theta;
    HEXP_REQUIRE(!(config->unmodified && config->bcheck),
                 "'bcheck' contradicts the unmodified form, in which it equals 'bhat'");
    HEXP_TRY(hexp_scheme_check_theta(theta));
    *pair = (hexp_pair){.theta = theta,
                        .unmodified = config->unmodified,
                        .variable = config->variable,
                        .context = config->context};
    for (int i = 0; i < k; i++) {
        const double b = pair->b[i] = config->b[i];
        pair->a[i] = config->a[i];
        pair->bhat[i] = config->bhat ? config->bhat[i] : b + theta * extrapolation(times, k, i);
        if (config->bcheck)
            pair->bcheck[i] = config->bcheck[i];
        else if (config->unmodified || k == 1)
            pair->bcheck[i] = pair->bhat[i];
        else
            pair->bcheck[i] = b + theta * extrapolation(times, k - 1, i);
    }
    return HEXP_OK;
}

/* A stage that has no weights yet but theta. */
static void clear_stage(int k, double theta, hexp_pair_room *room) {
    room->stage = (hexp_stage){.time = 1, .levels = k, .listed = 2, .weights = room->weights};
    room->weights[EXPLICIT] = (hexp_weights){.theta = 0};
    room->weights[IMPLICIT] = (hexp_weights){.theta = theta};
}

static hexp_status make_stage(int k, const hexp_pair *pair, hexp_pair_room *room) {
    clear_stage(k, pair->theta, room);
    for (int i = 0; i < k; i++) {
        const double c = correction_weight(pair->bcheck[i], pair->b[i], pair->theta);
        HEXP_REQUIRE(isfinite(pair->a[i]) && isfinite(pair->bhat[i]) && isfinite(c),
                     "the coefficients of level %d, given or derived, must be finite", i + 1);
        room->stage.a[i] = pair->a[i];
        room->weights[EXPLICIT].b[i] = pair->bhat[i];
        room->weights[IMPLICIT].b[i] = pair->bcheck[i];
        room->weights[IMPLICIT].c[i] = c;
    }
    return HEXP_OK;
}

hexp_status hexp_scheme_multistep(const hexp_multistep_config *config, hexp_scheme **scheme) {
    HEXP_REQUIRE(config->k >= 1 && config->k <= HEXP_MAX_K,
                 "'a' must have from 1 to %d entries, got %d", HEXP_MAX_K, config->k);
    HEXP_REQUIRE(config->a && config->b, "a multistep scheme needs 'a' and 'b'");
    hexp_pair pair;
    hexp_pair_room room;
    HEXP_SCOPED hexp_scheme *made = NULL;
    HEXP_TRY(complete(config, NULL, &pair));
    HEXP_TRY(make_stage(config->k, &pair, &room));
    HEXP_TRY(hexp_scheme_staged(config->k, &room.stage, 1, &made));
    HEXP_ALLOCATED(made->pair = hexp_copy(made, &pair, 1, sizeof pair));
    *scheme = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_scheme_douglas(double theta, hexp_scheme **scheme) {
    const hexp_multistep_config config = {.k = 1,
                                          .a = (const double[]){1},
                                          .b = (const double[]){1 - theta},
                                          .theta = theta,
                                          .bhat = (const double[]){1}};
    return hexp_scheme_multistep(&config, scheme);
}

/* Makes the stage from what the pair's `variable` function gives for these ratios. A NaN that is
 * still there afterwards marks a list that it has left to extrapolation. */
static hexp_status ask_for_stage(const hexp_scheme *scheme, const double *ratios,
                                 const double *times, hexp_pair_room *room) {
    hexp_pair given = {.bhat = {NAN}, .bcheck = {NAN}};
    hexp_pair_formulas formulas = {given.a, given.b, given.bhat, given.bcheck, .theta = NAN};
    HEXP_TRY(scheme->pair->variable(scheme->pair->context, ratios, scheme->k, &formulas));
    const hexp_multistep_config config = {.k = scheme->k,
                                          .a = given.a,
                                          .b = given.b,
                                          .theta = formulas.theta,
                                          .bhat = isnan(given.bhat[0]) ? NULL : given.bhat,
                                          .bcheck = isnan(given.bcheck[0]) ? NULL : given.bcheck,
                                          .unmodified = scheme->pair->unmodified};
    hexp_pair pair;
    HEXP_TRY(complete(&config, times, &pair));
    return make_stage(scheme->k, &pair, room);
}

/* The stage for equal steps is applied to levels at x = -1 ... -k, which are interpolated from the
 * true ones at x_0 = -1, x_1 ... x_{k-1}. With Lagrange's polynomials L_l,
 *
 *     F(x) = sum_l L_l(x) F_l,
 *     u(x) = u_0 + (x - x_0) (L_0(x) dt F_0 + sum_{l > 0} L_l(x) (u_l - u_0) / (x_l - x_0)).
 *
 * Here F_l is F at level l, and not a part. */
static void interpolate_stage(const hexp_stage *equal, const double *times, hexp_pair_room *room) {
    const int k = equal->levels;
    const hexp_weights *from = equal->weights;
    hexp_weights *to = room->weights;
    clear_stage(k, from[IMPLICIT].theta, room);
    for (int i = 0; i < k; i++) {
        const double x = -(i + 1), distance = x - times[0];
        room->stage.a[0] += equal->a[i];
        for (int l = 0; l < k; l++) {
            const double weight = hexp_lagrange_weight(times, k, l, x);
            const double of_u = equal->a[i] * weight * distance;
            const double of_slope = l == 0 ? of_u : 0;
            to[EXPLICIT].b[l] += weight * from[EXPLICIT].b[i] + of_slope;
            to[IMPLICIT].b[l] += weight * from[IMPLICIT].b[i] + of_slope;
            to[IMPLICIT].c[l] += weight * from[IMPLICIT].c[i];
            if (l > 0) {
                room->stage.a[l] += of_u / (times[l] - times[0]);
                room->stage.a[0] -= of_u / (times[l] - times[0]);
            }
        }
    }
}

hexp_status hexp_scheme_after_steps(const hexp_scheme *scheme, double dt, const double *sizes,
                                    hexp_pair_room *room, const hexp_scheme **adapted) {
    double ratios[HEXP_MAX_K], times[HEXP_MAX_K] = {-1};
    bool are_equal = true;
    for (int l = 1; l < scheme->k; l++) {
        ratios[l - 1] = dt / sizes[l - 1];
        times[l] = times[l - 1] - sizes[l - 1] / dt;
        are_equal = are_equal && sizes[l - 1] == dt;
    }
    *adapted = scheme;
    if (are_equal)
        return HEXP_OK;
    HEXP_REQUIRE(scheme->pair, "only a pair has formulas for several unequal steps");
    if (scheme->pair->variable)
        HEXP_TRY(ask_for_stage(scheme, ratios, times, room));
    else
        interpolate_stage(scheme->stage, times, room);
    room->scheme = *scheme;
    room->scheme.stage = &room->stage;
    *adapted = &room->scheme;
    return HEXP_OK;
}
