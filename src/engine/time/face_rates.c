#include "engine/time/face_rates.h"

#include "engine/base/memory.h"
#include "engine/space/data.h"
#include "engine/space/evaluate.h"
#include "engine/time/evaluation.h"

/* out += the field, in the slots of one face */
static hexp_status add_field(const hexp_face *face, const hexp_field *field, double *out) {
    const size_t *count = face->count, size = count[0] * count[1] * count[2];
    HEXP_SCOPED double *values = hexp_new_uninitialised(NULL, size, sizeof *values);
    HEXP_ALLOCATED(values);
    hexp_targets targets = {.stride = {1, count[0], count[0] * count[1]},
                            .arrays = (double *[]){values}};
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        targets.box.first[a] = face->first[a];
        targets.box.count[a] = count[a];
    }
    HEXP_TRY(hexp_fields_write(&field, 1, &targets, NULL));
    for (size_t m = 0; m < size; m++)
        out[face->first_slot + m] += values[m];
    return HEXP_OK;
}

/* out += what needs no differences, on one face: the source, and the reaction unless it is NULL */
static hexp_status add_pointwise(const hexp_face *face, const hexp_source *source,
                                 const hexp_field *reaction, double t, double *out) {
    if (reaction)
        HEXP_TRY(add_field(face, reaction, out));
    for (int m = 0; m < source->count; m++) {
        HEXP_SCOPED hexp_field *field = NULL;
        HEXP_TRY(hexp_data_evaluate(&source->data[m], face->coordinates, t, source->name, &field));
        HEXP_TRY(add_field(face, field, out));
    }
    return HEXP_OK;
}

/* The corrections are run backwards from part s down to part 2. */
static bool needs_values(int j) {
    return j > 1;
}

/* Makes a level of the given one's unknowns and the moment's data. A quasilinear part may read any
 * node, so it is shown NaN for the unknowns: should its values on a face depend on them, that comes
 * to light. */
static hexp_status level_to_show(hexp_work *work, int j, const hexp_level *level,
                                 hexp_moment *moment, hexp_level **shown) {
    const bool hides = work->system->part[j].kind == HEXP_QUASILINEAR && needs_values(j);
    HEXP_TRY(hexp_level_beside(level, hides ? NULL : level->u, shown));
    hexp_level_set_moment(*shown, moment);
    return hides ? hexp_arrays_of_nan(work, (*shown)->u) : HEXP_OK;
}

static hexp_status evaluate(hexp_work *work, int j, const hexp_level *level,
                            hexp_face_rates *rates) {
    const hexp_system *system = work->system;
    const hexp_part *part = &system->part[j];
    const hexp_operator *given[HEXP_MAX_COMPONENTS] = {NULL};
    const hexp_field *reactions[HEXP_MAX_COMPONENTS] = {NULL};
    hexp_arguments u;
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    if (part->operators)
        HEXP_TRY(hexp_part_call_for_operators(scope, part, level, given));
    if (part->kind == HEXP_REACTION && needs_values(j))
        HEXP_TRY(hexp_part_react_to_level(scope, part, level, u, reactions));
    for (int i = 0; i < system->components; i++) {
        const hexp_domain *domain = system->domain[i];
        const hexp_face_operator *op = part->on_faces[i];
        if (given[i])
            HEXP_TRY(hexp_face_operator_new(scope, domain, given[i], needs_values(j), &op));
        rates[i].axes = op ? op->axes : 0;
        if (!needs_values(j))
            continue;
        HEXP_ALLOCATED(rates[i].values = hexp_new(rates, domain->faces.slots, sizeof(double)));
        if (op)
            HEXP_TRY(
                hexp_face_operator_add(op, domain, level->moment->boundary[i], rates[i].values));
        for (int axis = 0; axis < HEXP_MAX_AXES; axis++)
            for (int side = 0; side < 2; side++)
                if (hexp_face_is_held(domain, rates[i].axes, axis, side))
                    HEXP_TRY(add_pointwise(&domain->faces.face[axis][side], &part->source[i],
                                           reactions[i], level->moment->t, rates[i].values));
    }
    return HEXP_OK;
}

hexp_status hexp_face_rates_find(hexp_work *work, int j, const hexp_level *level,
                                 hexp_moment *moment, const hexp_face_rates **rates) {
    if (!moment->face_rates[j]) {
        HEXP_SCOPED hexp_level *shown = NULL;
        HEXP_SCOPED hexp_face_rates *made = hexp_new(NULL, (size_t)level->components, sizeof *made);
        HEXP_ALLOCATED(made);
        HEXP_TRY(level_to_show(work, j, level, moment, &shown));
        HEXP_TRY(evaluate(work, j, shown, made));
        HEXP_TRY(hexp_keep(moment, made));
        moment->face_rates[j] = made;
    }
    *rates = moment->face_rates[j];
    return HEXP_OK;
}
