#include "engine/system/system.h"

#include "engine/base/limits.h"
#include "engine/base/memory.h"

#include <math.h>
#include <stdio.h>

static hexp_status check_config(const hexp_system_config *config) {
    HEXP_REQUIRE(config->grid, "a problem needs a 'grid'");
    HEXP_REQUIRE(config->components && config->component_count >= 1 &&
                     config->component_count <= HEXP_MAX_COMPONENTS,
                 "a problem has from 1 to %d components, got %d", HEXP_MAX_COMPONENTS,
                 config->component_count);
    for (int i = 0; i < config->component_count; i++) {
        const hexp_component_config *component = &config->components[i];
        HEXP_REQUIRE(component->initial, "a problem needs 'initial' values");
        HEXP_REQUIRE(!component->exact == !config->components[0].exact,
                     "'exact' must be given for all components, or for none");
    }
    HEXP_REQUIRE(config->T > 0 && isfinite(config->T), "'T' must be a positive number, got %g",
                 config->T);
    HEXP_REQUIRE(config->implicit && config->parts >= 1 && config->parts <= HEXP_MAX_PARTS,
                 "'implicit' must have from 1 to %d parts, got %d", HEXP_MAX_PARTS, config->parts);
    return HEXP_OK;
}

static hexp_status check_field(const hexp_domain *domain, const hexp_field *field,
                               const char *key) {
    char name[100], both[140];
    (void)snprintf(name, sizeof name, "%s%s", key, domain->whose);
    (void)snprintf(both, sizeof both, "the problem and %s", name);
    HEXP_TRY(hexp_grid_require_same(domain->layout.grid, field->grid, both));
    return hexp_layout_require_finite(&domain->layout, field, name);
}

static hexp_status keep_obstacle(hexp_system *system, int index, const hexp_field *field) {
    const hexp_domain *domain = system->domain[index];
    HEXP_TRY(check_field(domain, field, "'obstacle'"));
    HEXP_SCOPED hexp_pool *pool = NULL;
    HEXP_SCOPED hexp_array *obstacle = NULL;
    HEXP_TRY(hexp_pool_new(&domain->layout, 0, &pool));
    HEXP_TRY(hexp_array_take(pool, &obstacle));
    HEXP_TRY(hexp_layout_gather(&domain->layout, &field, 1, &obstacle->values));
    system->component[index].obstacle = obstacle;
    return hexp_keep(system, obstacle);
}

/* Whether an implicit part after the first has a reaction or a source. It then need not vanish on
 * a face where the component does, and a boundary correction may change the values there. */
static bool is_forced(const hexp_system_config *config, int component) {
    for (int j = 1; j < config->parts; j++)
        if (config->implicit[j].reaction ||
            (config->implicit[j].sources && config->implicit[j].sources[component]))
            return true;
    return false;
}

static hexp_status build_component(hexp_system *system, int index,
                                   const hexp_system_config *whole) {
    const hexp_component_config *config = &whole->components[index];
    hexp_component *component = &system->component[index];
    HEXP_SCOPED hexp_domain *domain = NULL;
    HEXP_TRY(hexp_domain_new(system->grid, config->boundary, config->name, is_forced(whole, index),
                             &domain));
    HEXP_TRY(hexp_keep(system, domain));
    system->domain[index] = domain;
    HEXP_TRY(check_field(domain, config->initial, "'initial'"));
    HEXP_TRY(hexp_keep(system, config->initial));
    component->initial = config->initial;
    if (config->exact) {
        HEXP_ALLOCATED(component->exact = hexp_copy(system, config->exact, 1, sizeof(hexp_data)));
        HEXP_TRY(hexp_keep(system, config->exact->field));
    }
    return config->obstacle ? keep_obstacle(system, index, config->obstacle) : HEXP_OK;
}

static hexp_status keep_events(hexp_system *system, const hexp_events *events) {
    HEXP_REQUIRE(events->times, "'events' need times");
    for (size_t m = 0; m < events->count; m++)
        HEXP_REQUIRE(events->times[m] > (m ? events->times[m - 1] : 0) &&
                         events->times[m] <= system->T,
                     "the 'times' of events must increase from above 0 up to T = %g, but number "
                     "%zu is %g",
                     system->T, m + 1, events->times[m]);
    system->events = *events;
    system->events.name = hexp_copy_text(system, events->name ? events->name : "events");
    system->events.times = hexp_copy(system, events->times, events->count, sizeof(double));
    HEXP_ALLOCATED(system->events.name && system->events.times);
    return HEXP_OK;
}

hexp_status hexp_system_new(const hexp_system_config *config, hexp_system **system) {
    HEXP_TRY(check_config(config));
    const size_t components = (size_t)config->component_count;
    HEXP_SCOPED hexp_system *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (hexp_system){.grid = config->grid,
                          .T = config->T,
                          .components = config->component_count,
                          .component = hexp_new(made, components, sizeof(hexp_component)),
                          .domain = hexp_new(made, components, sizeof(hexp_domain *)),
                          .parts = config->parts,
                          .part = hexp_new(made, (size_t)config->parts + 1, sizeof(hexp_part))};
    HEXP_ALLOCATED(made->component && made->domain && made->part);
    for (int i = 0; i < made->components; i++)
        HEXP_TRY(build_component(made, i, config));
    for (int j = 0; j <= made->parts; j++)
        HEXP_TRY(hexp_part_build(made, config, made->domain, j, &made->part[j]));
    if (config->events.count > 0)
        HEXP_TRY(keep_events(made, &config->events));
    *system = hexp_retain(made);
    return HEXP_OK;
}

bool hexp_system_has_obstacle(const hexp_system *system) {
    for (int i = 0; i < system->components; i++)
        if (system->component[i].obstacle)
            return true;
    return false;
}
