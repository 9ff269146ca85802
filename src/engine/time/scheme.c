#include "engine/time/scheme.h"

#include "engine/base/memory.h"

#include <float.h>
#include <math.h>

static hexp_status publish(const hexp_scheme *value, hexp_scheme **scheme) {
    hexp_scheme *copy = hexp_copy(NULL, value, 1, sizeof *value);
    HEXP_ALLOCATED(copy);
    *scheme = copy;
    return HEXP_OK;
}

static hexp_status check_theta(double theta) {
    HEXP_REQUIRE(theta > 0 && isfinite(theta), "'theta' must be a positive number, got %g", theta);
    return HEXP_OK;
}

/* The weight of level i (from 0) in the extrapolation through the latest `points` levels. */
static double extrapolation(int points, int i) {
    double weight = i < points ? -1 : 0;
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

hexp_status hexp_scheme_multistep(const hexp_multistep_config *config, hexp_scheme **scheme) {
    const int k = config->k;
    const double theta = config->theta;
    HEXP_REQUIRE(k >= 1 && k <= HEXP_MAX_K, "'a' must have from 1 to %d entries, got %d",
                 HEXP_MAX_K, k);
    HEXP_REQUIRE(config->a && config->b, "a multistep scheme needs 'a' and 'b'");
    HEXP_REQUIRE(!(config->unmodified && config->bcheck),
                 "'bcheck' contradicts the unmodified form, in which it equals 'bhat'");
    HEXP_TRY(check_theta(theta));
    hexp_scheme made = {
        .kind = HEXP_STAGED, .k = k, .stages = 1, .stage = {{.levels = k, .theta = theta}}};
    hexp_stage *stage = &made.stage[0];
    for (int i = 0; i < k; i++) {
        const double b = made.b[i] = config->b[i];
        stage->a[i] = config->a[i];
        stage->bhat[i] = config->bhat ? config->bhat[i] : b + theta * extrapolation(k, i);
        stage->bcheck[i] = config->bcheck                 ? config->bcheck[i]
                           : config->unmodified || k == 1 ? stage->bhat[i]
                                                          : b + theta * extrapolation(k - 1, i);
        stage->c[i] = correction_weight(stage->bcheck[i], b, theta);
        HEXP_REQUIRE(isfinite(stage->a[i]) && isfinite(stage->bhat[i]) && isfinite(stage->c[i]),
                     "the coefficients of level %d, given or derived, must be finite", i + 1);
    }
    return publish(&made, scheme);
}

static hexp_stage douglas_stage(double theta) {
    return (hexp_stage){
        .levels = 1, .theta = theta, .a = {1}, .bhat = {1}, .bcheck = {1}, .c = {1}};
}

hexp_status hexp_scheme_douglas(double theta, hexp_scheme **scheme) {
    HEXP_TRY(check_theta(theta));
    return publish(&(hexp_scheme){.kind = HEXP_STAGED,
                                  .k = 1,
                                  .stages = 1,
                                  .stage = {douglas_stage(theta)},
                                  .b = {1 - theta}},
                   scheme);
}

static hexp_status after_douglas(const hexp_stage *second, hexp_scheme **scheme) {
    HEXP_TRY(check_theta(second->theta));
    return publish(&(hexp_scheme){.kind = HEXP_STAGED,
                                  .k = 1,
                                  .stages = 2,
                                  .stage = {douglas_stage(second->theta), *second}},
                   scheme);
}

hexp_status hexp_scheme_mcs(double theta, hexp_scheme **scheme) {
    const hexp_stage second = {.levels = 2,
                               .theta = theta,
                               .a = {1, 0},
                               .bhat = {0.5, 0.5},
                               .bcheck = {0.5 + theta, 0.5 - theta},
                               .c = {1, 0}};
    return after_douglas(&second, scheme);
}

hexp_status hexp_scheme_hv(double theta, hexp_scheme **scheme) {
    const hexp_stage second = {.levels = 2,
                               .theta = theta,
                               .a = {1, 0},
                               .bhat = {0.5, 0.5},
                               .bcheck = {0.5, 0.5},
                               .c = {0, 1}};
    return after_douglas(&second, scheme);
}

hexp_status hexp_scheme_rannacher(hexp_scheme **scheme) {
    return publish(&(hexp_scheme){.kind = HEXP_RANNACHER, .k = 1}, scheme);
}

hexp_status hexp_scheme_exact(hexp_scheme **scheme) {
    return publish(&(hexp_scheme){.kind = HEXP_EXACT, .k = 1}, scheme);
}

hexp_status hexp_scheme_scripted(hexp_step_function step, void *context, hexp_scheme **scheme) {
    return publish(&(hexp_scheme){.kind = HEXP_SCRIPTED, .k = 1, .step = step, .context = context},
                   scheme);
}

void hexp_scheme_release(const hexp_scheme *scheme) {
    hexp_release(scheme);
}
