/* The factorisations that a run may need again. */
#ifndef HEXP_ENGINE_SOLVERS_H
#define HEXP_ENGINE_SOLVERS_H

#include "engine/solve/solver.h"
#include "hexp/stepper.h"

/* Enough for a start, the scheme, and a scripted step with two sizes of its own. */
enum { HEXP_SOLVERS_PER_SHELF = 4 };

typedef struct hexp_shelf_entry {
    double c;
    const hexp_solver *solver;
    int uses; /* while it stores no factors */
} hexp_shelf_entry;

/* The solvers of one operator on one component, for several c: the latest used first. */
typedef struct hexp_shelf {
    int count;
    hexp_shelf_entry entries[HEXP_SOLVERS_PER_SHELF];
} hexp_shelf;

/* For a solver of I - c A. */
typedef struct hexp_solver_request {
    const hexp_linear *linear;
    double c;
    hexp_solver_kind kind;
    bool c_may_not_last;
} hexp_solver_request;

hexp_status hexp_solver_new(const hexp_solver_request *request, hexp_solver **solver);
/* Gives a reference to the solver, and sets *factorised if the matrix is a new one.
 * The shelf is cleared if it was of another operator. */
hexp_status hexp_shelf_find(hexp_shelf *shelf, const hexp_solver_request *request,
                            const hexp_solver **solver, bool *factorised);
/* Frees all but the solver for this c, which may be NaN. */
void hexp_shelf_keep(hexp_shelf *shelf, double c);

/* Whether it couples the unknowns along several axes, and so needs SuperLU. */
static inline bool hexp_linear_is_unsplit(const hexp_linear *linear) {
    return (linear->couples & (linear->couples - 1)) != 0;
}

#endif
