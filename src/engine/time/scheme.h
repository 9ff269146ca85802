/* A scheme is its coefficients. Each stage takes the levels u_l at the times t_l, and computes
 *
 *     v_0 = sum_l a_l u_l + dt sum_j sum_l b_jl F_j(t_l, u_l),                     j = 0 ... s,
 *     v_j = v_{j-1} + theta_j dt (F_j(t, v_j) - sum_l c_jl F_j(t_l, u_l)),         j = 1 ... s,
 *
 * where t is the stage's own time. The levels are u_{n-1} ... u_{n-k}, and then the v_s of the
 * earlier stages. That of the last stage is u_n.
 *
 * A multistep pair is one stage, with bhat for b_0 and bcheck for the others; MCS and HV
 * are two. */
#ifndef HEXP_ENGINE_SCHEME_H
#define HEXP_ENGINE_SCHEME_H

#include "engine/base/limits.h"
#include "hexp/problem.h"
#include "hexp/scheme.h"
#include "kernels/kernels.h"

/* The coefficients of one part in one stage; b and c have an entry for each level. */
typedef struct hexp_weights {
    double b[HEXP_MAX_LEVELS];
    double theta; /* 0 if the part is not solved for, as F_0 never is */
    double c[HEXP_MAX_LEVELS];
} hexp_weights;

typedef struct hexp_stage {
    double time; /* after t_{n-1}, in steps */
    double a[HEXP_MAX_LEVELS];
    int levels;                  /* that it takes */
    int listed;                  /* the number of entries in `weights` */
    const hexp_weights *weights; /* of the parts from 0 on; the last serves all further parts */
} hexp_stage;

static inline const hexp_weights *hexp_stage_weights(const hexp_stage *stage, int part) {
    return &stage->weights[part < stage->listed ? part : stage->listed - 1];
}

/* Whether two lists of weights, with one for each level of the stage, are equal. */
static inline bool hexp_stage_same_weights(const hexp_stage *stage, const double *one,
                                           const double *other) {
    for (int l = 0; l < stage->levels; l++)
        if (one[l] != other[l])
            return false;
    return true;
}

/* Takes the components u from t to t + dt, by the problem's F and correct alone. */
typedef hexp_status (*hexp_step_function)(void *context, hexp_problem *problem, double t, double dt,
                                          const hexp_field *const *u, hexp_field **next);

typedef enum hexp_scheme_kind {
    HEXP_STAGED,    /* by the formula above */
    HEXP_SCRIPTED,  /* by a hexp_step_function */
    HEXP_RANNACHER, /* two backward Euler half steps, not split */
    HEXP_EXACT      /* the problem's exact solution */
} hexp_scheme_kind;

/* A multistep pair as its user states it. */
typedef struct hexp_pair {
    double a[HEXP_MAX_K], b[HEXP_MAX_K], bhat[HEXP_MAX_K], bcheck[HEXP_MAX_K];
    double theta;
    bool unmodified;                 /* bcheck is bhat */
    hexp_variable_function variable; /* gives the coefficients for unequal steps; or NULL */
    void *context;                   /* of that function */
} hexp_pair;

struct hexp_scheme {
    hexp_scheme_kind kind;
    int k;     /* the number of earlier levels that a step takes */
    int parts; /* the number of implicit ones that it is written for; 0 for any */
    bool is_tableau;
    int stages; /* 0 unless it is staged */
    const hexp_stage *stage;
    const hexp_pair *pair;   /* NULL unless it is one */
    hexp_step_function step; /* of a scripted scheme */
    void *context;           /* of that function */
};

/* Besides its stages, a tableau needs a level for its origin and one for its result. */
enum { HEXP_MAX_TABLEAU_STAGES = HEXP_MAX_LEVELS - 2 };

/* Fails if the scheme is written for another number of implicit parts. */
hexp_status hexp_scheme_require_parts(const hexp_scheme *scheme, int parts);
/* Fails unless theta is positive and finite. */
hexp_status hexp_scheme_check_theta(double theta);
/* Makes a scheme from copies of the stages. Stage m, counted from 0, must have k + m levels. */
hexp_status hexp_scheme_staged(int k, const hexp_stage *stages, int count, hexp_scheme **scheme);
hexp_status hexp_scheme_scripted(hexp_step_function step, void *context, int parts,
                                 hexp_scheme **scheme);

#endif
