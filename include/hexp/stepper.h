/* Steppers: the state of one run of a scheme on a problem. */
#ifndef HEXP_STEPPER_H
#define HEXP_STEPPER_H

#include "hexp/problem.h"
#include "hexp/scheme.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_stepper hexp_stepper;

/* How the lines of an implicit part are solved. */
typedef enum hexp_solver_kind {
    HEXP_SOLVER_SIMD,  /* LAPACK's factors, applied to many lines at once */
    HEXP_SOLVER_LAPACK /* LAPACK's own solve, line by line */
} hexp_solver_kind;

/* How the solution is kept above an obstacle. */
typedef enum hexp_obstacle_solver {
    HEXP_OBSTACLE_SPLITTING, /* Ikonen and Toivanen's, after each step */
    HEXP_OBSTACLE_IMPLICIT   /* within the implicit stage of a linear part */
} hexp_obstacle_solver;

/* The error at a node counts against absolute + relative |u|. */
typedef struct hexp_tolerance {
    double relative, absolute;
} hexp_tolerance;

typedef struct hexp_stepper_config {
    const hexp_problem *problem;
    const hexp_scheme *scheme;
    size_t steps; /* equal ones from 0 to T, those of the start included; or 0, and see below */
    /* The rest is optional. */
    /* The one-step scheme for the first steps, and for those after each event. By default a scheme
     * with k = 1 has none. A pair above order 3 has an extrapolation of MCS, and any other has
     * Douglas(1) if k = 2, and else MCS(1/3). */
    const hexp_scheme *start;
    size_t start_steps;    /* that the start takes; it takes at least k - 1, and at least 1 */
    size_t start_substeps; /* into which each of them is cut; 0 counts as 1 */
    hexp_solver_kind solver;
    /* In place of `steps`: the end of each step, increasing up to T. They may begin with 0. */
    const double *times;
    size_t time_count;
    hexp_tolerance tolerance; /* in place of both: the stepper then chooses the steps */
    hexp_obstacle_solver obstacle_solver;
    bool boundary_correction; /* of the Dirichlet data within a step, against order reduction */
} hexp_stepper_config;

/* Makes a stepper that stands at t = 0. */
HEXP_API hexp_status hexp_stepper_new(const hexp_stepper_config *config, hexp_stepper **stepper);
/* Takes `count` steps. With a tolerance, only accepted steps count, and there are fewer if T comes
 * first. A step that fails, or whose event does, leaves the stepper as it was before that step. */
HEXP_API hexp_status hexp_stepper_step(hexp_stepper *stepper, size_t count);
/* Steps up to t, which without a tolerance must be the end of a step. */
HEXP_API hexp_status hexp_stepper_advance(hexp_stepper *stepper, double t);
HEXP_API double hexp_stepper_time(const hexp_stepper *stepper);
/* Gives the solution at the present time: a new field for each component, so `solution` needs room
 * for that many. */
HEXP_API hexp_status hexp_stepper_solution(const hexp_stepper *stepper, hexp_field **solution);
HEXP_API void hexp_stepper_release(const hexp_stepper *stepper);

HEXP_END_DECLARATIONS
#endif
