/* Linear stability: the scheme on u' = (z_0 + z_1 + ... + z_s) u with dt = 1. */
#ifndef HEXP_ENGINE_STABILITY_H
#define HEXP_ENGINE_STABILITY_H

#include "engine/analysis/roots.h"
#include "engine/time/scheme.h"

/* For each of `count` points z_0 ... z_s, the r_1 ... r_k of the recursion u_n = sum r_i u_{n-i}.
 */
hexp_status hexp_scheme_recursions(const hexp_scheme *scheme, int parts, const double complex *z,
                                   size_t count, double complex *r);
hexp_status hexp_scheme_roots(const hexp_scheme *scheme, int parts, const double complex *z,
                              hexp_root_report *report);

#endif
