/* Backward Euler stages. */
#ifndef HEXP_ENGINE_IMPLICIT_H
#define HEXP_ENGINE_IMPLICIT_H

#include "engine/time/level.h"

/* Replaces the level's u by the v with v = u + c F(t, v), where F is the sum of the parts. */
hexp_status hexp_implicit_solve(hexp_workspace *work, hexp_parts parts, double c,
                                hexp_level *level);

#endif
