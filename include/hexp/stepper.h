/* Steppers: the state of one run of a scheme on a problem. */
#ifndef HEXP_STEPPER_H
#define HEXP_STEPPER_H

#include "hexp/problem.h"
#include "hexp/scheme.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_stepper hexp_stepper;

typedef enum hexp_solver_kind {
    HEXP_SOLVER_SIMD,  /* LAPACK's factors, applied to many lines at once */
    HEXP_SOLVER_LAPACK /* LAPACK's own solve, line by line */
} hexp_solver_kind;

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
    size_t steps; /* from 0 to T, the starting ones included; or 0, and see below */
    /* The rest is optional. */
    const hexp_scheme *start; /* default: Douglas with theta = 1 for k = 2, MCS for k > 2 */
    size_t start_steps;       /* at least k - 1, and at least 1, are taken */
    size_t start_substeps;
    hexp_solver_kind solver;
    /* In place of `steps`: the end of each step, increasing up to T. They may begin with 0. */
    const double *times;
    size_t time_count;
    hexp_tolerance tolerance; /* or this, and the stepper chooses the steps */
    hexp_obstacle_solver obstacle_solver;
    bool boundary_correction; /* of the Dirichlet data within a step, against order reduction */
} hexp_stepper_config;

HEXP_API hexp_status hexp_stepper_new(const hexp_stepper_config *config, hexp_stepper **stepper);
/* A step that fails, or whose event does, leaves the stepper as it was before that step.
 * With a tolerance, only accepted steps count, and there are fewer if T comes first. */
HEXP_API hexp_status hexp_stepper_step(hexp_stepper *stepper, size_t count);
/* Steps up to t, which without a tolerance must be the end of a step. */
HEXP_API hexp_status hexp_stepper_advance(hexp_stepper *stepper, double t);
HEXP_API double hexp_stepper_time(const hexp_stepper *stepper);
/* Gives one field for each component. */
HEXP_API hexp_status hexp_stepper_solution(const hexp_stepper *stepper, hexp_field **solution);
HEXP_API void hexp_stepper_release(const hexp_stepper *stepper);

HEXP_END_DECLARATIONS
#endif
