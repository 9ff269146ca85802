/* A pass over the blocks of an array, shared among threads. */
#ifndef HEXP_ENGINE_PASS_H
#define HEXP_ENGINE_PASS_H

#include "engine/time/workspace.h"

/* What is done to each block while it is in the cache, in this order. Any of it may be missing. */
typedef struct hexp_pass {
    double *x;
    const hexp_application *application; /* sets the block; if NULL, it starts as it is in x */
    const hexp_sum *extra;
    hexp_parts coupled; /* their B, times data, is added */
    const double *data;
    const hexp_solver *solver; /* of lines along the rows */
    const hexp_sum *finish;
} hexp_pass;

hexp_status hexp_pass_run(hexp_workspace *work, const hexp_pass *pass);

/* Whether, with this solver, x may be one of the arrays of the application. */
static inline bool hexp_pass_can_overwrite(const hexp_system *system, const hexp_solver *solver) {
    return solver->block_factors && system->layout.count[2] == 1 && !system->layout.periodic[1];
}

#endif
