/* Time-stepping schemes: immutable sets of coefficients. */
#ifndef HEXP_SCHEME_H
#define HEXP_SCHEME_H

#include "hexp/base.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_scheme hexp_scheme;

/* A pair's coefficients for one step. Each list has room for k; the last two may be left alone,
 * and are then extrapolated on the true times. */
typedef struct hexp_pair_formulas {
    double *a, *b, *bhat, *bcheck;
    double theta;
} hexp_pair_formulas;

/* ratios[i] is the present step over the one i + 1 before it, for i < k - 1. */
typedef hexp_status (*hexp_variable_function)(void *context, const double *ratios, int k,
                                              hexp_pair_formulas *formulas);

typedef struct hexp_multistep_config {
    int k;
    const double *a, *b; /* k entries each, for u_{n-1} ... u_{n-k} */
    double theta;
    const double *bhat, *bcheck; /* by extrapolation if NULL */
    bool unmodified;             /* bcheck = bhat */
    /* For unequal steps. If NULL, the formulas above are applied to interpolated levels. */
    hexp_variable_function variable;
    void *context; /* must outlive the scheme */
} hexp_multistep_config;

typedef struct hexp_tableau {
    const double *A; /* lower triangular, with all its entries, row after row */
    const double *b;
} hexp_tableau;

/* An additive Runge-Kutta scheme. A stage is implicit in one part at most. */
typedef struct hexp_tableau_config {
    int stages;
    const double *c;
    hexp_tableau explicit_part; /* may be left out */
    const hexp_tableau *implicit;
    int parts;
} hexp_tableau_config;

HEXP_API hexp_status hexp_scheme_tableau(const hexp_tableau_config *config, hexp_scheme **scheme);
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
