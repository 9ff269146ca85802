/* Time-stepping schemes: immutable sets of coefficients. */
#ifndef HEXP_SCHEME_H
#define HEXP_SCHEME_H

#include "hexp/base.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_scheme hexp_scheme;

/* A multistep pair is an implicit formula (a, b, theta) and an explicit one (a, bhat) on the same k
 * levels. docs/mathematics.md has its step, in which bcheck weighs the implicit parts in the
 * predictor.
 *
 * These are its coefficients for one step, for a hexp_variable_function to fill in. Each list has
 * room for k. bhat and bcheck may be left alone, and are then extrapolated on the true times. */
typedef struct hexp_pair_formulas {
    double *a, *b, *bhat, *bcheck;
    double theta;
} hexp_pair_formulas;

/* A callback that gives a pair's coefficients after unequal steps. ratios[i] is the size of the
 * present step over that of the step i + 1 before it, for i < k - 1. */
typedef hexp_status (*hexp_variable_function)(void *context, const double *ratios, int k,
                                              hexp_pair_formulas *formulas);

typedef struct hexp_multistep_config {
    int k;                       /* the number of earlier levels */
    const double *a, *b;         /* k entries each, for u_{n-1} ... u_{n-k} */
    double theta;                /* the weight of the new level in the implicit formula; above 0 */
    const double *bhat, *bcheck; /* k entries each; by extrapolation if NULL */
    bool unmodified;             /* bcheck = bhat */
    /* For unequal steps. If NULL, the formulas above are applied to interpolated levels. */
    hexp_variable_function variable;
    void *context; /* of that function; it must outlive the scheme and its steppers */
} hexp_multistep_config;

/* The Runge-Kutta coefficients of one part. */
typedef struct hexp_tableau {
    const double *A; /* lower triangular, with all its entries, row after row */
    const double *b; /* one weight per stage */
} hexp_tableau;

/* An additive Runge-Kutta scheme. A stage is implicit in one part at most. */
typedef struct hexp_tableau_config {
    int stages;
    const double *c;              /* the time of each stage, as a share of the step */
    hexp_tableau explicit_part;   /* with zeros on the diagonal; may be left out */
    const hexp_tableau *implicit; /* one per implicit part */
    int parts;                    /* their number, which the problem must have too */
} hexp_tableau_config;

HEXP_API hexp_status hexp_scheme_tableau(const hexp_tableau_config *config, hexp_scheme **scheme);
HEXP_API hexp_status hexp_scheme_multistep(const hexp_multistep_config *config,
                                           hexp_scheme **scheme);
/* These make three one-step schemes: Douglas, modified Craig-Sneyd, and Hundsdorfer-Verwer. */
HEXP_API hexp_status hexp_scheme_douglas(double theta, hexp_scheme **scheme);
HEXP_API hexp_status hexp_scheme_mcs(double theta, hexp_scheme **scheme);
HEXP_API hexp_status hexp_scheme_hv(double theta, hexp_scheme **scheme);
/* These two are for starts. A step of the first is two backward Euler half steps, not split; the
 * second takes the problem's exact solution. */
HEXP_API hexp_status hexp_scheme_rannacher(hexp_scheme **scheme);
HEXP_API hexp_status hexp_scheme_exact(hexp_scheme **scheme);
HEXP_API void hexp_scheme_release(const hexp_scheme *scheme);

HEXP_END_DECLARATIONS
#endif
