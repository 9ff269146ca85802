/* Random points z_0 ... z_s at which to try a scheme, each depending on a bound gamma or alpha. */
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
    int parts;
    double range; /* the largest size; 10 with two parts gives the paper's sampling */
    size_t samples;
    uint64_t seed;
} hexp_sampling;

typedef struct hexp_sample {
    double z0_per_gamma;
    /* In a wedge, the real part is the size, and the imaginary one the angle as a share of alpha.
     */
    double complex z[HEXP_MAX_SAMPLED_PARTS];
} hexp_sample;

/* The samples are numbered from 0, and must be drawn in order with the same state. */
hexp_sample hexp_sample_draw(const hexp_sampling *sampling, size_t number, uint64_t *state);
/* Sets z_0 ... z_s for a bound from 0 to 1. */
void hexp_sample_at(const hexp_sampling *sampling, const hexp_sample *sample, double bound,
                    double complex *z);

#endif
