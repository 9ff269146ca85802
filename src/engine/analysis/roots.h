/* The roots of x^k - r_1 x^(k-1) - ... - r_k, and the root condition. */
#ifndef HEXP_ENGINE_ROOTS_H
#define HEXP_ENGINE_ROOTS_H

#include "engine/base/status.h"

#include <complex.h>

typedef struct hexp_root_report {
    double radius;
    bool stable; /* no root outside the unit circle, and no multiple one on it */
} hexp_root_report;

hexp_status hexp_roots_examine(const double complex *r, int k, hexp_root_report *report);
/* Whether a root lies outside the unit circle by more than rounding of this size in r explains.
 * It is much faster wherever that is not a close call. */
hexp_status hexp_roots_grow(const double complex *r, int k, double rounding, bool *grows);

#endif
