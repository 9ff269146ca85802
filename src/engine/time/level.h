/* A time level: the unknowns at one time, with the data that belong to them. */
#ifndef HEXP_ENGINE_LEVEL_H
#define HEXP_ENGINE_LEVEL_H

#include "engine/time/workspace.h"

typedef struct hexp_level {
    double t;
    double *u;
    void *owner_of_u;
    double *boundary;
    double *forcing;  /* the terms of F_0 besides its differences, if it has any */
    bool has_forcing; /* whoever changes u clears this */
} hexp_level;

hexp_status hexp_level_new(const hexp_workspace *work, hexp_level **level);
void hexp_level_swap_unknowns(hexp_level *one, hexp_level *other);
/* Moves the level to the time t, with the boundary data there. */
hexp_status hexp_level_set_time(hexp_workspace *work, double t, hexp_level *level);
hexp_status hexp_level_from_field(hexp_workspace *work, double t, const hexp_field *u,
                                  hexp_level **level);
hexp_status hexp_level_to_field(const hexp_workspace *work, const hexp_level *level,
                                hexp_field **u);
/* Adds weight times the level's forcing to the sum, computing it if need be. */
hexp_status hexp_level_add_forcing(hexp_workspace *work, hexp_level *level, double weight,
                                   hexp_sum *sum);

/* Skips a NULL array and a zero weight. */
static inline void hexp_sum_include(hexp_sum *sum, const double *array, double weight) {
    if (array && weight != 0) {
        sum->array[sum->count] = array;
        sum->weight[sum->count++] = weight;
    }
}

#endif
