#include "engine/time/evaluation.h"

#include "engine/base/limits.h"
#include "engine/space/arithmetic.h"
#include "engine/space/data.h"
#include "engine/system/dense.h"
#include "engine/time/pass.h"
#include "engine/time/sum.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Past this, a coefficient that overflows is the doing of an unstable run, and no mistake. */
static const double BLOWN_UP = 1e50;

hexp_status hexp_part_call_for_operators(void *owner, const hexp_part *part,
                                         const hexp_level *level, const hexp_operator **given) {
    hexp_arguments u;
    const bool reads_u = part->kind == HEXP_QUASILINEAR;
    if (reads_u)
        HEXP_TRY(hexp_level_show(owner, level, NULL, u));
    hexp_operator *made[HEXP_MAX_COMPONENTS] = {NULL};
    hexp_status status = part->operators(part->context, level->moment->t, reads_u ? u : NULL, made);
    for (int i = 0; i < level->components; i++) {
        given[i] = made[i];
        if (status == HEXP_OK)
            status = hexp_keep(owner, made[i]);
        hexp_release(made[i]);
    }
    return status;
}

static hexp_status discretise(hexp_work *work, const hexp_part *part, int component,
                              const hexp_operator *op, double t, hexp_operators *operators) {
    const hexp_domain *domain = work->system->domain[component];
    char name[100];
    (void)snprintf(name, sizeof name, "%s%s", part->name, domain->whose);
    const hexp_linear_config config = {.domain = domain,
                                       .op = op,
                                       .patterns = work->patterns[component],
                                       .pool = work->scratch[component]->pool,
                                       .name = name,
                                       .fleeting = true};
    const hexp_status status = hexp_operators_set(operators, component, part, &config);
    return status == HEXP_INVALID ? hexp_add_time_to_error(status, t) : status;
}

/* An operator that comes back as the same object keeps its matrix, and with it its factors. */
static hexp_status make_operators(hexp_work *work, int j, const hexp_level *level,
                                  const hexp_operators **operators) {
    const hexp_part *part = &work->system->part[j];
    const hexp_operator *given[HEXP_MAX_COMPONENTS];
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_SCOPED hexp_operators *made = NULL;
    HEXP_ALLOCATED(scope);
    HEXP_TRY(hexp_part_call_for_operators(scope, part, level, given));
    HEXP_TRY(hexp_operators_new(level->components, &made));
    const hexp_operators *earlier = work->recent[j].operators;
    for (int i = 0; i < level->components; i++) {
        if (earlier && earlier->given[i] == given[i]) {
            HEXP_TRY(hexp_keep(made, earlier->linear[i]));
            made->linear[i] = earlier->linear[i];
        } else if (given[i]) {
            HEXP_TRY(discretise(work, part, i, given[i], level->moment->t, made));
        }
        if (part->kind == HEXP_VARYING) {
            HEXP_TRY(hexp_keep(made, given[i]));
            made->given[i] = given[i];
        }
    }
    *operators = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_part_operators(hexp_work *work, int j, const hexp_level *level,
                                const hexp_operators **operators) {
    const hexp_part *part = &work->system->part[j];
    hexp_recent_operators *recent = &work->recent[j];
    if (!part->operators) {
        *operators = hexp_retain(part->steady);
    } else if (work->in_run && recent->operators && recent->t == level->moment->t) {
        *operators = hexp_retain(recent->operators);
    } else {
        HEXP_TRY(make_operators(work, j, level, operators));
        if (part->kind == HEXP_VARYING) {
            hexp_release(recent->operators);
            *recent = (hexp_recent_operators){level->moment->t, hexp_retain(*operators)};
        }
    }
    return HEXP_OK;
}

hexp_status hexp_part_react(void *owner, const hexp_part *part, double t,
                            const hexp_field *const *u, int components, const hexp_field **rates) {
    hexp_algebra algebra = {.owner = owner, .grid = u[0]->grid};
    HEXP_TRY(hexp_mapping_apply(owner, &part->reactions[0], t, u, components, "'reaction'", rates));
    for (int m = 1; m < part->reaction_count; m++) {
        const hexp_field *further[HEXP_MAX_COMPONENTS];
        HEXP_TRY(hexp_mapping_apply(owner, &part->reactions[m], t, u, components, "'reaction'",
                                    further));
        for (int i = 0; i < components; i++)
            rates[i] = hexp_binary(&algebra, rates[i], HEXP_ADD, further[i]);
        HEXP_TRY(algebra.status);
    }
    return HEXP_OK;
}

static void end_trace(void *holder) {
    hexp_trace *trace = *(hexp_trace **)holder;
    trace->active = false;
    hexp_release(trace);
}

/* A script may keep the fields, and with them the trace, for longer than the owner lives. So the
 * owner gets a separate holder, whose release ends the trace. */
static hexp_status begin_trace(void *owner, const hexp_part *part, double t, hexp_trace **trace) {
    hexp_trace **holder = hexp_new(owner, 1, sizeof(hexp_trace *));
    HEXP_ALLOCATED(holder);
    HEXP_ALLOCATED(*holder = hexp_new(NULL, 1, sizeof **holder));
    hexp_on_release(holder, end_trace);
    **holder = (hexp_trace){.active = true, .part = part->name, .t = t};
    *trace = *holder;
    return HEXP_OK;
}

hexp_status hexp_part_react_to_level(void *owner, const hexp_part *part, const hexp_level *level,
                                     hexp_arguments u, const hexp_field **rates) {
    hexp_trace *trace = NULL;
    if (part->implicit)
        HEXP_TRY(begin_trace(owner, part, level->moment->t, &trace));
    HEXP_TRY(hexp_level_show(owner, level, trace, u));
    return hexp_part_react(owner, part, level->moment->t, u, level->components, rates);
}

/* Components with the same unknowns take one pass, and so share what their formulas share. */
static hexp_status store_reactions(hexp_work *work, const hexp_part *part, const hexp_level *level,
                                   hexp_array **terms) {
    hexp_arguments u;
    const hexp_field *rates[HEXP_MAX_COMPONENTS];
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    HEXP_TRY(hexp_part_react_to_level(scope, part, level, u, rates));
    for (int first = 0; first < level->components; first++) {
        const hexp_layout *layout = &work->system->domain[first]->layout;
        const hexp_field *fields[HEXP_MAX_COMPONENTS];
        double *arrays[HEXP_MAX_COMPONENTS];
        int count = 0;
        for (int i = first; i < level->components; i++) {
            if (terms[i] || hexp_field_equals(rates[i], 0) ||
                !hexp_layout_same_unknowns(layout, &work->system->domain[i]->layout))
                continue;
            HEXP_TRY(hexp_array_take(work->scratch[i]->pool, &terms[i]));
            fields[count] = rates[i];
            arrays[count++] = terms[i]->values;
        }
        if (count > 0)
            HEXP_TRY(hexp_layout_gather(layout, fields, count, arrays));
    }
    return HEXP_OK;
}

hexp_status hexp_linear_apply(hexp_scratch *scratch, const hexp_linear *linear, const double *u,
                              const double *boundary, const hexp_sum *extra, double *out) {
    const hexp_application application = {
        .count = linear ? 1 : 0,
        .applied = &(hexp_applied){.linear = linear, .boundary = boundary},
        .mixture = {.count = 1, .array = &u, .weight = {(const double[]){1}}}};
    return hexp_pass_run(scratch, &(hexp_pass){.application = &application, .extra = extra}, out);
}

/* Adds to *terms, which may be NULL, what no stage applies by itself: the operator's dense terms,
 * and also its differences if they are not steady. */
static hexp_status add_operator(hexp_work *work, const hexp_linear *linear, const hexp_level *level,
                                int component, hexp_array **terms) {
    if (!linear || (!linear->fleeting && linear->dense_count == 0))
        return HEXP_OK;
    hexp_scratch *scratch = work->scratch[component];
    const hexp_array *u = level->u[component];
    const double *boundary = level->moment->boundary[component];
    HEXP_SCOPED const hexp_array *earlier = *terms;
    *terms = NULL;
    HEXP_TRY(hexp_array_take(scratch->pool, terms));
    const hexp_sum extra = {.count = earlier ? 1 : 0,
                            .array = (const double *[]){hexp_array_values(earlier)},
                            .weight = (double[]){1}};
    HEXP_TRY(hexp_linear_apply(scratch, linear->fleeting ? linear : NULL, u->values, boundary,
                               &extra, (*terms)->values));
    HEXP_SCOPED hexp_field *whole = NULL;
    HEXP_TRY(hexp_domain_show(scratch->domain, u, boundary, NULL, &whole));
    return hexp_dense_add(linear, whole, (*terms)->values);
}

hexp_status hexp_arrays_of_nan(hexp_work *work, hexp_array **arrays) {
    HEXP_SCOPED hexp_field *undefined = NULL;
    HEXP_TRY(hexp_field_constant(work->system->grid, NAN, &undefined));
    for (int i = 0; i < work->system->components; i++) {
        HEXP_TRY(hexp_array_take(work->scratch[i]->pool, &arrays[i]));
        HEXP_TRY(hexp_layout_gather(&work->system->domain[i]->layout,
                                    (const hexp_field *[]){undefined}, 1, &arrays[i]->values));
    }
    return HEXP_OK;
}

static hexp_status store_terms(hexp_work *work, int j, const hexp_level *level,
                               const hexp_operators *known, hexp_array **terms) {
    const hexp_part *part = &work->system->part[j];
    const bool must_call_with_u = !known && part->kind == HEXP_QUASILINEAR;
    if (must_call_with_u && !(hexp_level_size(level) < BLOWN_UP))
        return hexp_arrays_of_nan(work, terms);
    HEXP_SCOPED const hexp_operators *operators = hexp_retain(known);
    if (!operators)
        HEXP_TRY(hexp_part_operators(work, j, level, &operators));
    if (part->reaction_count > 0)
        HEXP_TRY(store_reactions(work, part, level, terms));
    for (int i = 0; i < level->components; i++)
        HEXP_TRY(add_operator(work, operators->linear[i], level, i, &terms[i]));
    return HEXP_OK;
}

hexp_status hexp_part_prepare_terms(hexp_work *work, int j, hexp_level *level,
                                    const hexp_operators *operators) {
    if (level->knows_terms[j] || !work->system->part[j].has_terms)
        return HEXP_OK;
    hexp_array **terms = level->terms + (ptrdiff_t)j * level->components;
    const hexp_status status = store_terms(work, j, level, operators, terms);
    level->knows_terms[j] = status == HEXP_OK;
    for (int i = 0; status != HEXP_OK && i < level->components; i++) {
        hexp_release(terms[i]);
        terms[i] = NULL;
    }
    return status;
}

hexp_status hexp_part_prepare(hexp_work *work, int j, hexp_level *level) {
    HEXP_TRY(hexp_moment_prepare_sources(level->moment, j, work->scratch));
    return hexp_part_prepare_terms(work, j, level, NULL);
}

hexp_status hexp_parts_add_up(hexp_work *work, hexp_parts parts, const hexp_level *level,
                              int component, double weight, hexp_sum *extra, double *out) {
    const hexp_system *system = work->system;
    const size_t slots = system->domain[component]->faces.slots;
    HEXP_SCOPED double *boundary = hexp_new_uninitialised(NULL, slots, sizeof *boundary);
    HEXP_ALLOCATED(boundary);
    for (size_t slot = 0; slot < slots; slot++)
        boundary[slot] = weight * level->moment->boundary[component][slot];
    const double *u = level->u[component]->values;
    hexp_applied applied[HEXP_MAX_PARTS + 1];
    hexp_application application = {.applied = applied,
                                    .mixture = {.count = 1, .array = &u, .weight = {&weight}}};
    for (int j = parts.first; j <= parts.last; j++) {
        const hexp_linear *linear = system->part[j].steady->linear[component];
        if (linear)
            applied[application.count++] = (hexp_applied){.linear = linear, .boundary = boundary};
        hexp_sum_include(extra, hexp_level_terms(level, j, component), weight);
    }
    return hexp_pass_run(work->scratch[component],
                         &(hexp_pass){.application = &application, .extra = extra}, out);
}
