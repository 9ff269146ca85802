/* A time level: the unknowns of all components at one time, with what has been derived from them.
 * Once its unknowns are complete they do not change, for fields may show them. */
#ifndef HEXP_ENGINE_LEVEL_H
#define HEXP_ENGINE_LEVEL_H

#include "engine/base/limits.h"
#include "engine/time/work.h"

#include <math.h>

/* It holds a reference to each of its arrays. */
typedef struct hexp_level {
    int components, parts;
    double t;
    hexp_moment *moment;
    hexp_array **u;          /* of each component */
    hexp_array **multiplier; /* of each component's obstacle, or NULL */
    /* [part * components + component]: F_j less its steady differences and its source, or NULL */
    hexp_array **terms;
    bool *has_terms; /* of each part: whether they have been evaluated */
} hexp_level;

/* Its unknowns are for the caller to supply. */
hexp_status hexp_level_new(hexp_work *work, double t, hexp_level **level);
/* At the time of another, with the given unknowns, which it shares; or none, if they are NULL. */
hexp_status hexp_level_beside(const hexp_level *other, hexp_array *const *u, hexp_level **level);
/* Gives each component that has no unknowns an array for them. */
hexp_status hexp_level_allocate(hexp_work *work, hexp_level *level);
hexp_status hexp_level_from_fields(hexp_work *work, double t, const hexp_field *const *u,
                                   hexp_level **level);

/* The fields of the components, as callbacks get them: a NULL follows the last. */
typedef const hexp_field *hexp_arguments[HEXP_MAX_COMPONENTS + 1];

/* A field for each component, kept by the owner, that shows the level. The trace may be NULL. */
hexp_status hexp_level_show(void *owner, const hexp_level *level, hexp_trace *trace,
                            hexp_arguments u);
/* The same as new references, to fields that have values of their own. */
hexp_status hexp_level_to_fields(const hexp_level *level, hexp_field **u);

/* Gives it other data. */
void hexp_level_set_moment(hexp_level *level, hexp_moment *moment);
void hexp_level_set_multiplier(hexp_level *level, int component, hexp_array *multiplier);
/* Has it share those multipliers that the other level has. */
void hexp_level_take_multipliers(hexp_level *level, const hexp_level *from);
void hexp_level_raise_to_obstacles(hexp_level *level);
/* The largest magnitude of an unknown; NaN if any is. */
double hexp_level_component_size(const hexp_level *level, int component);
double hexp_level_size(const hexp_level *level);

/* The larger of two sizes or errors, or NaN if either is. */
static inline double hexp_worse(double one, double other) {
    return other > one || isnan(other) ? other : one;
}

static inline const double *hexp_level_terms(const hexp_level *level, int part, int component) {
    return hexp_array_values(level->terms[part * level->components + component]);
}

#endif
