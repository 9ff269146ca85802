/* Applying operators to weighted sums of arrays, a block at a time. */
#ifndef HEXP_ENGINE_APPLY_H
#define HEXP_ENGINE_APPLY_H

#include "engine/system/linear.h"

/* One operator of an application, and what it acts on. */
typedef struct hexp_applied {
    const hexp_linear *linear;
    int sum;                /* which of the mixture's two sums is its x */
    const double *boundary; /* its boundary data g, or NULL for zeros */
} hexp_applied;

/* The sum of A x + B g over some operators, without their dense terms. */
typedef struct hexp_application {
    int count; /* of operators */
    const hexp_applied *applied;
    hexp_mixture mixture;
} hexp_application;

/* The work space of one thread. */
typedef struct hexp_slabs hexp_slabs;

/* Makes room for applications whose operators have up to so many products in all. Gives NULL if
 * memory runs out. */
hexp_slabs *hexp_slabs_new(void *owner, int products);
/* Sets `rows` to one block of the application. Each of `soon` is a block that the caller needs
 * next, and that is fetched into the cache meanwhile; or NULL. */
void hexp_apply_block(const hexp_domain *domain, const hexp_application *application, size_t block,
                      const double *const soon[2], hexp_slabs *slabs, double *rows);

#endif
