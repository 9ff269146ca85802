/* The data of a system at one time. Levels at the same time share them. */
#ifndef HEXP_ENGINE_MOMENT_H
#define HEXP_ENGINE_MOMENT_H

#include "engine/system/system.h"
#include "engine/time/scratch.h"

typedef struct hexp_moment {
    const hexp_system *system;  /* must outlive it */
    double t;                   /* at which the data are evaluated */
    double **boundary;          /* g(t) of each component */
    const hexp_array **sources; /* [part * components + component]; NULL until asked for */
    const struct hexp_face_rates **face_rates; /* of each part; likewise */
} hexp_moment;

/* Evaluates the boundary data at t. */
hexp_status hexp_moment_new(const hexp_system *system, double t, hexp_moment **moment);
/* Copies the time and the boundary data, which the caller may then change. The copy belongs to the
 * owner. */
hexp_status hexp_moment_copy(void *owner, const hexp_moment *moment, hexp_moment **copy);
/* Evaluates the part's sources, unless that is done. */
hexp_status hexp_moment_prepare_sources(hexp_moment *moment, int part,
                                        hexp_scratch *const *scratch);

/* Gives the prepared source of a part on a component, or NULL if it has none. */
static inline const double *hexp_moment_source(const hexp_moment *moment, int part, int component) {
    return hexp_array_values(moment->sources[part * moment->system->components + component]);
}

#endif
