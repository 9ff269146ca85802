#include "engine/analysis/search.h"

#include "engine/analysis/stability.h"
#include "engine/base/memory.h"

#include <math.h>

/* The samples that are tried at once. A scripted scheme is run once for all of them. */
enum { BATCH = 4096 };

/* The bisection ends when it has the bound to within this. */
static const double RESOLUTION = 1e-6;

/* Growth up to this, times the largest z or 1, counts as rounding. */
static const double ROUNDING = 1e-14;

/* The result if the scheme is unstable even at the bound 0. */
static const double NO_BOUND = -1;

typedef struct search {
    const hexp_scheme *scheme;
    const hexp_sampling *sampling;
    hexp_sample batch[BATCH];
    hexp_sample suspects[BATCH]; /* those of the batch that grow at the present bound */
    double complex z[(HEXP_MAX_SAMPLED_PARTS + 1) * BATCH]; /* the points that are being tried */
    double complex *r; /* and the k coefficients of the recursion at each */
} search;

/* Copies the samples that grow at the bound to the job's suspects, and counts them. `samples` may
 * be those suspects themselves. */
static hexp_status find_unstable(search *job, const hexp_sample *samples, size_t count,
                                 double bound, size_t *found) {
    const int k = job->scheme->k, parts = job->sampling->parts;
    const size_t width = (size_t)parts + 1;
    for (size_t i = 0; i < count; i++)
        hexp_sample_at(job->sampling, &samples[i], bound, job->z + i * width);
    HEXP_TRY(hexp_scheme_recursions(job->scheme, parts, job->z, count, job->r));
    *found = 0;
    for (size_t i = 0; i < count; i++) {
        double size = 1;
        for (const double complex *z = job->z + i * width; z < job->z + (i + 1) * width; z++)
            size = fmax(size, fabs(creal(*z)) + fabs(cimag(*z)));
        bool grows = false;
        HEXP_TRY(hexp_roots_grow(job->r + i * (size_t)k, k, ROUNDING * size, &grows));
        if (grows)
            job->suspects[(*found)++] = samples[i];
    }
    return HEXP_OK;
}

/* Lowers the bound until the batch is stable, bisecting on the few samples that fail. */
static hexp_status lower_bound(search *job, size_t count, double *bound) {
    for (;;) {
        size_t suspects = 0, found = 0;
        HEXP_TRY(find_unstable(job, job->batch, count, *bound, &suspects));
        if (suspects == 0)
            return HEXP_OK;
        HEXP_TRY(find_unstable(job, job->suspects, suspects, 0, &found));
        if (found > 0 || *bound == 0) {
            *bound = NO_BOUND;
            return HEXP_OK;
        }
        double stable = 0;
        while (*bound - stable > RESOLUTION) {
            const double middle = (stable + *bound) / 2;
            HEXP_TRY(find_unstable(job, job->suspects, suspects, middle, &found));
            if (found > 0) {
                *bound = middle;
                suspects = found;
            } else {
                stable = middle;
            }
        }
        *bound = stable;
    }
}

hexp_status hexp_largest_stable_bound(const hexp_scheme *scheme, const hexp_sampling *sampling,
                                      double *bound) {
    HEXP_REQUIRE(sampling->parts >= 1 && sampling->parts <= HEXP_MAX_SAMPLED_PARTS,
                 "'parts' must be from 1 to %d, got %d", HEXP_MAX_SAMPLED_PARTS, sampling->parts);
    HEXP_SCOPED search *job = hexp_new_uninitialised(NULL, 1, sizeof *job);
    HEXP_ALLOCATED(job && (job->r = hexp_new(job, BATCH * (size_t)scheme->k, sizeof *job->r)));
    job->scheme = scheme;
    job->sampling = sampling;
    hexp_root_report at_zero;
    HEXP_TRY(hexp_scheme_roots(scheme, sampling->parts,
                               (double complex[HEXP_MAX_SAMPLED_PARTS + 1]){0}, &at_zero));
    uint64_t state = sampling->seed;
    double largest = at_zero.stable ? 1 : NO_BOUND;
    for (size_t done = 0; done < sampling->samples && largest != NO_BOUND; done += BATCH) {
        const size_t count = sampling->samples - done < BATCH ? sampling->samples - done : BATCH;
        for (size_t i = 0; i < count; i++)
            job->batch[i] = hexp_sample_draw(sampling, i, &state);
        HEXP_TRY(lower_bound(job, count, &largest));
    }
    *bound = largest;
    return HEXP_OK;
}
