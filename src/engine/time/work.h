/* All that work on a system needs besides its levels. A run has its own. */
#ifndef HEXP_ENGINE_WORK_H
#define HEXP_ENGINE_WORK_H

#include "engine/base/limits.h"
#include "engine/time/moment.h"
#include "engine/time/solvers.h"

/* The times at which data and parts may be evaluated. Any other counts as the nearest of these. */
typedef struct hexp_span {
    double from, to;
} hexp_span;

/* The work done so far. A solve or a factorization is that of one part, on all components. */
typedef struct hexp_counts {
    size_t solves, factorizations;
    size_t iterations; /* of nonlinear solves, and of the active set method */
    size_t rejected;   /* steps */
} hexp_counts;

/* The operators of a part that varies, at the latest time at which they were asked for. */
typedef struct hexp_recent_operators {
    double t;
    const hexp_operators *operators;
} hexp_recent_operators;

/* The stages of a step ask for its two ends over and over. */
enum { HEXP_MOMENTS = 2 };

typedef struct hexp_work {
    const hexp_system *system;
    hexp_solver_kind solver_kind;
    bool in_run; /* only within a run are data taken to depend on nothing but the time */
    bool corrects_boundaries; /* see correction.h */
    bool sizes_vary;          /* so that a factorisation may serve a few steps only */
    /* For each component, the part that has the obstacle's multiplier as a term. If that is F_0,
     * the obstacle is met after the step, and otherwise within the stages. */
    int obstacle_part[HEXP_MAX_COMPONENTS];
    hexp_span span; /* between the events that the run has reached */
    hexp_counts counts;
    hexp_scratch **scratch;   /* of each component */
    hexp_patterns **patterns; /* of each component, for operators that vary */
    /* What is kept because it may be asked for again. */
    hexp_moment *moments[HEXP_MOMENTS]; /* the latest first */
    hexp_recent_operators *recent;      /* of each part */
    const hexp_operators *unsplit;      /* the sum of all parts, if they are steady */
    hexp_shelf *shelves;                /* [part * components + component]; then those of the sum */
} hexp_work;

/* The work belongs to the owner, and keeps the system. */
hexp_status hexp_work_new(void *owner, const hexp_system *system, hexp_solver_kind solver_kind,
                          bool in_run, hexp_work **work);

/* Whether anything is in F_j: an operator, a reaction, a source or an obstacle's multiplier. */
bool hexp_work_has_part(const hexp_work *work, int j);

/* Gives the time of the span that is nearest to t. */
static inline double hexp_span_limit(hexp_span span, double t) {
    if (t < span.from)
        return span.from;
    return t > span.to ? span.to : t;
}

/* Gives a reference to the data at t, or at the nearest time of the span. */
hexp_status hexp_work_moment(hexp_work *work, double t, hexp_moment **moment);

/* Sets solvers[i] to the solver of I - c A on component i, or to NULL if that has no operator. The
 * owner keeps them. The time is for the message, should one be singular. */
hexp_status hexp_work_solvers(void *owner, hexp_work *work, hexp_parts parts,
                              const hexp_operators *operators, double c, double t,
                              const hexp_solver **solvers);

/* Frees what only a start needed. Part j keeps its solvers for c[j], or none if c is NULL. */
void hexp_work_tidy(hexp_work *work, const double *c);
/* Frees all that the work has kept for use again. */
void hexp_work_clear(hexp_work *work);

#endif
