/* One step of any kind of scheme, from given levels to a new one. */
#ifndef HEXP_ENGINE_ADVANCE_H
#define HEXP_ENGINE_ADVANCE_H

#include "engine/time/level.h"
#include "engine/time/problem.h"
#include "engine/time/scheme.h"

/* Levels that are free for reuse, so that steps allocate none. */
typedef struct hexp_level_pool {
    int count;
    hexp_level *level[HEXP_MAX_K + 3];
} hexp_level_pool;

void hexp_pool_give(hexp_level_pool *pool, hexp_level *level);
void hexp_pool_empty(hexp_level_pool *pool);

/* From history[0], and older levels if k > 1, to the time t in `substeps` equal parts of dt. */
hexp_status hexp_advance(hexp_problem *problem, const hexp_scheme *scheme, hexp_level_pool *pool,
                         hexp_level *const *history, double t, double dt, size_t substeps,
                         hexp_level **next);

#endif
