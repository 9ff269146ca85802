/* The factorisations that a run may need again. */
#ifndef HEXP_ENGINE_SOLVERS_H
#define HEXP_ENGINE_SOLVERS_H

#include "engine/solve/solver.h"
#include "hexp/stepper.h"

/* Enough for a start, the scheme, and a scripted step with two sizes of its own. */
enum { HEXP_SOLVERS_PER_SHELF = 4 };

/* The solvers of one operator on one component, for several c: the latest used first. */
typedef struct hexp_shelf {
    int count;
    struct {
        double c;
        const hexp_solver *solver;
    } entries[HEXP_SOLVERS_PER_SHELF];
} hexp_shelf;

/* Gives a reference to the solver of I - c A, and sets *factorised if it had to be made.
 * The shelf is cleared if it was of another operator. */
hexp_status hexp_shelf_find(hexp_shelf *shelf, hexp_solver_kind kind, const hexp_linear *linear,
                            double c, const hexp_solver **solver, bool *factorised);
/* Frees all but the solver for this c, which may be NaN. */
void hexp_shelf_keep(hexp_shelf *shelf, double c);

/* Whether it couples the unknowns along several axes, and so needs SuperLU. */
static inline bool hexp_linear_is_unsplit(const hexp_linear *linear) {
    return (linear->couples & (linear->couples - 1)) != 0;
}

#endif
