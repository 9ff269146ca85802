/* The factors of a sparse matrix on several components at once. */
#ifndef HEXP_ENGINE_SPARSE_SOLVER_H
#define HEXP_ENGINE_SPARSE_SOLVER_H

#include "engine/system/matrix.h"

typedef struct hexp_sparse hexp_sparse;

/* Assembles the matrix and factorises it. The domains must outlive the solver. */
hexp_status hexp_sparse_new(const hexp_matrix_config *config, hexp_sparse **solver);
/* Replaces the right-hand side, an array for each component, by the solution. */
hexp_status hexp_sparse_solve(const hexp_sparse *solver, double *const *x);

#endif
