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

hexp_status hexp_scheme_staged(int k, const hexp_stage *stages, int count, hexp_scheme **scheme) {
    HEXP_REQUIRE(count >= 1 && k + count - 1 <= HEXP_MAX_LEVELS,
                 "a scheme of %d steps has from 1 to %d stages, got %d", k, HEXP_MAX_LEVELS + 1 - k,
                 count);
    HEXP_SCOPED hexp_scheme *made = NULL;
    HEXP_TRY(publish(&(hexp_scheme){.kind = HEXP_STAGED, .k = k, .stages = count}, &made));
    hexp_stage *copies = hexp_copy(made, stages, (size_t)count, sizeof *stages);
    HEXP_ALLOCATED(copies);
    for (int m = 0; m < count; m++)
        HEXP_ALLOCATED(
            copies[m].weights =
                hexp_copy(made, stages[m].weights, (size_t)stages[m].listed, sizeof(hexp_weights)));
    made->stage = copies;
    *scheme = hexp_retain(made);
    return HEXP_OK;
}

enum { EXPLICIT, IMPLICIT, LISTED };

static hexp_status scheme_of_pair(int k, const hexp_pair *pair, hexp_scheme **scheme) {
    hexp_weights weights[LISTED] = {[IMPLICIT] = {.theta = pair->theta}};
    hexp_stage stage = {.time = 1, .levels = k, .listed = LISTED, .weights = weights};
    for (int i = 0; i < k; i++) {
        const double c = correction_weight(pair->bcheck[i], pair->b[i], pair->theta);
        HEXP_REQUIRE(isfinite(pair->a[i]) && isfinite(pair->bhat[i]) && isfinite(c),
                     "the coefficients of level %d, given or derived, must be finite", i + 1);
        stage.a[i] = pair->a[i];
        weights[EXPLICIT].b[i] = pair->bhat[i];
        weights[IMPLICIT].b[i] = pair->bcheck[i];
        weights[IMPLICIT].c[i] = c;
    }
    HEXP_SCOPED hexp_scheme *made = NULL;
    HEXP_TRY(hexp_scheme_staged(k, &stage, 1, &made));
    HEXP_ALLOCATED(made->pair = hexp_copy(made, pair, 1, sizeof *pair));
    *scheme = hexp_retain(made);
    return HEXP_OK;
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
    hexp_pair pair = {.theta = theta};
    for (int i = 0; i < k; i++) {
        const double b = pair.b[i] = config->b[i];
        pair.a[i] = config->a[i];
        pair.bhat[i] = config->bhat ? config->bhat[i] : b + theta * extrapolation(k, i);
        if (config->bcheck)
            pair.bcheck[i] = config->bcheck[i];
        else if (config->unmodified || k == 1)
            pair.bcheck[i] = pair.bhat[i];
        else
            pair.bcheck[i] = b + theta * extrapolation(k - 1, i);
    }
    return scheme_of_pair(k, &pair, scheme);
}

hexp_status hexp_scheme_douglas(double theta, hexp_scheme **scheme) {
    HEXP_TRY(check_theta(theta));
    const hexp_pair pair = {.a = {1}, .b = {1 - theta}, .bhat = {1}, .bcheck = {1}, .theta = theta};
    return scheme_of_pair(1, &pair, scheme);
}

/* Douglas's stage, and a second one that has these weights for the implicit parts. */
static hexp_status after_douglas(const hexp_weights *implicit, hexp_scheme **scheme) {
    HEXP_TRY(check_theta(implicit->theta));
    const hexp_weights first[] = {{.b = {1}}, {.b = {1}, .theta = implicit->theta, .c = {1}}};
    const hexp_weights second[] = {{.b = {0.5, 0.5}}, *implicit};
    const hexp_stage stages[] = {
        {.time = 1, .levels = 1, .a = {1}, .listed = LISTED, .weights = first},
        {.time = 1, .levels = 2, .a = {1, 0}, .listed = LISTED, .weights = second}};
    return hexp_scheme_staged(1, stages, 2, scheme);
}

hexp_status hexp_scheme_mcs(double theta, hexp_scheme **scheme) {
    return after_douglas(
        &(hexp_weights){.b = {0.5 + theta, 0.5 - theta}, .theta = theta, .c = {1, 0}}, scheme);
}

hexp_status hexp_scheme_hv(double theta, hexp_scheme **scheme) {
    return after_douglas(&(hexp_weights){.b = {0.5, 0.5}, .theta = theta, .c = {0, 1}}, scheme);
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
