#include "engine/time/level.h"

#include "engine/base/limits.h"
#include "engine/base/memory.h"
#include "engine/space/evaluate.h"

static size_t array_count(int components, int parts) {
    const size_t unknowns_and_multipliers = 2;
    return (size_t)components * (unknowns_and_multipliers + (size_t)parts + 1);
}

static void finalize(void *object) {
    const hexp_level *level = object;
    for (size_t m = 0; m < array_count(level->components, level->parts); m++)
        hexp_release(level->u[m]);
    hexp_release(level->moment);
}

/* The lists of arrays lie one after another behind the level, and then the flags. */
static hexp_status level_at(hexp_moment *moment, double t, hexp_level **level) {
    const int components = moment->system->components, parts = moment->system->parts;
    const size_t arrays = array_count(components, parts);
    hexp_level *made =
        hexp_new(NULL, 1, sizeof *made + arrays * sizeof(hexp_array *) + (size_t)parts + 1);
    HEXP_ALLOCATED(made);
    hexp_array **lists = (hexp_array **)(made + 1);
    *made = (hexp_level){.components = components,
                         .parts = parts,
                         .t = t,
                         .moment = hexp_retain(moment),
                         .u = lists,
                         .multiplier = lists + components,
                         .terms = lists + 2 * (size_t)components,
                         .knows_terms = (bool *)(lists + arrays)};
    hexp_on_release(made, finalize);
    *level = made;
    return HEXP_OK;
}

hexp_status hexp_level_new(hexp_work *work, double t, hexp_level **level) {
    HEXP_SCOPED hexp_moment *moment = NULL;
    HEXP_TRY(hexp_work_moment(work, t, &moment));
    return level_at(moment, t, level);
}

hexp_status hexp_level_beside(const hexp_level *other, hexp_array *const *u, hexp_level **level) {
    HEXP_TRY(level_at(other->moment, other->t, level));
    for (int i = 0; u && i < other->components; i++)
        (*level)->u[i] = hexp_retain(u[i]);
    return HEXP_OK;
}

hexp_status hexp_level_allocate(hexp_work *work, hexp_level *level) {
    for (int i = 0; i < level->components; i++)
        if (!level->u[i])
            HEXP_TRY(hexp_array_take(work->scratch[i]->pool, &level->u[i]));
    return HEXP_OK;
}

hexp_status hexp_level_from_fields(hexp_work *work, double t, const hexp_field *const *u,
                                   hexp_level **level) {
    HEXP_SCOPED hexp_level *made = NULL;
    HEXP_TRY(hexp_level_new(work, t, &made));
    HEXP_TRY(hexp_level_allocate(work, made));
    for (int i = 0; i < made->components; i++)
        HEXP_TRY(
            hexp_layout_gather(&work->system->domain[i]->layout, &u[i], 1, &made->u[i]->values));
    *level = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_level_show(void *owner, const hexp_level *level, hexp_trace *trace,
                            hexp_arguments u) {
    const hexp_moment *moment = level->moment;
    u[level->components] = NULL;
    for (int i = 0; i < level->components; i++) {
        HEXP_SCOPED hexp_field *field = NULL;
        HEXP_TRY(hexp_domain_show(moment->system->domain[i], level->u[i], moment->boundary[i],
                                  trace, &field));
        HEXP_TRY(hexp_keep(owner, field));
        u[i] = field;
    }
    return HEXP_OK;
}

hexp_status hexp_level_to_fields(const hexp_level *level, hexp_field **u) {
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_arguments shown;
    HEXP_TRY(hexp_level_show(scope, level, NULL, shown));
    for (int i = 0; i < level->components; i++)
        HEXP_TRY(hexp_field_store(shown[i]));
    for (int i = 0; i < level->components; i++)
        u[i] = hexp_retain(shown[i]);
    return HEXP_OK;
}

void hexp_level_set_moment(hexp_level *level, hexp_moment *moment) {
    hexp_retain(moment);
    hexp_release(level->moment);
    level->moment = moment;
}

void hexp_level_set_multiplier(hexp_level *level, int component, hexp_array *multiplier) {
    hexp_retain(multiplier);
    hexp_release(level->multiplier[component]);
    level->multiplier[component] = multiplier;
}

void hexp_level_take_multipliers(hexp_level *level, const hexp_level *from) {
    for (int i = 0; i < level->components; i++)
        if (from->multiplier[i])
            hexp_level_set_multiplier(level, i, from->multiplier[i]);
}

void hexp_level_raise_to_obstacles(hexp_level *level) {
    const hexp_system *system = level->moment->system;
    for (int i = 0; i < level->components; i++) {
        const hexp_domain *domain = system->domain[i];
        const hexp_array *obstacle = system->component[i].obstacle;
        double *u = level->u[i]->values;
        if (obstacle)
            domain->kernels->compute(HEXP_MAXIMUM, u,
                                     (hexp_operand[]){{u, 1}, {obstacle->values, 1}},
                                     domain->layout.size);
    }
}

double hexp_level_component_size(const hexp_level *level, int component) {
    const hexp_domain *domain = level->moment->system->domain[component];
    return domain->kernels->distance(level->u[component]->values, NULL, domain->layout.size);
}

double hexp_level_size(const hexp_level *level) {
    double largest = 0;
    for (int i = 0; i < level->components; i++)
        largest = hexp_worse(largest, hexp_level_component_size(level, i));
    return largest;
}

void hexp_levels_add_boundaries(hexp_level *const *levels, int count, int component, double scale,
                                const double *weight, double *restrict data) {
    const size_t slots = levels[0]->moment->system->domain[component]->faces.slots;
    for (int l = 0; weight && l < count; l++) {
        const double *restrict g = levels[l]->moment->boundary[component];
        const double factor = scale * weight[l];
        for (size_t slot = 0; factor != 0 && slot < slots; slot++)
            data[slot] += factor * g[slot];
    }
}
