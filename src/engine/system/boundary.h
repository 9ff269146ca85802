/* The boundary data of a problem: one vector g(t), with a slot for each node of each face. */
#ifndef HEXP_ENGINE_BOUNDARY_H
#define HEXP_ENGINE_BOUNDARY_H

#include "engine/system/layout.h"

/* The nodes at one end of an axis. Without data, its box is empty and it has no name or
 * coordinates; but it may still be a Robin face. */
typedef struct hexp_face {
    bool has_data;     /* it has slots: see hexp_faces_build */
    bool is_dirichlet; /* it is a Dirichlet face that has slots */
    hexp_data data;
    const char *name;                                  /* for messages */
    size_t first[HEXP_MAX_AXES], count[HEXP_MAX_AXES]; /* the box of its nodes */
    size_t first_slot;                            /* the others follow, the first axis fastest */
    const hexp_field *coordinates[HEXP_MAX_AXES]; /* that of its own axis is a constant */
    /* The Robin condition a u + b u' = data is the Neumann one u' = data / b + (-a / b) u. */
    const hexp_field *divisor;  /* b, or NULL */
    const hexp_field *feedback; /* -a / b, or NULL */
} hexp_face;

static inline size_t hexp_face_slot_count(const hexp_face *face) {
    return face->count[0] * face->count[1] * face->count[2];
}

typedef struct hexp_faces {
    hexp_face face[HEXP_MAX_AXES][2]; /* [axis][side] */
    size_t slots;                     /* the length of g */
} hexp_faces;

/* Gives slots to each face that has data other than the constant 0. A Dirichlet face gets them even
 * for that, if a boundary correction could change its values: when another face has data, or when
 * `is_forced` says that some part need not vanish where u does.
 * `whose` follows a name in messages: it is empty, or names a component. */
hexp_status hexp_faces_build(void *owner, const hexp_layout *layout,
                             const hexp_boundary boundary[][2], const char *whose,
                             const hexp_field *const *coordinates, bool is_forced,
                             hexp_faces *faces);
/* Fills the slots with g(t), and fails unless that is finite. */
hexp_status hexp_faces_evaluate(const hexp_faces *faces, double t, double *data);
/* The face that holds the node's value, or NULL for an unknown. At a corner the first axis wins. */
const hexp_face *hexp_faces_dirichlet(const hexp_faces *faces, const hexp_layout *layout,
                                      const size_t *node);
/* The place in g of a node of the face. */
size_t hexp_face_slot(const hexp_face *face, const size_t *node);
/* Copies the Dirichlet data into `values`, which has a value for every node of the grid. */
void hexp_faces_impose(const hexp_faces *faces, const hexp_layout *layout, const double *data,
                       double *values);

#endif
