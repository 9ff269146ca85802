/* The semi-discrete system of a problem. It is immutable, and shared by all that step it. */
#ifndef HEXP_ENGINE_SYSTEM_H
#define HEXP_ENGINE_SYSTEM_H

#include "engine/system/coupling.h"
#include "engine/system/part.h"

typedef struct hexp_system {
    hexp_layout layout;
    const hexp_kernels *kernels;
    const hexp_field *coordinates[HEXP_MAX_AXES];
    hexp_faces faces;
    int parts; /* the implicit ones; the arrays have part 0 as well */
    hexp_part *part;
    hexp_coupling *coupling;
    int products; /* of all parts */
    const hexp_field *initial;
    const hexp_data *source, *exact;
    hexp_mapping reaction;
    const double *obstacle;
    hexp_events events;
} hexp_system;

/* The parts from first to last, taken together. */
typedef struct hexp_parts {
    int first, last;
} hexp_parts;

hexp_status hexp_system_new(const hexp_problem_config *config, hexp_system **system);

/* The forcing is what F_0 has besides differences: a source, a reaction and dense terms. */
static inline bool hexp_system_forcing_reads_u(const hexp_system *system) {
    return system->reaction.function || system->part[0].dense_count > 0;
}

static inline bool hexp_system_is_forced(const hexp_system *system) {
    return system->source || hexp_system_forcing_reads_u(system);
}

#endif
