#include "engine/time/moment.h"

#include "engine/base/memory.h"

hexp_status hexp_moment_new(const hexp_system *system, double t, hexp_moment **moment) {
    const size_t components = (size_t)system->components;
    HEXP_SCOPED hexp_moment *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (hexp_moment){
        .system = system,
        .t = t,
        .boundary = hexp_new(made, components, sizeof(double *)),
        .sources = hexp_new(made, components * (size_t)(system->parts + 1), sizeof(hexp_array *))};
    HEXP_ALLOCATED(made->boundary && made->sources);
    for (int i = 0; i < system->components; i++) {
        const hexp_faces *faces = &system->domain[i]->faces;
        HEXP_ALLOCATED(made->boundary[i] =
                           hexp_new_uninitialised(made, faces->slots, sizeof(double)));
        HEXP_TRY(hexp_faces_evaluate(faces, t, made->boundary[i]));
    }
    *moment = hexp_retain(made);
    return HEXP_OK;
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
