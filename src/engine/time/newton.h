/* The implicit stage of a reaction, v = r + c f(t, v), node by node. */
#ifndef HEXP_ENGINE_NEWTON_H
#define HEXP_ENGINE_NEWTON_H

#include "engine/time/reaction.h"

/* Replaces the unknowns of `level`, which are r, by the solution near `start`.
 * The reaction is that of part j at `start`, and has a formula. */
hexp_status hexp_newton_solve(hexp_work *work, int j, const hexp_reaction *reaction, double c,
                              const hexp_level *start, hexp_level *level);
/* Does the same, but takes a single Newton step from `start`. The reaction needs no formula, if
 * hexp_reaction_complete has given it slopes. */
hexp_status hexp_newton_step(const hexp_work *work, const hexp_reaction *reaction, double c,
                             const hexp_level *start, hexp_level *level);

#endif
