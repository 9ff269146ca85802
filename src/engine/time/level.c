#include "engine/time/level.h"

#include "engine/base/memory.h"
#include "engine/system/data.h"
#include "engine/system/dense.h"

#include <string.h>

static void release_unknowns(void *level) {
    hexp_release(((hexp_level *)level)->owner_of_u);
}

hexp_status hexp_level_new(const hexp_workspace *work, hexp_level **level) {
    HEXP_SCOPED hexp_level *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    hexp_on_release(made, release_unknowns);
    HEXP_ALLOCATED(made->owner_of_u = hexp_new_scope());
    made->u = hexp_layout_array(&work->system->layout, made->owner_of_u);
    made->boundary = hexp_new(made, work->system->faces.slots, sizeof *made->boundary);
    HEXP_ALLOCATED(made->u && made->boundary);
    *level = hexp_retain(made);
    return HEXP_OK;
}

void hexp_level_swap_unknowns(hexp_level *one, hexp_level *other) {
    const hexp_level old = *one;
    one->u = other->u;
    one->owner_of_u = other->owner_of_u;
    other->u = old.u;
    other->owner_of_u = old.owner_of_u;
}

hexp_status hexp_level_set_time(hexp_workspace *work, double t, hexp_level *level) {
    level->t = t;
    level->has_forcing = false;
    return hexp_workspace_boundary(work, t, level->boundary);
}

hexp_status hexp_level_from_field(hexp_workspace *work, double t, const hexp_field *u,
                                  hexp_level **level) {
    HEXP_SCOPED hexp_level *made = NULL;
    HEXP_TRY(hexp_level_new(work, &made));
    HEXP_TRY(hexp_level_set_time(work, t, made));
    HEXP_TRY(hexp_field_store(u));
    hexp_layout_gather(&work->system->layout, u, made->u);
    *level = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_level_to_field(const hexp_workspace *work, const hexp_level *level,
                                hexp_field **u) {
    const hexp_system *system = work->system;
    HEXP_TRY(hexp_layout_scatter(&system->layout, level->u, u));
    hexp_faces_impose(&system->faces, &system->layout, level->boundary, *u);
    return HEXP_OK;
}

static hexp_status compute_forcing(hexp_workspace *work, hexp_level *level) {
    const hexp_system *system = work->system;
    const hexp_layout *layout = &system->layout;
    HEXP_SCOPED hexp_field *u = NULL;
    HEXP_SCOPED hexp_field *source = NULL;
    HEXP_SCOPED hexp_field *reaction = NULL;
    HEXP_SCOPED hexp_field *both = NULL;
    if (!level->forcing)
        HEXP_ALLOCATED(level->forcing = hexp_layout_array(layout, level));
    if (hexp_system_forcing_reads_u(system))
        HEXP_TRY(hexp_level_to_field(work, level, &u));
    if (system->source)
        HEXP_TRY(hexp_workspace_source(work, level->t, &source));
    if (system->reaction.function)
        HEXP_TRY(hexp_mapping_apply(&system->reaction, level->t, u, "'reaction'", &reaction));
    if (source && reaction)
        HEXP_TRY(hexp_field_combine(HEXP_ADD, source, reaction, &both));
    if (both)
        HEXP_TRY(hexp_field_store(both));
    if (source || reaction)
        hexp_layout_gather(layout, both ? both : source ? source : reaction, level->forcing);
    else
        memset(level->forcing, 0, layout->size * sizeof *level->forcing);
    return hexp_dense_add(system, u, level->forcing);
}

hexp_status hexp_level_add_forcing(hexp_workspace *work, hexp_level *level, double weight,
                                   hexp_sum *sum) {
    if (weight == 0 || !hexp_system_is_forced(work->system))
        return HEXP_OK;
    if (!level->has_forcing)
        HEXP_TRY(compute_forcing(work, level));
    level->has_forcing = true;
    hexp_sum_include(sum, level->forcing, weight);
    return HEXP_OK;
}
