/* Small systems that stand in for a problem, so that any one-step scheme can be analysed by
 * running it. Their unknowns are the values of a field on an axis without meaning. */
#ifndef HEXP_ENGINE_TEST_PROBLEM_H
#define HEXP_ENGINE_TEST_PROBLEM_H

#include "engine/time/problem.h"
#include "engine/time/scheme.h"

typedef struct hexp_test_equation {
    int parts;   /* the implicit ones */
    size_t size; /* the number of unknowns: at least 3, as an axis needs */
    /* out = F_j(t, u), and out = the v with v = u + c F_j(t, v) */
    void (*evaluate)(const void *model, int part, double t, const double *u, double *out);
    void (*correct)(const void *model, int part, double t, double c, const double *u, double *out);
    const void *model; /* from hexp_new, because a script may keep the problem */
} hexp_test_equation;

/* Replaces u by the result of one step from t = 0 to 1. */
hexp_status hexp_test_step(const hexp_test_equation *equation, const hexp_scheme *scheme,
                           double *u);

#endif
