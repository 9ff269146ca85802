/* How the unknowns, which are all nodes but the Dirichlet ones, lie in the arrays of a step.
 *
 * The first axis runs along the rows. Rows, and the number of rows in a plane, are padded with
 * zeros to a multiple of HEXP_LANES, so the array is a sequence of whole blocks. */
#ifndef HEXP_ENGINE_LAYOUT_H
#define HEXP_ENGINE_LAYOUT_H

#include "engine/space/difference.h"
#include "engine/space/field.h"

typedef struct hexp_layout {
    const hexp_grid *grid;
    hexp_boundary_kind ends[HEXP_MAX_AXES][2]; /* low and high */
    bool periodic[HEXP_MAX_AXES];
    size_t first[HEXP_MAX_AXES];  /* the node of the first unknown */
    size_t count[HEXP_MAX_AXES];  /* of unknowns */
    size_t padded[HEXP_MAX_AXES]; /* the same with the padding */
    size_t stride[HEXP_MAX_AXES]; /* there may be a gap between the padded rows */
    size_t unknowns;              /* the product of the counts */
    size_t size;                  /* the values of an array, with padding and gaps */
    size_t blocks;                /* in an array */
    size_t block_size;            /* the values of a block */
} hexp_layout;

hexp_layout hexp_layout_make(const hexp_grid *grid, const hexp_boundary boundary[][2]);

/* The place in an array of an unknown, whose indices count from the first unknown. */
static inline size_t hexp_layout_offset(const hexp_layout *layout, const size_t *unknown) {
    return unknown[0] + unknown[1] * layout->stride[1] + unknown[2] * layout->stride[2];
}

/* The nodes that are unknowns. */
hexp_box hexp_layout_box(const hexp_layout *layout);
bool hexp_layout_same_unknowns(const hexp_layout *one, const hexp_layout *other);

/* Fills each array with its field's values on the unknowns, and its padding with zeros. */
hexp_status hexp_layout_gather(const hexp_layout *layout, const hexp_field *const *fields,
                               int count, double *const *arrays);
/* The same for one field, which must be finite there. `what` names it in the message. */
hexp_status hexp_layout_gather_finite(const hexp_layout *layout, const hexp_field *field,
                                      const char *what, double *array);
/* Stores the field, and fails unless it is finite on the unknowns. */
hexp_status hexp_layout_require_finite(const hexp_layout *layout, const hexp_field *field,
                                       const char *what);
/* Sets the values of all nodes: the array on the unknowns, and zero on the others. */
void hexp_layout_scatter(const hexp_layout *layout, const double *array, double *values);

#endif
