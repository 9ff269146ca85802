#include "engine/analysis/sampling.h"

#include <math.h>

/* Sizes are drawn from this up to the range, evenly in the logarithm. */
static const double SMALLEST_SIZE = 1e-4;
/* With this range and two parts, the sampling is that of Hundsdorfer and in 't Hout's paper. */
static const double PAPERS_RANGE = 10;
/* Most bounds are decided at sizes from 1/30 to 30, so half of all sizes are drawn there. */
static const double MODERATE = 30;
/* A bound is usually decided where z_0 or an angle is at one of its ends, so those get
 * this chance. */
static const double CHANCE_OF_END = 0.8;
/* With more than two parts, the chance that one is made equal to the one before. */
static const double CHANCE_OF_REPEAT = 0.3;

/* SplitMix64 */
static uint64_t next_bits(uint64_t *state) {
    uint64_t bits = *state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

/* In [0, 1), from the upper 53 bits. */
static double uniform(uint64_t *state) {
    return (double)(next_bits(state) >> 11) * 0x1p-53;
}

static double draw_sign(uint64_t *state) {
    return next_bits(state) & 1 ? 1 : -1;
}

static bool is_papers(const hexp_sampling *sampling) {
    return sampling->range == PAPERS_RANGE && sampling->parts == 2 && sampling->model != HEXP_WEDGE;
}

static double draw_size(const hexp_sampling *sampling, uint64_t *state) {
    const bool is_moderate =
        !is_papers(sampling) && sampling->range > MODERATE && draw_sign(state) > 0;
    const double high = is_moderate ? MODERATE : sampling->range;
    const double low = is_moderate ? 1 / MODERATE : SMALLEST_SIZE;
    return high * exp(log(low / high) * uniform(state));
}

/* From -1 to 1. The paper draws it evenly. */
static double draw_share(const hexp_sampling *sampling, uint64_t *state) {
    const bool is_end = !is_papers(sampling) && uniform(state) < CHANCE_OF_END;
    return is_end ? draw_sign(state) : 2 * uniform(state) - 1;
}

static double complex draw_z(const hexp_sampling *sampling, uint64_t *state) {
    const double size = draw_size(sampling, state);
    if (sampling->model == HEXP_WEDGE)
        return size + draw_share(sampling, state) * I;
    if (sampling->model == HEXP_DIFFUSION)
        return -size;
    const double sign = draw_sign(state);
    return -size + sign * draw_size(sampling, state) * I;
}

hexp_sample hexp_sample_draw(const hexp_sampling *sampling, size_t number, uint64_t *state) {
    hexp_sample sample = {.z = {draw_z(sampling, state)}};
    double roots_so_far = sqrt(fabs(creal(sample.z[0])));
    double products = 0; /* the sum over i < j of sqrt(Re z_i Re z_j) */
    for (int j = 1; j < sampling->parts; j++) {
        /* In every other sample all parts are equal, and in some more a few are. */
        const bool repeats =
            number % 2 == 1 || (sampling->parts > 2 && uniform(state) < CHANCE_OF_REPEAT);
        sample.z[j] = repeats ? sample.z[j - 1] : draw_z(sampling, state);
        const double root = sqrt(fabs(creal(sample.z[j])));
        products += roots_so_far * root;
        roots_so_far += root;
    }
    if (sampling->model != HEXP_WEDGE)
        sample.z0_per_gamma = draw_share(sampling, state) * 2 * products;
    return sample;
}

void hexp_sample_at(const hexp_sampling *sampling, const hexp_sample *sample, double bound,
                    double complex *z) {
    double damping = 0;
    for (int j = 1; j <= sampling->parts; j++) {
        const double complex drawn = sample->z[j - 1];
        z[j] = sampling->model == HEXP_WEDGE
                   ? -creal(drawn) * cexp(cimag(drawn) * bound * M_PI_2 * I)
                   : drawn;
        damping -= creal(z[j]);
    }
    /* With three parts, mixed terms of this size could make the problem itself unstable. */
    z[0] = fmin(bound * sample->z0_per_gamma, damping);
}
