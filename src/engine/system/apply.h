/* Applying the parts' differences to weighted sums of arrays, a block at a time. */
#ifndef HEXP_ENGINE_APPLY_H
#define HEXP_ENGINE_APPLY_H

#include "engine/system/system.h"

/* Part 0 acts on the first sum of the mixture, and the others on the second, if there is one.
 * boundary[0] and boundary[1] are the boundary data that go with them, or NULL for none. */
typedef struct hexp_application {
    hexp_parts parts;
    hexp_mixture mixture;
    const double *boundary[2];
} hexp_application;

/* The work space of one thread. */
typedef struct hexp_slabs hexp_slabs;

hexp_slabs *hexp_slabs_new(void *owner, const hexp_system *system);
/* rows = the block's share of the sum of A_j x + B_j g over the parts.
 * `soon` are blocks that the caller needs next, or NULL; they are fetched meanwhile. */
void hexp_apply_block(const hexp_system *system, const hexp_application *application, size_t block,
                      const double *const soon[2], hexp_slabs *slabs, double *rows);

#endif
