/* The boundary data of a problem: one vector g(t), with a slot for each node of each face. */
#ifndef HEXP_ENGINE_BOUNDARY_H
#define HEXP_ENGINE_BOUNDARY_H

#include "engine/system/layout.h"

typedef struct hexp_face {
    bool has_data;     /* false for one-sided and periodic ends, and mostly for zero data */
    bool is_dirichlet; /* and has data */
    hexp_data data;
    const char *name;                                  /* for messages */
    size_t first[HEXP_MAX_AXES], count[HEXP_MAX_AXES]; /* its nodes */
    size_t first_slot;
    const hexp_field *coordinates[HEXP_MAX_AXES];
    /* A Robin face is a Neumann one with the derivative data / b + (-a / b) u. */
    const hexp_field *divisor;  /* b, or NULL */
    const hexp_field *feedback; /* -a / b, or NULL */
} hexp_face;

typedef struct hexp_faces {
    hexp_face face[HEXP_MAX_AXES][2];
    size_t slots;
} hexp_faces;

/* `whose` follows a name in messages: it is empty, or names a component. Zero Dirichlet data have
 * no slots, unless a boundary correction could move them: through other data, or as `is_forced`
 * says. */
hexp_status hexp_faces_build(void *owner, const hexp_layout *layout,
                             const hexp_boundary boundary[][2], const char *whose,
                             const hexp_field *const *coordinates, bool is_forced,
                             hexp_faces *faces);
hexp_status hexp_faces_evaluate(const hexp_faces *faces, double t, double *data);
/* The face that holds the node's value, or NULL for an unknown. At a corner the first axis wins. */
const hexp_face *hexp_faces_dirichlet(const hexp_faces *faces, const hexp_layout *layout,
                                      const size_t *node);
size_t hexp_face_slot(const hexp_face *face, const size_t *node);
/* Writes the data to the Dirichlet nodes, among the values of all nodes. */
void hexp_faces_impose(const hexp_faces *faces, const hexp_layout *layout, const double *data,
                       double *values);

#endif
