#ifndef HEXP_ENGINE_EXTRAPOLATION_H
#define HEXP_ENGINE_EXTRAPOLATION_H

#include "engine/time/step.h"

/* Richardson's extrapolation of a one-step scheme of order 2, from runs with 1, 2, ... times the
 * substeps. Each run after the first adds one to the order. */
hexp_status hexp_step_extrapolate(hexp_problem *problem, const hexp_step *step, int runs,
                                  hexp_level **next);

#endif
