#ifndef HEXP_ENGINE_LOCAL_ERROR_H
#define HEXP_ENGINE_LOCAL_ERROR_H

#include "engine/time/problem.h"
#include "engine/time/scheme.h"

/* Exact minus computed, for the one step that ends at t and starts from exact values.
 * An event between its levels is reported, and left out. */
hexp_status hexp_local_error(const hexp_problem *problem, const hexp_scheme *scheme, double t,
                             double dt, bool boundary_correction, hexp_field **error,
                             bool *crosses_event);

#endif
