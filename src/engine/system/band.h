/* A banded matrix on the unknowns along one axis. */
#ifndef HEXP_ENGINE_BAND_H
#define HEXP_ENGINE_BAND_H

#include "kernels/kernels.h"

typedef struct hexp_band {
    size_t length;  /* the padded number of unknowns along the axis */
    double *weight; /* [(HEXP_REACH + o) * length + i]: of unknown i + o in row i */
    /* hexp_band_survey sets the rest. */
    int reach;                  /* the largest |o| with a weight that is not zero */
    unsigned char *group_reach; /* that of each HEXP_LANES rows, from hexp_kernel_reach */
    bool identity;
} hexp_band;

/* Makes a band of zeros, whose memory belongs to the owner. */
hexp_status hexp_band_init(void *owner, size_t length, hexp_band *band);
/* Works out the reaches, and whether it is the identity, after its weights have changed. It looks
 * at the first `count` rows, and no farther from the diagonal than `most_reach`. */
void hexp_band_survey(hexp_band *band, size_t count, int most_reach);
bool hexp_band_equals(const hexp_band *one, const hexp_band *other);

static inline double *hexp_band_diagonal(const hexp_band *band, int offset) {
    return band->weight + (size_t)(HEXP_REACH + offset) * band->length;
}

static inline double hexp_band_weight(const hexp_band *band, int offset, size_t row) {
    return hexp_band_diagonal(band, offset)[row];
}

#endif
