/* One step towards the v with v = r + c F(t, v):
 *
 *     v + M^-1 (r + c F(t, v) - v),    M = I - c (the operators and the slopes of reactions, at v).
 *
 * That is Newton's method for an implicit reaction, and Picard's for a quasilinear part. Explicit
 * reactions and dense terms are not in M, and so lag behind. */
#ifndef HEXP_ENGINE_IMPROVEMENT_H
#define HEXP_ENGINE_IMPROVEMENT_H

#include "engine/time/level.h"

/* v = r + c F(t, v), where F is the sum of the parts. */
typedef struct hexp_equation {
    hexp_work *work;
    hexp_parts parts;
    double c;
    hexp_array *const *right_side; /* r, with the sources in it */
} hexp_equation;

/* The factors of M. An older M still gives the right limit, and may be worth keeping. */
typedef struct hexp_factorised hexp_factorised;

/* Writes the improved v to the unknowns of `better`. If *matrix is NULL, M is made at v and left
 * there for the caller to release; a reaction by itself needs none. */
hexp_status hexp_improve(const hexp_equation *equation, hexp_level *v, hexp_factorised **matrix,
                         hexp_level *better);
/* Whether making the factors costs many times more than an improvement with them. It is false for
 * NULL. */
bool hexp_factorised_is_costly(const hexp_factorised *matrix);

#endif
