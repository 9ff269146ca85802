/* Backward Euler stages, for parts of any kind. */
#ifndef HEXP_ENGINE_IMPLICIT_H
#define HEXP_ENGINE_IMPLICIT_H

#include "engine/time/level.h"

/* Replaces the level's u by the v with v = u + c F(t, v), where F is the sum of the parts.
 * The level must be the only holder of its arrays, which may be replaced.
 *
 * `origin` is a level of the run that is close to v, or NULL. A nonlinear solve starts from it, and
 * if the parts include F_0, its multipliers count as a source. If the level has multipliers of its
 * own, a linear part that meets an obstacle replaces them. */
hexp_status hexp_implicit_solve(hexp_work *work, hexp_parts parts, double c,
                                const hexp_level *origin, hexp_level *level);

#endif
