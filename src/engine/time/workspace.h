/* What work on a system keeps between calls: factorisations, scratch space and recent data. */
#ifndef HEXP_ENGINE_WORKSPACE_H
#define HEXP_ENGINE_WORKSPACE_H

#include "engine/solve/solver.h"
#include "engine/system/apply.h"

typedef struct hexp_thread_space {
    hexp_slabs *slabs;
    double *rows[3], *transposed; /* a block each */
} hexp_thread_space;

typedef struct hexp_cached_solver {
    hexp_parts parts;
    double c;
    hexp_solver *solver;
} hexp_cached_solver;

/* The data at one time. The stages of a step ask for the same times over and over. */
typedef struct hexp_moment {
    double t;
    double *boundary;   /* or NULL */
    hexp_field *source; /* or NULL */
} hexp_moment;

enum { HEXP_SOLVERS_PER_PART = 4, HEXP_MOMENTS = 2 };

typedef struct hexp_workspace {
    const hexp_system *system;
    hexp_solver_kind solver_kind;
    int solver_count;
    hexp_cached_solver *solvers; /* the latest used first */
    int threads;
    hexp_thread_space *thread_spaces;
    double *weighted_boundary[3];
    bool in_run; /* only within a run are the data taken to depend on nothing but the time */
    hexp_moment moments[HEXP_MOMENTS];
    int latest_moment;
    double *multiplier; /* of the obstacle, in a run; a source in F_0 */
    size_t solves, factorizations;
} hexp_workspace;

hexp_status hexp_workspace_new(void *owner, const hexp_system *system, hexp_solver_kind solver_kind,
                               hexp_workspace **work);
hexp_status hexp_workspace_prepare_run(hexp_workspace *work);
/* Makes thread_spaces ready, and tells how many threads to use. */
hexp_status hexp_workspace_threads(hexp_workspace *work, int *threads);

/* The solver of I - c A, good for HEXP_SOLVERS_PER_PART more calls at least. */
hexp_status hexp_workspace_solver(hexp_workspace *work, hexp_parts parts, double c,
                                  const hexp_solver **solver);
/* Frees the factorisations but those of single parts for this c. */
void hexp_workspace_keep_solvers(hexp_workspace *work, double c);

hexp_status hexp_workspace_boundary(hexp_workspace *work, double t, double *boundary);
hexp_status hexp_workspace_source(hexp_workspace *work, double t, hexp_field **source);

#endif
