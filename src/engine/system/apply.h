/* Applying operators to weighted sums of arrays, a block at a time. */
#ifndef HEXP_ENGINE_APPLY_H
#define HEXP_ENGINE_APPLY_H

#include "engine/system/linear.h"

typedef struct hexp_applied {
    const hexp_linear *linear;
    int sum;                /* which of the mixture's two it acts on */
    const double *boundary; /* the data that go with that sum, or NULL for none */
} hexp_applied;

typedef struct hexp_application {
    int count;
    const hexp_applied *applied;
    hexp_mixture mixture;
} hexp_application;

/* The work space of one thread. */
typedef struct hexp_slabs hexp_slabs;

/* For applications of up to so many products in all. NULL if memory runs out. */
hexp_slabs *hexp_slabs_new(void *owner, int products);
/* rows = the block's share of the sum of A x + B g over the operators, less their dense terms.
 * `soon` are blocks that the caller needs next, or NULL; they are fetched meanwhile. */
void hexp_apply_block(const hexp_domain *domain, const hexp_application *application, size_t block,
                      const double *const soon[2], hexp_slabs *slabs, double *rows);

#endif
