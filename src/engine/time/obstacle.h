/* Meeting an obstacle within the implicit stages. Its multiplier is a term of the first linear
 * part. Each later linear part takes the latest multiplier out of its right-hand side, and finds a
 * new one. That keeps the order near the edge of the contact, however it lies to the axes. */
#ifndef HEXP_ENGINE_OBSTACLE_H
#define HEXP_ENGINE_OBSTACLE_H

#include "engine/time/level.h"
#include "engine/time/scheme.h"

/* Finds that first part for each obstacle. */
hexp_status hexp_obstacle_choose_parts(hexp_work *work, const hexp_scheme *scheme,
                                       const hexp_level *initial);

static inline bool hexp_obstacle_is_met_in(const hexp_work *work, int part, int component) {
    return work->obstacle_part[component] > 0 && part >= work->obstacle_part[component];
}

/* Where an event has lifted the level off an obstacle, its multiplier becomes 0: as a term of a
 * part, it would push on. */
hexp_status hexp_obstacle_let_go(hexp_work *work, hexp_level *level);

/* x = b + c (A x + multiplier), where at each node x = least or multiplier = 0, and neither is
 * less.
 */
typedef struct hexp_obstacle_config {
    hexp_work *work;
    int component;
    const hexp_linear *linear;
    double c;
    const hexp_sum *least;
    const hexp_array *guess; /* a multiplier, which tells where x may be held; or NULL */
    hexp_array **multiplier; /* is replaced by the solve */
} hexp_obstacle_config;

/* A solver for one use, which belongs to the owner. */
hexp_status hexp_obstacle_solver_new(void *owner, const hexp_obstacle_config *config,
                                     const hexp_solver **solver);

#endif
