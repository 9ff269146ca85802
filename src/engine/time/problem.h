/* A problem as a scheme sees it: the parts F_j, and their implicit stages.
 * Wherever it takes or gives fields, there is one for each component. */
#ifndef HEXP_ENGINE_PROBLEM_H
#define HEXP_ENGINE_PROBLEM_H

#include "engine/time/level.h"
#include "hexp/scheme.h"

/* How hexp_problem_evaluate and hexp_problem_correct are done. The analysis hands a scripted scheme
 * test equations, which have these methods but no system. */
typedef struct hexp_problem_methods {
    hexp_status (*evaluate)(hexp_problem *problem, int part, double t, const hexp_field *const *u,
                            hexp_field **result);
    hexp_status (*correct)(hexp_problem *problem, int part, double t, double c,
                           const hexp_field *const *right_side, hexp_field **result);
} hexp_problem_methods;

typedef struct hexp_recording hexp_recording;

/* What keeps a scripted scheme from converging. */
typedef struct hexp_flaw {
    const hexp_scheme *scheme; /* NULL if none has been seen */
    int part;                  /* whose weight is wrong; or -1 for that of u itself */
    bool is_left_out;          /* the script never used that part */
} hexp_flaw;

struct hexp_problem {
    const hexp_problem_methods *methods;
    const hexp_grid *grid;
    double T;
    int components;
    int parts;       /* the implicit ones */
    hexp_work *work; /* NULL for a test equation */
    bool can_retry;  /* a step that fails may be attempted again, shorter */
    /* During a scripted step: */
    const hexp_level *origin;  /* the level that it starts from */
    hexp_level *outcome;       /* and the one that it makes, which collects new multipliers */
    hexp_recording *recording; /* of what the script asks for */
    bool parts_used[HEXP_MAX_PARTS + 1]; /* whether F or correct was called for each */
    hexp_status failure;                 /* of the latest F or correct */
    /* What has been learnt of the run's scripts: */
    bool runs_as_written;             /* one has needed values, so promises would be in vain */
    const hexp_scheme *last_examined; /* for a flaw; it need not be examined in every step */
    hexp_flaw flaw;
};

/* Makes a problem with the same system and work of its own, for one run. */
hexp_status hexp_problem_for_run(const hexp_problem *problem, hexp_solver_kind solver,
                                 hexp_problem **copy);
/* Fails for a test equation. */
hexp_status hexp_problem_require_system(const hexp_problem *problem);
/* Gives an address that a problem shares with its copies for runs, and with no other problem. It is
 * NULL for a test equation. */
const void *hexp_problem_identity(const hexp_problem *problem);

/* These two give the initial values, raised to any obstacle, as a level and as fields. */
hexp_status hexp_problem_initial_level(hexp_problem *problem, hexp_level **level);
hexp_status hexp_problem_initial(hexp_problem *problem, hexp_field **result);
/* These two give the exact solution, and fail if the problem has none. */
hexp_status hexp_problem_exact(const hexp_problem *problem, double t, hexp_field **result);
hexp_status hexp_problem_exact_level(hexp_problem *problem, double t, hexp_level **level);
/* Gives F_j(t, u), which is zero on the Dirichlet nodes. */
hexp_status hexp_problem_evaluate(hexp_problem *problem, int part, double t,
                                  const hexp_field *const *u, hexp_field **result);
/* Gives the v with v = right_side + c F_j(t, v). */
hexp_status hexp_problem_correct(hexp_problem *problem, int part, double t, double c,
                                 const hexp_field *const *right_side, hexp_field **result);
/* Fails if a field is on another grid, or depends on the arguments of an implicit reaction: a part
 * links the nodes, and such a reaction must not. */
hexp_status hexp_problem_check_fields(const hexp_problem *problem, const hexp_field *const *u);

#endif
