/* The sparse matrix B_j through which the boundary data enter a part: F_j = A_j u + B_j g(t). */
#ifndef HEXP_ENGINE_COUPLING_H
#define HEXP_ENGINE_COUPLING_H

#include "engine/space/operator.h"
#include "engine/system/boundary.h"

typedef struct hexp_link {
    size_t offset; /* within its block */
    size_t slot;
    double weight;
} hexp_link;

typedef struct hexp_coupling {
    hexp_link *links;
    size_t *first_link; /* of each block, and one more for the end */
} hexp_coupling;

hexp_status hexp_coupling_build(void *owner, const hexp_layout *layout, const hexp_faces *faces,
                                const hexp_operator *op, hexp_coupling *coupling);

/* rows += the block's share of B data */
static inline void hexp_coupling_add(const hexp_coupling *coupling, size_t block,
                                     const double *data, double *rows) {
    const hexp_link *end = coupling->links + coupling->first_link[block + 1];
    for (const hexp_link *link = coupling->links + coupling->first_link[block]; link < end; link++)
        rows[link->offset] += link->weight * data[link->slot];
}

#endif
