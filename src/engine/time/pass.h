/* A pass over the blocks of one component's array, shared among threads. */
#ifndef HEXP_ENGINE_PASS_H
#define HEXP_ENGINE_PASS_H

#include "engine/solve/solver.h"
#include "engine/time/scratch.h"

/* What is done to x, in this order. Any of it may be missing. */
typedef struct hexp_pass {
    /* Sets x, to zero if it has no operators. Without it, x starts as it is. */
    const hexp_application *application;
    const hexp_sum *extra; /* is added */
    const double *data;    /* the solver's B times these is added */
    const hexp_solver *solver;
    const hexp_sum *finish; /* is added after the solve */
} hexp_pass;

/* Does all of that to x, and to each block as much as it can while the block is in the cache. Once
 * hexp_scratch_reserve has made room for the application, the pass itself allocates nothing. */
hexp_status hexp_pass_run(hexp_scratch *scratch, const hexp_pass *pass, double *x);

/* Counts the products in all of its operators; 0 for NULL. */
static inline int hexp_application_products(const hexp_application *application) {
    int products = 0;
    for (int m = 0; application && m < application->count; m++)
        products += application->applied[m].linear->count;
    return products;
}

/* Whether, with this solver, x may be one of the arrays that the application reads. */
static inline bool hexp_pass_can_overwrite(const hexp_solver *solver) {
    const hexp_layout *layout = &solver->linear->domain->layout;
    return solver->block_factors && layout->count[2] == 1 && !layout->periodic[1];
}

#endif
