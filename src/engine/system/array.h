/* Arrays of unknowns. Those that come from a pool go back to it when their last holder lets go, so
 * that a run keeps using the same few, which are in the cache. */
#ifndef HEXP_ENGINE_ARRAY_H
#define HEXP_ENGINE_ARRAY_H

#include "engine/system/layout.h"

typedef struct hexp_pool hexp_pool;

typedef struct hexp_array {
    double *values;  /* with a margin at each end, for the stencils to read */
    void *memory;    /* the allocation that holds them */
    hexp_pool *pool; /* to which that goes back */
} hexp_array;

enum { HEXP_POOL_CAPACITY = 8 };

/* Makes a pool that keeps up to `capacity` idle arrays, from 0 to HEXP_POOL_CAPACITY. */
hexp_status hexp_pool_new(const hexp_layout *layout, int capacity, hexp_pool **pool);
/* Frees the idle arrays. */
void hexp_pool_drain(hexp_pool *pool);

/* Gives an array that may hold any values. Its margins, and the gaps between its padded rows, are
 * zero, and its holders must leave them so. */
hexp_status hexp_array_take(hexp_pool *pool, hexp_array **array);
hexp_status hexp_array_copy(hexp_pool *pool, const hexp_array *original, hexp_array **copy);

/* The values of an array, or NULL for none. */
static inline const double *hexp_array_values(const hexp_array *array) {
    return array ? array->values : NULL;
}

#endif
