/* A problem as a scheme sees it: the parts F_j, and their implicit stages. */
#ifndef HEXP_ENGINE_PROBLEM_H
#define HEXP_ENGINE_PROBLEM_H

#include "engine/time/workspace.h"

/* The analysis hands a scripted scheme test equations, which have methods but no work space. */
typedef struct hexp_problem_methods {
    hexp_status (*evaluate)(hexp_problem *problem, int part, double t, const hexp_field *u,
                            hexp_field **result);
    hexp_status (*correct)(hexp_problem *problem, int part, double t, double c,
                           const hexp_field *right_side, hexp_field **result);
} hexp_problem_methods;

struct hexp_problem {
    const hexp_problem_methods *methods;
    const hexp_grid *grid;
    double T;
    int parts;
    hexp_workspace *work;
};

/* The same system with a work space of its own, for one run. */
hexp_status hexp_problem_for_run(const hexp_problem *problem, hexp_solver_kind solver,
                                 hexp_problem **copy);
hexp_status hexp_problem_require_system(const hexp_problem *problem);

hexp_status hexp_problem_initial(hexp_problem *problem, hexp_field **result);
hexp_status hexp_problem_exact(const hexp_problem *problem, double t, hexp_field **result);
/* F_j(t, u), which is zero on the Dirichlet nodes */
hexp_status hexp_problem_evaluate(hexp_problem *problem, int part, double t, const hexp_field *u,
                                  hexp_field **result);
/* The v with v = right_side + c F_j(t, v) */
hexp_status hexp_problem_correct(hexp_problem *problem, int part, double t, double c,
                                 const hexp_field *right_side, hexp_field **result);
/* A_j u, with zero for all boundary data */
hexp_status hexp_problem_apply(hexp_problem *problem, int part, const hexp_field *u,
                               hexp_field **result);

#endif
