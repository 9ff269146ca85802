#include "engine/time/moment.h"

#include "engine/base/memory.h"

#include <string.h>

/* NULL if memory runs out. Its three lists lie behind it. */
static hexp_moment *new_without_data(const hexp_system *system, double t) {
    const size_t components = (size_t)system->components, parts = (size_t)system->parts + 1;
    HEXP_SCOPED hexp_moment *made = hexp_new(
        NULL, 1, sizeof *made + (components + components * parts + parts) * sizeof(void *));
    if (!made)
        return NULL;
    *made = (hexp_moment){.system = system, .t = t, .boundary = (double **)(made + 1)};
    made->sources = (const hexp_array **)(made->boundary + components);
    made->face_rates = (const struct hexp_face_rates **)(made->sources + components * parts);
    for (int i = 0; i < system->components; i++) {
        const size_t slots = system->domain[i]->faces.slots;
        made->boundary[i] = hexp_new_uninitialised(made, slots, sizeof(double));
        if (!made->boundary[i])
            return NULL;
    }
    return hexp_retain(made);
}

hexp_status hexp_moment_new(const hexp_system *system, double t, hexp_moment **moment) {
    HEXP_SCOPED hexp_moment *made = new_without_data(system, t);
    HEXP_ALLOCATED(made);
    for (int i = 0; i < system->components; i++)
        HEXP_TRY(hexp_faces_evaluate(&system->domain[i]->faces, t, made->boundary[i]));
    *moment = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_moment_copy(void *owner, const hexp_moment *moment, hexp_moment **copy) {
    const hexp_system *system = moment->system;
    HEXP_SCOPED hexp_moment *made = new_without_data(system, moment->t);
    HEXP_ALLOCATED(made);
    for (int i = 0; i < system->components; i++)
        memcpy(made->boundary[i], moment->boundary[i],
               system->domain[i]->faces.slots * sizeof(double));
    *copy = made;
    return hexp_keep(owner, made);
}

hexp_status hexp_moment_prepare_sources(hexp_moment *moment, int part,
                                        hexp_scratch *const *scratch) {
    const hexp_system *system = moment->system;
    for (int i = 0; i < system->components; i++) {
        const hexp_source *source = &system->part[part].source[i];
        const hexp_array **place = &moment->sources[part * system->components + i];
        if (source->count == 0 || *place)
            continue;
        HEXP_SCOPED hexp_array *array = hexp_retain(source->steady);
        if (!array)
            HEXP_TRY(hexp_source_evaluate(source, system->domain[i], moment->t, scratch[i]->pool,
                                          &array));
        HEXP_TRY(hexp_keep(moment, array));
        *place = array;
    }
    return HEXP_OK;
}
