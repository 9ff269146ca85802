/* The roots of x^k - r_1 x^(k-1) - ... - r_k, and the root condition. */
#ifndef HEXP_ENGINE_ROOTS_H
#define HEXP_ENGINE_ROOTS_H

#include "engine/base/status.h"

#include <complex.h>

typedef struct hexp_root_report {
    double radius; /* the largest modulus of a root */
    bool stable;   /* no root outside the unit circle, and no multiple one on it */
} hexp_root_report;

/* Finds the roots and judges them. If an r_i is not finite, the radius is infinite. */
hexp_status hexp_roots_examine(const double complex *r, int k, hexp_root_report *report);
/* Tells whether a root lies outside the unit circle by more than rounding of this size in r
 * explains. It computes the roots only in a close call, and is otherwise much faster than
 * hexp_roots_examine. */
hexp_status hexp_roots_grow(const double complex *r, int k, double rounding, bool *grows);

#endif
