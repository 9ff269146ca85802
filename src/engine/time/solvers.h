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
    int uses; /* counted only while the solver stores no factors */
} hexp_shelf_entry;

/* The solvers of one operator on one component, for several c: the latest used first. */
typedef struct hexp_shelf {
    int count;
    hexp_shelf_entry entries[HEXP_SOLVERS_PER_SHELF];
} hexp_shelf;

/* What a solver of I - c A is wanted for. */
typedef struct hexp_solver_request {
    const hexp_linear *linear; /* A */
    double c;
    hexp_solver_kind kind;
    bool c_may_not_last; /* so that storing the factors may not pay */
} hexp_solver_request;

/* Makes the kind of solver that suits the request. It keeps the linear. */
hexp_status hexp_solver_new(const hexp_solver_request *request, hexp_solver **solver);
/* Gives a reference to the solver from the shelf. If there is none, it puts a new one there and
 * sets *factorised. A shelf that was of another operator is cleared first. */
hexp_status hexp_shelf_find(hexp_shelf *shelf, const hexp_solver_request *request,
                            const hexp_solver **solver, bool *factorised);
/* Frees all solvers but that for this c; with NaN, it frees all. */
void hexp_shelf_keep(hexp_shelf *shelf, double c);

/* Whether it couples the unknowns along several axes, and so needs SuperLU. */
static inline bool hexp_linear_is_unsplit(const hexp_linear *linear) {
    return hexp_has_several_axes(linear->coupled_axes);
}

#endif
