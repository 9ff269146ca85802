/* A product of differences on a domain, without a coefficient. It is costly to work out, and an
 * operator that changes in every step mostly keeps its patterns. */
#ifndef HEXP_ENGINE_PATTERN_H
#define HEXP_ENGINE_PATTERN_H

#include "engine/system/band.h"
#include "engine/system/domain.h"

/* An entry of the sparse matrix B through which boundary data enter: F = A u + B g(t). */
typedef struct hexp_link {
    size_t offset; /* of the unknown, within its block */
    size_t slot;   /* of the datum */
    double weight;
} hexp_link;

typedef struct hexp_coupling {
    hexp_link *links;
    size_t *first_link; /* of each block, and one more for the end */
} hexp_coupling;

/* rows += the block's share of B data */
static inline void hexp_coupling_add(const hexp_coupling *coupling, size_t block,
                                     const double *data, double *rows) {
    const hexp_link *end = coupling->links + coupling->first_link[block + 1];
    for (const hexp_link *link = coupling->links + coupling->first_link[block]; link < end; link++)
        rows[link->offset] += link->weight * data[link->slot];
}

typedef struct hexp_pattern_key {
    hexp_difference difference[HEXP_MAX_AXES];
    /* Where the differences read the derivative on a Robin face, part of that is a multiple of u.
     * A key with `feedback` stands for just that part, and of a difference along the face for just
     * one neighbour, since the multiple may vary from node to node. */
    struct {
        int is_set;
        int axis, side; /* the face */
        int neighbour;  /* its offset */
    } feedback;
} hexp_pattern_key;

typedef struct hexp_pattern {
    hexp_pattern_key key;
    hexp_band band[HEXP_MAX_AXES]; /* A is their Kronecker product */
    hexp_coupling coupling;
    const struct hexp_pattern *earlier; /* in its collection */
} hexp_pattern;

/* The patterns that have been asked for on a domain, which must outlive it. */
typedef struct hexp_patterns hexp_patterns;

/* NULL if memory runs out. */
hexp_patterns *hexp_patterns_new(void *owner, const hexp_domain *domain);
/* The collection keeps the pattern. */
hexp_status hexp_patterns_find(hexp_patterns *patterns, const hexp_pattern_key *key,
                               const hexp_pattern **pattern);

#endif
