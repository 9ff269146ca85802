/* The matrix A_j of one part, on the unknowns: a short sum of Kronecker products of bands. */
#ifndef HEXP_ENGINE_PART_H
#define HEXP_ENGINE_PART_H

#include "engine/space/operator.h"
#include "engine/system/layout.h"

typedef struct hexp_band {
    size_t length;  /* the padded number of unknowns along the axis */
    double *weight; /* [(HEXP_REACH + o) * length + i]: of unknown i + o in row i */
    int reach;
    unsigned char *group_reach; /* of each HEXP_LANES rows */
    bool identity;
} hexp_band;

typedef struct hexp_product {
    double scale;
    hexp_band band[HEXP_MAX_AXES];
    const double *coefficient; /* an array, for a coefficient that does not separate; or NULL */
} hexp_product;

typedef struct hexp_part {
    int count;
    hexp_product *products;
    int dense_count; /* the terms with a dense matrix are kept as they are */
    hexp_term *dense_terms;
    int reach;
    unsigned couples; /* bit a: it links neighbours along axis a */
    unsigned varies;  /* bit a: its rows differ along axis a */
} hexp_part;

/* op may be NULL, for zero. The part's memory belongs to the owner. */
hexp_status hexp_part_build(void *owner, const hexp_layout *layout, const hexp_operator *op,
                            const char *name, hexp_part *part);

static inline double hexp_band_weight(const hexp_band *band, int offset, size_t row) {
    return band->weight[(size_t)(HEXP_REACH + offset) * band->length + row];
}

#endif
