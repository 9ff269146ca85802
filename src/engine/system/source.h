/* The source of one part on one component. */
#ifndef HEXP_ENGINE_SOURCE_H
#define HEXP_ENGINE_SOURCE_H

#include "engine/system/domain.h"

/* F_0 has the problem's own source besides that of its part. */
enum { HEXP_MAX_SOURCES = 2 };

typedef struct hexp_source {
    int count;                        /* of data; 0 if there is no source */
    hexp_data data[HEXP_MAX_SOURCES]; /* it is their sum */
    const char *name;                 /* for messages */
    const hexp_array *steady;         /* its values if they do not depend on time, and else NULL */
} hexp_source;

/* Any of the data may be NULL. The source's memory belongs to the owner. */
hexp_status hexp_source_build(void *owner, const hexp_domain *domain,
                              const hexp_data *const data[HEXP_MAX_SOURCES], const char *name,
                              hexp_source *source);
/* Gives its values at time t in an array of the pool, and fails unless they are finite. */
hexp_status hexp_source_evaluate(const hexp_source *source, const hexp_domain *domain, double t,
                                 hexp_pool *pool, hexp_array **array);

#endif
