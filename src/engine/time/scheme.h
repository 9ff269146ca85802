/* A scheme is its coefficients. Each stage takes the levels u_l at the times t_l, and computes
 *
 *     v_0 = sum a_l u_l + dt sum bhat_l F_0(t_l, u_l) + dt sum bcheck_l (F_1 + ... + F_s)(t_l,
 * u_l), v_j = v_{j-1} + theta dt (F_j(t_n, v_j) - sum c_l F_j(t_l, u_l)),      j = 1 ... s.
 *
 * The levels are u_{n-1} ... u_{n-k} and, in a second stage, the first one's v_s at t_n.
 * A multistep pair is one stage with c = (bcheck - b) / theta; MCS and HV are two. */
#ifndef HEXP_ENGINE_SCHEME_H
#define HEXP_ENGINE_SCHEME_H

#include "engine/base/limits.h"
#include "hexp/problem.h"
#include "hexp/scheme.h"

typedef struct hexp_stage {
    int levels;
    double theta;
    double a[HEXP_MAX_K], bhat[HEXP_MAX_K], bcheck[HEXP_MAX_K], c[HEXP_MAX_K];
} hexp_stage;

/* Takes u from t to t + dt, by the problem's F and correct alone. */
typedef hexp_status (*hexp_step_function)(void *context, hexp_problem *problem, double t, double dt,
                                          const hexp_field *u, hexp_field **next);

typedef enum hexp_scheme_kind {
    HEXP_STAGED,
    HEXP_SCRIPTED,
    HEXP_RANNACHER,
    HEXP_EXACT
} hexp_scheme_kind;

struct hexp_scheme {
    hexp_scheme_kind kind;
    int k;
    int stages;
    hexp_stage stage[2];
    double b[HEXP_MAX_K]; /* of a multistep pair, as given */
    hexp_step_function step;
    void *context;
};

hexp_status hexp_scheme_scripted(hexp_step_function step, void *context, hexp_scheme **scheme);

#endif
