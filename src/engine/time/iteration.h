/* Implicit stages that no single linear solve settles. */
#ifndef HEXP_ENGINE_ITERATION_H
#define HEXP_ENGINE_ITERATION_H

#include "engine/time/level.h"

/* As hexp_implicit_solve, from the guess, which may be the level itself. The sources must be in the
 * right-hand side already. */
hexp_status hexp_iterate(hexp_work *work, hexp_parts parts, double c, const hexp_level *guess,
                         hexp_level *level);

#endif
