/* A time level: the unknowns of all components at one time, with what has been derived from them.
 * Once its unknowns are complete they do not change, for fields may show them. */
#ifndef HEXP_ENGINE_LEVEL_H
#define HEXP_ENGINE_LEVEL_H

#include "engine/base/limits.h"
#include "engine/time/work.h"

#include <math.h>

/* It holds a reference to each of its arrays. */
typedef struct hexp_level {
    int components;
    int parts; /* the implicit ones */
    double t;
    hexp_moment *moment;     /* its data; next to an event, their time is a few roundings from t */
    hexp_array **u;          /* of each component */
    hexp_array **multiplier; /* of each component's obstacle, or NULL */
    /* [part * components + component]: F_j less its steady differences and its source, or NULL */
    hexp_array **terms;
    bool *knows_terms; /* of each part: whether they have been evaluated */
} hexp_level;

/* Makes a level at t that has no arrays yet: its unknowns are for the caller to supply. */
hexp_status hexp_level_new(hexp_work *work, double t, hexp_level **level);
/* Makes a level with the time and the moment of another. It shares the arrays `u`, or has no
 * unknowns yet if that is NULL. */
hexp_status hexp_level_beside(const hexp_level *other, hexp_array *const *u, hexp_level **level);
/* Gives each component that has no unknowns an array for them. */
hexp_status hexp_level_allocate(hexp_work *work, hexp_level *level);
/* Makes a level whose unknowns are copied from a field for each component. */
hexp_status hexp_level_from_fields(hexp_work *work, double t, const hexp_field *const *u,
                                   hexp_level **level);

/* The fields of the components, as callbacks get them: a NULL follows the last. */
typedef const hexp_field *hexp_arguments[HEXP_MAX_COMPONENTS + 1];

/* Sets `u` to fields that show the level without copying it. The owner keeps them. The trace may be
 * NULL. */
hexp_status hexp_level_show(void *owner, const hexp_level *level, hexp_trace *trace,
                            hexp_arguments u);
/* Gives the caller a field for each component, with its own copy of the level's values. */
hexp_status hexp_level_to_fields(const hexp_level *level, hexp_field **u);

/* These two release what the level had, and take a reference to the replacement. */
void hexp_level_set_moment(hexp_level *level, hexp_moment *moment);
void hexp_level_set_multiplier(hexp_level *level, int component, hexp_array *multiplier);
/* Shares each multiplier that the other level has, and leaves the rest alone. */
void hexp_level_take_multipliers(hexp_level *level, const hexp_level *from);
/* Sets u = max(u, obstacle), in place. */
void hexp_level_raise_to_obstacles(hexp_level *level);
/* These two give the largest magnitude of an unknown, or NaN if any unknown is NaN. */
double hexp_level_component_size(const hexp_level *level, int component);
double hexp_level_size(const hexp_level *level);

/* The larger of two sizes or errors, or NaN if either is. */
static inline double hexp_worse(double one, double other) {
    return other > one || isnan(other) ? other : one;
}

static inline const double *hexp_level_terms(const hexp_level *level, int part, int component) {
    return hexp_array_values(level->terms[part * level->components + component]);
}

/* Adds scale times the sum of weight_l g(t_l) to `data`, where g is the boundary data of the
 * component. NULL weights stand for zero. */
void hexp_levels_add_boundaries(hexp_level *const *levels, int count, int component, double scale,
                                const double *weight, double *restrict data);

#endif
