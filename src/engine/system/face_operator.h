/* An operator along one axis, as it acts on the Dirichlet faces that this axis runs along. */
#ifndef HEXP_ENGINE_FACE_OPERATOR_H
#define HEXP_ENGINE_FACE_OPERATOR_H

#include "engine/space/operator.h"
#include "engine/system/domain.h"

typedef struct hexp_face_term {
    hexp_difference difference;
    const hexp_field *coefficient[HEXP_MAX_AXES][2]; /* on each such face, stored */
} hexp_face_term;

typedef struct hexp_face_operator {
    unsigned axes; /* bit a: it has differences along axis a. With several, it has no terms */
    int count;
    hexp_face_term *terms;
} hexp_face_operator;

/* Whether the face is a Dirichlet one with slots, and runs along these axes. */
static inline bool hexp_face_is_held(const hexp_domain *domain, unsigned along, int axis,
                                     int side) {
    return !(along >> axis & 1) && domain->faces.face[axis][side].is_dirichlet;
}

/* It belongs to the owner. Without `with_terms`, it knows only its axes. */
hexp_status hexp_face_operator_new(void *owner, const hexp_domain *domain, const hexp_operator *op,
                                   bool with_terms, const hexp_face_operator **made);
/* Adds the operator on the boundary data to `out`, which has their slots. The ends of its lines
 * that are Dirichlet nodes of another face are left alone. */
hexp_status hexp_face_operator_add(const hexp_face_operator *op, const hexp_domain *domain,
                                   const double *data, double *out);

#endif
