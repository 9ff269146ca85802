/* Anderson's acceleration of a fixed-point iteration v -> G(v): the next iterate is that
 * combination of the latest G whose residuals G - v combine to the least. */
#ifndef HEXP_ENGINE_ANDERSON_H
#define HEXP_ENGINE_ANDERSON_H

#include "engine/time/level.h"

typedef struct hexp_anderson hexp_anderson;

/* `size` has the magnitude of each component, by which its residuals are divided. */
hexp_status hexp_anderson_new(const hexp_system *system, const double *size,
                              hexp_anderson **anderson);
/* Given `image` = G(v), replaces its unknowns by the next iterate. */
hexp_status hexp_anderson_mix(hexp_anderson *anderson, const hexp_level *v, hexp_level *image);

#endif
