/* A linear solve that keeps its solution above a bound, as an implicit obstacle needs. */
#ifndef HEXP_ENGINE_ACTIVE_SET_H
#define HEXP_ENGINE_ACTIVE_SET_H

#include "engine/time/work.h"

/* The problem x = b + c (A x + multiplier), with x >= least and multiplier >= 0, and with equality
 * in one of the two at each node. */
typedef struct hexp_active_set_config {
    hexp_work *work;
    int component;
    const hexp_linear *linear; /* A */
    double c;
    const hexp_sum *least;
    const hexp_array *guess; /* a multiplier, which tells where x may be held; or NULL */
    hexp_array **multiplier; /* is replaced by the solve */
} hexp_active_set_config;

/* Makes a solver for one use, which belongs to the owner. */
hexp_status hexp_active_set_solver_new(void *owner, const hexp_active_set_config *config,
                                       const hexp_solver **solver);

#endif
