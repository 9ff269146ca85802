/* What a scripted step asks for, noted instead of done.
 *
 * A step is mostly a linear recipe in F and correct. So the script is given promises for fields:
 * each is a weighted sum of levels and of parts on levels, and has no values yet. If the script
 * only adds and scales them, its result can be computed in stages, as that of any scheme is
 * (replay.h). If it needs the values of one, that is computed then and there, as written. */
#ifndef HEXP_ENGINE_RECORDING_H
#define HEXP_ENGINE_RECORDING_H

#include "engine/time/problem.h"

/* In place of a part: the level's own values. */
enum { HEXP_ITSELF = -1 };
/* In place of the index of a recorded level. */
enum { HEXP_NO_LEVEL = -1 };

/* weight F_part(t_level, u_level), or weight u_level if the part is HEXP_ITSELF. */
typedef struct hexp_recipe_term {
    int level, part;
    double weight;
} hexp_recipe_term;

/* A sum of terms. They are sorted by level and then by part, and no two agree in both. */
typedef struct hexp_recipe {
    int count;
    hexp_recipe_term *terms;
} hexp_recipe;

/* The v with v = right_side + c F_part(t, v). With c = 0 it is the right side, at that time. */
typedef struct hexp_recorded_level {
    double t, c;
    int part;
    hexp_recipe right_side;
    const hexp_field **fields; /* of each component, once a script has needed them */
} hexp_recorded_level;

struct hexp_recording {
    hexp_problem *problem;
    const hexp_level *origin; /* level 0, from which the step starts */
    hexp_level *outcome;      /* at its end; it has nothing but new multipliers */
    hexp_span span;           /* that of the work during this step */
    int count;                /* of the levels */
    hexp_recorded_level level[HEXP_MAX_LEVELS];
    bool values_were_needed; /* of anything but the origin */
};

/* Makes a recording that has only its origin. It keeps the problem and both levels. */
hexp_status hexp_recording_new(hexp_problem *problem, const hexp_level *origin, hexp_level *outcome,
                               hexp_recording **recording);
/* Gives a promise of the origin for each component. */
hexp_status hexp_recording_promise_origin(hexp_recording *recording, hexp_field **u);
/* Gives the recipe of these fields, one for each component, if all are promises of the same recipe
 * in this recording; and else NULL. */
const hexp_recipe *hexp_recording_recipe(const hexp_recording *recording,
                                         const hexp_field *const *u);
/* Finds the recorded level that has the recipe's values at the time t, or adds one. *level is its
 * index, or HEXP_NO_LEVEL if the recording is full. */
hexp_status hexp_recording_level(hexp_recording *recording, const hexp_recipe *recipe, double t,
                                 int *level);

/* These two leave the result NULL if they cannot promise it: the caller then needs the values. */

/* Promises F_part(t, u) if c is NULL, and else the v with v = u + c F_part(t, v). */
hexp_status hexp_promise_part(hexp_problem *problem, int part, double t, const double *c,
                              const hexp_field *const *u, hexp_field **result);
/* Promises a x + b y, where y may be NULL. */
hexp_status hexp_promise_sum(double a, const hexp_field *x, double b, const hexp_field *y,
                             hexp_field **result);

/* Keeps a promise: computes a field with the promised values, which lives as long as the promise
 * does. A field that is no promise is given back as it is. */
hexp_status hexp_promise_keep(const hexp_field *field, const hexp_field **kept);

#endif
