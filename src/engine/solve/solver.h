/* Solvers of the implicit stages (I - c A) x = b. */
#ifndef HEXP_ENGINE_SOLVER_H
#define HEXP_ENGINE_SOLVER_H

#include "engine/system/linear.h"

typedef struct hexp_solver hexp_solver;

/* The first member of each kind of solver, which has one of the two functions. */
struct hexp_solver {
    /* x = (the solution for b = x) + finish; finish may be NULL */
    hexp_status (*solve)(const hexp_solver *solver, double *x, const hexp_sum *finish);
    /* For lines along the rows, so that the caller can solve a block while it is in the cache. */
    const hexp_factors *(*block_factors)(const hexp_solver *solver, size_t block);
    const hexp_linear *linear; /* A, which must outlive the solver */
    bool factorises_anew;      /* in each solve, which may therefore fail */
};

/* A matrix without an inverse is HEXP_SINGULAR; it is for the caller to say whose it was. */

/* For operators that couple unknowns along one axis at most. */
hexp_status hexp_simd_solver_new(const hexp_linear *linear, double c, hexp_solver **solver);
hexp_status hexp_lapack_solver_new(const hexp_linear *linear, double c, hexp_solver **solver);
/* Stores no factors, but eliminates anew in each solve: for many lines that serve only once. */
hexp_status hexp_bundle_solver_new(const hexp_linear *linear, double c, hexp_solver **solver);
/* For any operator, less its dense terms. */
hexp_status hexp_sparse_solver_new(const hexp_linear *linear, double c, hexp_solver **solver);

#endif
