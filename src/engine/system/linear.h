/* An operator on a domain, as A u + B g. A is a short sum of Kronecker products of bands. */
#ifndef HEXP_ENGINE_LINEAR_H
#define HEXP_ENGINE_LINEAR_H

#include "engine/space/operator.h"
#include "engine/system/pattern.h"

typedef struct hexp_product {
    double scale;
    hexp_band band[HEXP_MAX_AXES];
    const double *coefficient; /* an array, for a coefficient that does not separate; or NULL */
} hexp_product;

typedef struct hexp_linear {
    const hexp_domain *domain;
    int count;
    hexp_product *products;
    hexp_coupling coupling;
    int dense_count; /* the terms with a dense matrix are kept as they are */
    hexp_term *dense_terms;
    int reach;
    unsigned couples; /* bit a: it links neighbours along axis a */
    unsigned varies;  /* bit a: its rows differ along axis a */
    bool fleeting;    /* it serves one step or less, so making it counts as much as using it */
} hexp_linear;

typedef struct hexp_linear_config {
    const hexp_domain *domain;
    const hexp_operator *op;
    hexp_patterns *patterns;
    hexp_pool *pool;  /* for coefficients */
    const char *name; /* for messages */
    bool fleeting;
} hexp_linear_config;

hexp_status hexp_linear_new(const hexp_linear_config *config, hexp_linear **linear);
/* The sum of their bands alone, for a solver: it has no B and no dense terms. */
hexp_status hexp_linear_sum(const hexp_linear *const *summands, int count, hexp_linear **sum);

#endif
