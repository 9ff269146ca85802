/* The search behind max_gamma and max_angle. */
#ifndef HEXP_ENGINE_SEARCH_H
#define HEXP_ENGINE_SEARCH_H

#include "engine/analysis/sampling.h"
#include "engine/time/scheme.h"

/* Finds the largest bound in [0, 1] at which no sample grows, to 1e-6. It is -1 if there
 * is none. */
hexp_status hexp_largest_stable_bound(const hexp_scheme *scheme, const hexp_sampling *sampling,
                                      double *bound);

#endif
