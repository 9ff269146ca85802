/* The levels that a run has kept since it began, or since its latest event. */
#ifndef HEXP_ENGINE_HISTORY_H
#define HEXP_ENGINE_HISTORY_H

#include "engine/time/level.h"

typedef struct hexp_history {
    int count, capacity;           /* of levels */
    size_t steps;                  /* all that were taken in that time */
    hexp_level *level[HEXP_MAX_K]; /* the newest first; it holds a reference to each */
    double dt[HEXP_MAX_K];         /* the size of the step that ended at each level */
} hexp_history;

/* Drops all levels, and begins anew with this one. */
void hexp_history_restart(hexp_history *history, hexp_level *level);
/* Adds the result of a step of size dt, and drops the oldest level if it is full. */
void hexp_history_push(hexp_history *history, hexp_level *level, double dt);
/* Drops all but the newest `count` levels. */
void hexp_history_keep(hexp_history *history, int count);

#endif
