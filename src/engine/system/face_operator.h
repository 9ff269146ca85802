/* An operator along one axis, applied to the data of the Dirichlet faces that this axis runs along.
 * Boundary corrections need that. */
#ifndef HEXP_ENGINE_FACE_OPERATOR_H
#define HEXP_ENGINE_FACE_OPERATOR_H

#include "engine/space/operator.h"
#include "engine/system/domain.h"

typedef struct hexp_face_term {
    hexp_difference difference;                      /* along the operator's axis */
    const hexp_field *coefficient[HEXP_MAX_AXES][2]; /* stored, on each such face; else NULL */
} hexp_face_term;

typedef struct hexp_face_operator {
    unsigned axes; /* the set along which it has differences. With several, it has no terms */
    int count;     /* of terms */
    hexp_face_term *terms;
} hexp_face_operator;

/* Whether the face is a Dirichlet one with slots, and runs along all axes of the set `along`. */
static inline bool hexp_face_is_held(const hexp_domain *domain, unsigned along, int axis,
                                     int side) {
    return !hexp_has_axis(along, axis) && domain->faces.face[axis][side].is_dirichlet;
}

/* What is made belongs to the owner. Without `with_terms`, only its axes are set. */
hexp_status hexp_face_operator_new(void *owner, const hexp_domain *domain, const hexp_operator *op,
                                   bool with_terms, const hexp_face_operator **made);
/* Applies the operator to the boundary data, and adds that to `out`, which has the same slots.
 * It adds nothing where its axis ends on another Dirichlet face. */
hexp_status hexp_face_operator_add(const hexp_face_operator *op, const hexp_domain *domain,
                                   const double *data, double *out);

#endif
