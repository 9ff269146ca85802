/* Implicit stages that no single linear solve settles. */
#ifndef HEXP_ENGINE_ITERATION_H
#define HEXP_ENGINE_ITERATION_H

#include "engine/time/level.h"

/* Does what hexp_implicit_solve does, by iterating from the guess, which may be the level itself.
 * The level's unknowns are the right-hand side, and must include the sources already. */
hexp_status hexp_iterate(hexp_work *work, hexp_parts parts, double c, const hexp_level *guess,
                         hexp_level *level);

#endif
