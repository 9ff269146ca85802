#include "engine/system/system.h"

#include "engine/base/limits.h"
#include "engine/base/machine.h"
#include "engine/base/memory.h"

#include <math.h>
#include <stdio.h>

static hexp_status check_boundaries(const hexp_problem_config *config) {
    for (int a = 0; a < config->grid->dimensions; a++) {
        const hexp_axis *axis = config->grid->axis[a];
        for (int side = 0; side < 2; side++) {
            const hexp_boundary_kind kind = config->boundary[a][side].kind;
            if (axis->period > 0)
                HEXP_REQUIRE(kind == HEXP_NO_BOUNDARY,
                             "axis '%s' is periodic, and so takes no 'boundary'", axis->name);
            else
                HEXP_REQUIRE(kind == HEXP_DIRICHLET || kind == HEXP_NEUMANN || kind == HEXP_PDE,
                             "'boundary' lacks the %s end of axis '%s'", side ? "high" : "low",
                             axis->name);
        }
    }
    return HEXP_OK;
}

static hexp_status check_config(const hexp_problem_config *config) {
    HEXP_REQUIRE(config->grid, "a problem needs a 'grid'");
    HEXP_REQUIRE(config->initial, "a problem needs 'initial' values");
    HEXP_REQUIRE(config->T > 0 && isfinite(config->T), "'T' must be a positive number, got %g",
                 config->T);
    HEXP_REQUIRE(config->parts >= 1 && config->parts <= HEXP_MAX_PARTS,
                 "'implicit' must have from 1 to %d parts, got %d", HEXP_MAX_PARTS, config->parts);
    for (int j = 0; j < config->parts; j++)
        HEXP_REQUIRE(config->implicit && config->implicit[j], "implicit part %d is missing", j + 1);
    return check_boundaries(config);
}

static hexp_status build_parts(hexp_system *system, const hexp_problem_config *config) {
    system->parts = config->parts;
    system->part = hexp_new(system, (size_t)config->parts + 1, sizeof *system->part);
    system->coupling = hexp_new(system, (size_t)config->parts + 1, sizeof *system->coupling);
    HEXP_ALLOCATED(system->part && system->coupling);
    for (int j = 0; j <= config->parts; j++) {
        const hexp_operator *op = j ? config->implicit[j - 1] : config->explicit_part;
        char name[40] = "the explicit part";
        if (j > 0)
            (void)snprintf(name, sizeof name, "implicit part %d", j);
        HEXP_TRY(hexp_part_build(system, &system->layout, op, name, &system->part[j]));
        HEXP_REQUIRE(j == 0 || system->part[j].dense_count == 0,
                     "%s holds a dense operator, which belongs in the explicit part", name);
        HEXP_TRY(
            hexp_coupling_build(system, &system->layout, &system->faces, op, &system->coupling[j]));
        system->products += system->part[j].count;
    }
    return HEXP_OK;
}

static hexp_status keep_data(hexp_system *system, const hexp_data *data, const hexp_data **copy) {
    if (!data)
        return HEXP_OK;
    HEXP_ALLOCATED(*copy = hexp_copy(system, data, 1, sizeof *data));
    return hexp_keep(system, data->field);
}

static hexp_status check_field(const hexp_system *system, const hexp_field *field,
                               const char *name) {
    char what[60];
    (void)snprintf(what, sizeof what, "the problem and %s", name);
    HEXP_TRY(hexp_grid_require_same(system->layout.grid, field->grid, what));
    return hexp_layout_require_finite(&system->layout, field, name);
}

static hexp_status keep_obstacle(hexp_system *system, const hexp_field *field) {
    HEXP_TRY(check_field(system, field, "'obstacle'"));
    double *obstacle = hexp_layout_array(&system->layout, system);
    HEXP_ALLOCATED(obstacle);
    hexp_layout_gather(&system->layout, field, obstacle);
    system->obstacle = obstacle;
    return HEXP_OK;
}

static hexp_status keep_events(hexp_system *system, const hexp_events *events, double T) {
    HEXP_REQUIRE(events->times && events->apply.function, "'events' need times and a function");
    for (size_t m = 0; m < events->count; m++)
        HEXP_REQUIRE(events->times[m] > (m ? events->times[m - 1] : 0) && events->times[m] <= T,
                     "the 'times' of events must increase from above 0 up to T = %g, but number "
                     "%zu is %g",
                     T, m + 1, events->times[m]);
    system->events = *events;
    system->events.name = hexp_copy_text(system, events->name ? events->name : "events");
    system->events.times = hexp_copy(system, events->times, events->count, sizeof(double));
    HEXP_ALLOCATED(system->events.name && system->events.times);
    return HEXP_OK;
}

hexp_status hexp_system_new(const hexp_problem_config *config, hexp_system **system) {
    HEXP_TRY(check_config(config));
    const hexp_grid *grid = config->grid;
    HEXP_SCOPED hexp_system *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    HEXP_TRY(hexp_keep(made, grid));
    HEXP_TRY(hexp_machine_choose_kernels(&made->kernels));
    made->layout = hexp_layout_make(grid, config->boundary);
    HEXP_TRY(hexp_field_coordinates(made, grid, made->coordinates));
    HEXP_TRY(
        hexp_faces_build(made, &made->layout, config->boundary, made->coordinates, &made->faces));
    HEXP_TRY(build_parts(made, config));
    HEXP_TRY(check_field(made, config->initial, "'initial'"));
    HEXP_TRY(hexp_keep(made, config->initial));
    made->initial = config->initial;
    made->reaction = config->reaction;
    HEXP_TRY(keep_data(made, config->source, &made->source));
    HEXP_TRY(keep_data(made, config->exact, &made->exact));
    if (config->obstacle)
        HEXP_TRY(keep_obstacle(made, config->obstacle));
    if (config->events.count > 0)
        HEXP_TRY(keep_events(made, &config->events, config->T));
    *system = hexp_retain(made);
    return HEXP_OK;
}
