/* The error that a scheme makes in a single step, for users to study. */
#ifndef HEXP_ENGINE_LOCAL_ERROR_H
#define HEXP_ENGINE_LOCAL_ERROR_H

#include "engine/time/problem.h"
#include "engine/time/scheme.h"

/* Sets error[i] to exact minus computed on component i, for the step of size dt that ends at t and
 * starts from exact values. An event between its levels is not applied, but sets *crosses_event. */
hexp_status hexp_local_error(const hexp_problem *problem, const hexp_scheme *scheme, double t,
                             double dt, bool boundary_correction, hexp_field **error,
                             bool *crosses_event);

#endif
