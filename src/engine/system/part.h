/* One F_j of a system: the sum of an operator, reactions and sources, any of which may be absent.
 * F_0 is the explicit part, and the others are implicit. */
#ifndef HEXP_ENGINE_PART_H
#define HEXP_ENGINE_PART_H

#include "engine/system/face_operator.h"
#include "engine/system/linear.h"
#include "engine/system/source.h"

/* A part's operator on each component. */
typedef struct hexp_operators {
    /* What each was made of, or NULL. A varying part that gives the same again keeps its linear. */
    const hexp_operator **given;
    const hexp_linear *linear[]; /* NULL where there is none */
} hexp_operators;

/* F_0 has the problem's own reaction besides that of its part. */
enum { HEXP_MAX_REACTIONS = 2 };

typedef enum hexp_part_kind {
    HEXP_STEADY,      /* A u, or no operator at all */
    HEXP_VARYING,     /* A(t) u */
    HEXP_QUASILINEAR, /* A(t, u) u */
    HEXP_REACTION     /* f(t, u) */
} hexp_part_kind;

typedef struct hexp_part {
    char name[32]; /* "implicit part 2" */
    bool implicit;
    hexp_part_kind kind;
    const hexp_operators *steady; /* each is NULL unless the part is HEXP_STEADY */
    /* The steady operator of an implicit part on each component's faces, or NULL. */
    const hexp_face_operator **on_faces;
    hexp_operator_function operators; /* gives those of a varying or quasilinear part */
    void *context;                    /* for that function */
    int reaction_count;
    hexp_mapping reactions[HEXP_MAX_REACTIONS];
    hexp_source *source; /* of each component */
    /* Whether it has anything to store with each level: a reaction, a dense term, or an operator
     * that is not steady. */
    bool has_terms;
} hexp_part;

/* Builds part j of the system. Its memory belongs to the owner. */
hexp_status hexp_part_build(void *owner, const hexp_system_config *config,
                            const hexp_domain *const *domains, int j, hexp_part *part);

/* Makes a list in which no component has an operator yet. */
hexp_status hexp_operators_new(int components, hexp_operators **operators);
/* Makes the linear of one component. It fails if an implicit part would get a dense term. */
hexp_status hexp_operators_set(hexp_operators *operators, int component, const hexp_part *part,
                               const hexp_linear_config *config);

static inline bool hexp_part_is_linear(const hexp_part *part) {
    return part->kind == HEXP_STEADY || part->kind == HEXP_VARYING;
}

/* Whether one linear solve settles the part, because the matrix that is factorised holds all its
 * dependence on u. Of the explicit part, that matrix holds only the steady differences. */
static inline bool hexp_part_is_solved_directly(const hexp_part *part) {
    return part->implicit ? hexp_part_is_linear(part) : !part->has_terms;
}

static inline bool hexp_part_is_implicit_reaction(const hexp_part *part) {
    return part->implicit && part->kind == HEXP_REACTION;
}

#endif
