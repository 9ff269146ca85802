/* A banded matrix on the unknowns along one axis. */
#ifndef HEXP_ENGINE_BAND_H
#define HEXP_ENGINE_BAND_H

#include "kernels/kernels.h"

typedef struct hexp_band {
    size_t length;  /* the padded number of unknowns along the axis */
    double *weight; /* [(HEXP_REACH + o) * length + i]: of unknown i + o in row i */
    /* hexp_band_survey sets the rest. */
    int reach;
    unsigned char *group_reach; /* of each HEXP_LANES rows, as the kernels count it */
    bool identity;
} hexp_band;

/* With all weights zero. Its memory belongs to the owner. */
hexp_status hexp_band_init(void *owner, size_t length, hexp_band *band);
/* To be called when the weights of its `count` rows have changed. None lies beyond `most_reach`. */
void hexp_band_survey(hexp_band *band, size_t count, int most_reach);
bool hexp_band_equals(const hexp_band *one, const hexp_band *other);

static inline double *hexp_band_diagonal(const hexp_band *band, int offset) {
    return band->weight + (size_t)(HEXP_REACH + offset) * band->length;
}

static inline double hexp_band_weight(const hexp_band *band, int offset, size_t row) {
    return hexp_band_diagonal(band, offset)[row];
}

#endif
