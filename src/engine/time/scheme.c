#include "engine/time/scheme.h"

#include "engine/base/memory.h"

#include <math.h>

static hexp_status publish(const hexp_scheme *value, hexp_scheme **scheme) {
    hexp_scheme *copy = hexp_copy(NULL, value, 1, sizeof *value);
    HEXP_ALLOCATED(copy);
    *scheme = copy;
    return HEXP_OK;
}

hexp_status hexp_scheme_check_theta(double theta) {
    HEXP_REQUIRE(theta > 0 && isfinite(theta), "'theta' must be a positive number, got %g", theta);
    return HEXP_OK;
}

hexp_status hexp_scheme_require_parts(const hexp_scheme *scheme, int parts) {
    HEXP_REQUIRE(scheme->parts == 0 || scheme->parts == parts,
                 "the scheme is written for %d implicit part%s, and cannot be used with %d",
                 scheme->parts, scheme->parts == 1 ? "" : "s", parts);
    return HEXP_OK;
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

/* Douglas's stage, and a second one that has these weights for the implicit parts. */
static hexp_status after_douglas(const hexp_weights *implicit, hexp_scheme **scheme) {
    HEXP_TRY(hexp_scheme_check_theta(implicit->theta));
    const hexp_weights first[] = {{.b = {1}}, {.b = {1}, .theta = implicit->theta, .c = {1}}};
    const hexp_weights second[] = {{.b = {0.5, 0.5}}, *implicit};
    const hexp_stage stages[] = {
        {.time = 1, .levels = 1, .a = {1}, .listed = 2, .weights = first},
        {.time = 1, .levels = 2, .a = {1, 0}, .listed = 2, .weights = second}};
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

hexp_status hexp_scheme_scripted(hexp_step_function step, void *context, int parts,
                                 hexp_scheme **scheme) {
    return publish(
        &(hexp_scheme){
            .kind = HEXP_SCRIPTED, .k = 1, .parts = parts, .step = step, .context = context},
        scheme);
}

void hexp_scheme_release(const hexp_scheme *scheme) {
    hexp_release(scheme);
}
