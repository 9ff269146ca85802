/* How the unknowns, which are all nodes but the Dirichlet ones, lie in the arrays of a step.
 *
 * The first axis runs along the rows. Rows, and the number of rows in a plane, are padded with
 * zeros to a multiple of HEXP_LANES, so the array is a sequence of whole blocks. */
#ifndef HEXP_ENGINE_LAYOUT_H
#define HEXP_ENGINE_LAYOUT_H

#include "engine/space/arithmetic.h"
#include "engine/space/difference.h"
#include "engine/space/evaluate.h"

typedef struct hexp_layout {
    const hexp_grid *grid;
    hexp_boundary_kind ends[HEXP_MAX_AXES][2];
    bool periodic[HEXP_MAX_AXES];
    size_t first[HEXP_MAX_AXES]; /* the node of the first unknown */
    size_t count[HEXP_MAX_AXES], padded[HEXP_MAX_AXES], stride[HEXP_MAX_AXES];
    size_t unknowns, size;
    size_t blocks, block_size;
} hexp_layout;

hexp_layout hexp_layout_make(const hexp_grid *grid, const hexp_boundary boundary[][2]);

static inline size_t hexp_layout_offset(const hexp_layout *layout, const size_t *unknown) {
    return unknown[0] + unknown[1] * layout->stride[1] + unknown[2] * layout->stride[2];
}

/* Zeroed, with a margin at each end for the stencils to read. NULL if memory runs out. */
double *hexp_layout_array(const hexp_layout *layout, void *owner);
void hexp_layout_gather(const hexp_layout *layout, const hexp_field *field, double *array);
/* A field with the array on the unknowns and zero on the other nodes. */
hexp_status hexp_layout_scatter(const hexp_layout *layout, const double *array, hexp_field **field);
/* Fails, naming `what` and the place, if an unknown is infinite or NaN. */
hexp_status hexp_layout_require_finite(const hexp_layout *layout, const hexp_field *field,
                                       const char *what);

#endif
