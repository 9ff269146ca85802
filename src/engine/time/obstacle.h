/* Meeting an obstacle within the implicit stages. Its multiplier is a term of the first linear
 * part. Each later linear part takes the latest multiplier out of its right-hand side, and finds a
 * new one. That keeps the order near the edge of the contact, however it lies to the axes. */
#ifndef HEXP_ENGINE_OBSTACLE_H
#define HEXP_ENGINE_OBSTACLE_H

#include "engine/time/level.h"
#include "engine/time/scheme.h"

/* Finds that first part for each obstacle, and notes it in the work. Fails if there is none, or if
 * the scheme does not end with a solve. */
hexp_status hexp_obstacle_choose_parts(hexp_work *work, const hexp_scheme *scheme,
                                       const hexp_level *initial);

/* Whether the solve for this part keeps the component above its obstacle. */
static inline bool hexp_obstacle_is_met_in(const hexp_work *work, int part, int component) {
    return work->obstacle_part[component] > 0 && part >= work->obstacle_part[component];
}

/* Where an event has lifted the level off an obstacle, its multiplier becomes 0: as a term of a
 * part, it would push on. */
hexp_status hexp_obstacle_let_go(hexp_work *work, hexp_level *level);

#endif
