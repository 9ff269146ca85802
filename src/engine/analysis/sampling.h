/* Random points z_0 ... z_s at which to try a scheme. Where a point lies depends on a bound from 0
 * to 1: on gamma, the size of the mixed terms, or on alpha, the angle of a wedge. */
#ifndef HEXP_ENGINE_SAMPLING_H
#define HEXP_ENGINE_SAMPLING_H

#include "hexp/base.h"

#include <complex.h>
#include <stdint.h>

enum { HEXP_MAX_SAMPLED_PARTS = 8 };

typedef enum hexp_model {
    HEXP_DIFFUSION, /* real z_j, and |z_0| up to 2 gamma sum_{i<j} sqrt(z_i z_j) */
    HEXP_ADVECTION, /* the same for the real parts, with any imaginary ones */
    HEXP_WEDGE      /* |arg(-z_j)| up to alpha right angles, and z_0 = 0 */
} hexp_model;

typedef struct hexp_sampling {
    hexp_model model;
    int parts;      /* s */
    double range;   /* the largest size; 10 with two parts gives the paper's sampling */
    size_t samples; /* how many to draw */
    uint64_t seed;
} hexp_sampling;

/* A point before the bound is chosen. */
typedef struct hexp_sample {
    double z0_per_gamma;
    /* z_1 ... z_s. In a wedge, the real part holds the size instead, and the imaginary one the
     * angle as a share of alpha. */
    double complex z[HEXP_MAX_SAMPLED_PARTS];
} hexp_sample;

/* The samples are numbered from 0, and must be drawn in order with the same state. */
hexp_sample hexp_sample_draw(const hexp_sampling *sampling, size_t number, uint64_t *state);
/* Sets z_0 ... z_s for a bound from 0 to 1. */
void hexp_sample_at(const hexp_sampling *sampling, const hexp_sample *sample, double bound,
                    double complex *z);

#endif
