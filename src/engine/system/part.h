/* One F_j of a system: the sum of an operator, reactions and sources, each of which may be absent.
 */
#ifndef HEXP_ENGINE_PART_H
#define HEXP_ENGINE_PART_H

#include "engine/system/face_operator.h"
#include "engine/system/linear.h"
#include "engine/system/source.h"

/* A part's operator on each component. */
typedef struct hexp_operators {
    const hexp_operator **given; /* what they were made of, if that is worth knowing again */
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
    const hexp_operators *steady; /* all NULL, unless the part is of that kind */
    const hexp_face_operator *
        *on_faces;                    /* of an implicit one: the same, for boundary corrections */
    hexp_operator_function operators; /* of a varying or quasilinear part */
    void *context;
    int reaction_count;
    hexp_mapping reactions[HEXP_MAX_REACTIONS];
    hexp_source *source; /* of each component */
    bool has_terms;      /* something in it depends on u, besides steady differences */
} hexp_part;

/* Part j of the system. Its memory belongs to the owner. */
hexp_status hexp_part_build(void *owner, const hexp_system_config *config,
                            const hexp_domain *const *domains, int j, hexp_part *part);

/* All NULL. */
hexp_status hexp_operators_new(int components, hexp_operators **operators);
/* Puts the operator of the configuration, on its domain, into the place of a component. */
hexp_status hexp_operators_set(hexp_operators *operators, int component, const hexp_part *part,
                               const hexp_linear_config *config);

static inline bool hexp_part_is_linear(const hexp_part *part) {
    return part->kind == HEXP_STEADY || part->kind == HEXP_VARYING;
}

/* Whether its matrix is all that it has of u: a dense term, say, is in no factorised matrix. */
static inline bool hexp_part_is_solved_directly(const hexp_part *part) {
    return part->implicit ? hexp_part_is_linear(part) : !part->has_terms;
}

static inline bool hexp_part_is_implicit_reaction(const hexp_part *part) {
    return part->implicit && part->kind == HEXP_REACTION;
}

#endif
