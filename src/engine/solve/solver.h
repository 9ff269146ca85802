/* Solvers of the implicit stages (I - c A) x = b. */
#ifndef HEXP_ENGINE_SOLVER_H
#define HEXP_ENGINE_SOLVER_H

#include "engine/system/linear.h"

typedef struct hexp_solver hexp_solver;

/* Each kind of solver is an object that starts with this. It sets one of the two functions. */
struct hexp_solver {
    /* Replaces the right-hand side x by the solution, and adds `finish` unless that is NULL. */
    hexp_status (*solve)(const hexp_solver *solver, double *x, const hexp_sum *finish);
    /* Gives the factors of a block whose rows are the lines, so that the caller can solve them with
     * the kernel solve_along while they are in the cache. */
    const hexp_factors *(*block_factors)(const hexp_solver *solver, size_t block);
    const hexp_linear *linear; /* A, which must outlive the solver */
    bool factorises_anew;      /* in each solve, which may therefore fail */
};

/* A matrix without an inverse gives HEXP_SINGULAR; it is for the caller to say whose it was.
 * The first three solvers are for operators that couple unknowns along one axis at most. */

/* Stores the factors, packed so that the kernels solve many lines at once. */
hexp_status hexp_simd_solver_new(const hexp_linear *linear, double c, hexp_solver **solver);
/* Has LAPACK factorise and solve each line. */
hexp_status hexp_lapack_solver_new(const hexp_linear *linear, double c, hexp_solver **solver);
/* Stores no factors, but eliminates anew in each solve: for many lines that serve only once. */
hexp_status hexp_bundle_solver_new(const hexp_linear *linear, double c, hexp_solver **solver);
/* Has SuperLU factorise an operator along any axes, without its dense terms. */
hexp_status hexp_sparse_solver_new(const hexp_linear *linear, double c, hexp_solver **solver);

#endif
