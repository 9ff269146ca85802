/* The memory in which the steps on one component are worked out. It holds nothing between them. */
#ifndef HEXP_ENGINE_SCRATCH_H
#define HEXP_ENGINE_SCRATCH_H

#include "engine/system/apply.h"

/* The buffers of one thread. Each array has the size of a block. */
typedef struct hexp_thread_space {
    hexp_slabs *slabs;
    double *first_block;     /* the right-hand side of its first block waits here to be solved */
    double *later_blocks[2]; /* and those of the others here, by turns */
    double *transposed;      /* for the kernel that solves along the rows */
} hexp_thread_space;

typedef struct hexp_scratch {
    const hexp_domain *domain;
    hexp_pool *pool; /* of whole arrays */
    int threads;     /* that the next pass uses */
    int capacity;    /* the number of spaces */
    int products;    /* of an application, that each space has room for */
    hexp_thread_space *spaces;
} hexp_scratch;

/* The scratch belongs to the owner, which the domain must outlive. Its pool keeps up to
 * `idle_arrays` for use again. */
hexp_status hexp_scratch_new(void *owner, const hexp_domain *domain, int idle_arrays,
                             hexp_scratch **scratch);
/* Makes room for passes that apply up to so many products. */
hexp_status hexp_scratch_reserve(hexp_scratch *scratch, int products);

#endif
