/* The memory in which the steps on one component are worked out. It holds nothing between them. */
#ifndef HEXP_ENGINE_SCRATCH_H
#define HEXP_ENGINE_SCRATCH_H

#include "engine/system/apply.h"

/* A thread's own. Each array is a block. */
typedef struct hexp_thread_space {
    hexp_slabs *slabs;
    double *first_block;     /* the right-hand side of its first block waits here to be solved */
    double *later_blocks[2]; /* and those of the others here, by turns */
    double *transposed;
} hexp_thread_space;

typedef struct hexp_scratch {
    const hexp_domain *domain;
    hexp_pool *pool;
    int threads;            /* to use */
    int capacity, products; /* the threads and products that the spaces have room for */
    hexp_thread_space *spaces;
} hexp_scratch;

/* The domain must outlive the owner. */
hexp_status hexp_scratch_new(void *owner, const hexp_domain *domain, int idle_arrays,
                             hexp_scratch **scratch);
/* Makes room for passes that apply up to so many products. */
hexp_status hexp_scratch_reserve(hexp_scratch *scratch, int products);

#endif
