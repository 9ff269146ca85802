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

/* The matrix B, with its entries sorted by the block of their unknown. */
typedef struct hexp_coupling {
    hexp_link *links;
    size_t *first_link; /* of each block, and one more for the end */
} hexp_coupling;

/* Adds one block of B data to `rows`. */
static inline void hexp_coupling_add(const hexp_coupling *coupling, size_t block,
                                     const double *data, double *rows) {
    const hexp_link *end = coupling->links + coupling->first_link[block + 1];
    for (const hexp_link *link = coupling->links + coupling->first_link[block]; link < end; link++)
        rows[link->offset] += link->weight * data[link->slot];
}

/* Keys are compared byte by byte, so they must have no padding. */
typedef struct hexp_pattern_key {
    hexp_difference difference[HEXP_MAX_AXES];
    /* On a Robin face u' = data / b + feedback u, so differences that read u' also read u. A key
     * with `is_set` stands for that reading of u alone, and the face's feedback goes into its
     * coefficient. Since that may vary along the face, a difference along the face needs a key for
     * each of its neighbours. */
    struct {
        int is_set;
        int axis, side; /* the face */
        int neighbour;  /* the offset along the face */
    } feedback;
} hexp_pattern_key;

typedef struct hexp_pattern {
    hexp_pattern_key key;
    hexp_band band[HEXP_MAX_AXES];      /* A is their Kronecker product */
    hexp_coupling coupling;             /* B */
    const struct hexp_pattern *earlier; /* the one before it in its collection, or NULL */
} hexp_pattern;

/* A collection of the patterns that have been asked for on a domain. The domain must outlive it. */
typedef struct hexp_patterns hexp_patterns;

/* NULL if memory runs out. */
hexp_patterns *hexp_patterns_new(void *owner, const hexp_domain *domain);
/* Finds the pattern of a key, or makes it. The collection keeps it. */
hexp_status hexp_patterns_find(hexp_patterns *patterns, const hexp_pattern_key *key,
                               const hexp_pattern **pattern);

#endif
