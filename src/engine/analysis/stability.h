/* Linear stability: the scheme on u' = (z_0 + z_1 + ... + z_s) u with dt = 1. */
#ifndef HEXP_ENGINE_STABILITY_H
#define HEXP_ENGINE_STABILITY_H

#include "engine/analysis/roots.h"
#include "engine/time/scheme.h"

/* For each of `count` points z_0 ... z_s, sets the r_1 ... r_k of the recursion u_n = sum r_i
 * u_{n-i}. Both arrays hold one point after another. */
hexp_status hexp_scheme_recursions(const hexp_scheme *scheme, int parts, const double complex *z,
                                   size_t count, double complex *r);
/* Examines the roots of that recursion at one point. */
hexp_status hexp_scheme_roots(const hexp_scheme *scheme, int parts, const double complex *z,
                              hexp_root_report *report);

#endif
