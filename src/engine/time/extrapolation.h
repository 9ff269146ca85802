/* Raising the order of a start by Richardson's extrapolation. */
#ifndef HEXP_ENGINE_EXTRAPOLATION_H
#define HEXP_ENGINE_EXTRAPOLATION_H

#include "engine/time/step.h"

/* Takes the step `runs` times, with 1, 2, ... times its substeps, and extrapolates the results. The
 * scheme must be a one-step scheme of order 2; each run after the first adds one to that. */
hexp_status hexp_step_extrapolate(hexp_problem *problem, const hexp_step *step, int runs,
                                  hexp_level **next);

#endif
