/* Time-stepping schemes: immutable sets of coefficients. */
#ifndef HEXP_SCHEME_H
#define HEXP_SCHEME_H

#include "hexp/base.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_scheme hexp_scheme;

typedef struct hexp_multistep_config {
    int k;
    const double *a, *b; /* k entries each, for u_{n-1} ... u_{n-k} */
    double theta;
    const double *bhat, *bcheck; /* by extrapolation if NULL */
    bool unmodified;             /* bcheck = bhat */
} hexp_multistep_config;

HEXP_API hexp_status hexp_scheme_multistep(const hexp_multistep_config *config,
                                           hexp_scheme **scheme);
HEXP_API hexp_status hexp_scheme_douglas(double theta, hexp_scheme **scheme);
HEXP_API hexp_status hexp_scheme_mcs(double theta, hexp_scheme **scheme);
HEXP_API hexp_status hexp_scheme_hv(double theta, hexp_scheme **scheme);
/* For starts: two unsplit backward Euler half steps, and the problem's exact solution. */
HEXP_API hexp_status hexp_scheme_rannacher(hexp_scheme **scheme);
HEXP_API hexp_status hexp_scheme_exact(hexp_scheme **scheme);
HEXP_API void hexp_scheme_release(const hexp_scheme *scheme);

HEXP_END_DECLARATIONS
#endif
