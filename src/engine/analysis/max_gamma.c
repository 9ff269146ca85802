/* How much correlation a scheme bears, by the paper's sampling: with w uniform on [0, 1],
 *     z_j = -10^(1 - 5 w) +- i 10^(1 - 5 w),   z_0 = (2 w - 1) 2 gamma sqrt(Re z_1 Re z_2),
 * and z_2 = z_1 in every other triplet. For pure diffusion the imaginary parts are left out. */
#include "engine/analysis/stability.h"
#include "engine/base/memory.h"

#include <math.h>

enum { BATCH = 4096 };

static const double RESOLUTION = 1e-6;

typedef struct triplet {
    double z0_per_gamma;
    double complex z1, z2;
} triplet;

typedef struct search {
    const hexp_scheme *scheme;
    triplet batch[BATCH], suspects[BATCH];
    double complex z[3 * BATCH];
    double complex *r;
} search;

/* SplitMix64 */
static uint64_t next_bits(uint64_t *state) {
    uint64_t bits = *state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

static double uniform(uint64_t *state) {
    return (double)(next_bits(state) >> 11) * 0x1p-53;
}

static double magnitude(uint64_t *state) {
    return exp(M_LN10 * (1 - 5 * uniform(state)));
}

static double complex draw_z(uint64_t *state, bool advection) {
    const double real = -magnitude(state);
    if (!advection)
        return real;
    const double sign = next_bits(state) & 1 ? 1 : -1;
    return real + sign * magnitude(state) * I;
}

static triplet draw(uint64_t *state, bool advection, bool equal) {
    triplet sample = {.z1 = draw_z(state, advection)};
    sample.z2 = equal ? sample.z1 : draw_z(state, advection);
    sample.z0_per_gamma = (2 * uniform(state) - 1) * 2 * sqrt(creal(sample.z1) * creal(sample.z2));
    return sample;
}

/* Copies the samples that are unstable at gamma to the suspects, which they may already be. */
static hexp_status find_unstable(search *job, const triplet *samples, size_t count, double gamma,
                                 size_t *found) {
    const int k = job->scheme->k;
    for (size_t i = 0; i < count; i++) {
        job->z[3 * i] = gamma * samples[i].z0_per_gamma;
        job->z[3 * i + 1] = samples[i].z1;
        job->z[3 * i + 2] = samples[i].z2;
    }
    HEXP_TRY(hexp_scheme_recursions(job->scheme, 2, job->z, count, job->r));
    *found = 0;
    for (size_t i = 0; i < count; i++) {
        bool stable = false;
        HEXP_TRY(hexp_roots_are_stable(job->r + i * (size_t)k, k, &stable));
        if (!stable)
            job->suspects[(*found)++] = samples[i];
    }
    return HEXP_OK;
}

/* Lowers gamma until the batch is stable, bisecting on the few samples that fail. */
static hexp_status lower_gamma(search *job, size_t count, double *gamma) {
    for (;;) {
        size_t suspects = 0, found = 0;
        HEXP_TRY(find_unstable(job, job->batch, count, *gamma, &suspects));
        if (suspects == 0)
            return HEXP_OK;
        HEXP_TRY(find_unstable(job, job->suspects, suspects, 0, &found));
        if (found > 0 || *gamma == 0) {
            *gamma = -1;
            return HEXP_OK;
        }
        double stable = 0;
        while (*gamma - stable > RESOLUTION) {
            const double middle = (stable + *gamma) / 2;
            HEXP_TRY(find_unstable(job, job->suspects, suspects, middle, &found));
            *(found > 0 ? gamma : &stable) = middle;
            suspects = found > 0 ? found : suspects;
        }
        *gamma = stable;
    }
}

hexp_status hexp_scheme_max_gamma(const hexp_scheme *scheme, const hexp_sampling *sampling,
                                  double *gamma) {
    HEXP_SCOPED search *job = hexp_new_uninitialised(NULL, 1, sizeof *job);
    HEXP_ALLOCATED(job && (job->r = hexp_new(job, BATCH * (size_t)scheme->k, sizeof *job->r)));
    job->scheme = scheme;
    uint64_t state = sampling->seed;
    double largest = 1;
    for (size_t done = 0; done < sampling->samples && largest >= 0; done += BATCH) {
        const size_t count = sampling->samples - done < BATCH ? sampling->samples - done : BATCH;
        for (size_t i = 0; i < count; i++)
            job->batch[i] = draw(&state, sampling->advection, i % 2 == 1);
        HEXP_TRY(lower_gamma(job, count, &largest));
    }
    *gamma = largest;
    return HEXP_OK;
}
