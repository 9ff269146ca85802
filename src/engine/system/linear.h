/* An operator on a domain, as A u + B g for the unknowns u and the boundary data g. */
#ifndef HEXP_ENGINE_LINEAR_H
#define HEXP_ENGINE_LINEAR_H

#include "engine/space/operator.h"
#include "engine/system/pattern.h"

/* A term of A: the Kronecker product of a band for each axis, times a scale and a coefficient. */
typedef struct hexp_product {
    double scale;
    hexp_band band[HEXP_MAX_AXES];
    const double *coefficient; /* an array with a factor for each row; NULL if the bands hold it */
} hexp_product;

typedef struct hexp_linear {
    const hexp_domain *domain;
    int count;              /* of products */
    hexp_product *products; /* A is their sum */
    hexp_coupling coupling; /* B */
    int dense_count;
    hexp_term *dense_terms; /* those with a dense matrix, which are in neither A nor B */
    int reach;              /* the largest of any band */
    unsigned coupled_axes;  /* the set of axes along which it links neighbours */
    unsigned varies;        /* the set of axes along which its rows may differ */
    bool fleeting; /* it serves one step or less, so making it counts as much as using it */
} hexp_linear;

typedef struct hexp_linear_config {
    const hexp_domain *domain;
    const hexp_operator *op;
    hexp_patterns *patterns; /* those of the domain; it adds any that are missing */
    hexp_pool *pool;         /* for the arrays of coefficients */
    const char *name;        /* for messages */
    bool fleeting;           /* as in hexp_linear */
} hexp_linear_config;

hexp_status hexp_linear_new(const hexp_linear_config *config, hexp_linear **linear);
/* Adds up the matrices A, for a solver. The sum has no B and no dense terms. */
hexp_status hexp_linear_sum(const hexp_linear *const *summands, int count, hexp_linear **sum);

#endif
