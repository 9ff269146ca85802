/* Problems u' = F_0 + F_1 + ... + F_s, with F_0 explicit and the others implicit. */
#ifndef HEXP_PROBLEM_H
#define HEXP_PROBLEM_H

#include "hexp/operator.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_problem hexp_problem;

/* A function of time and the solution. Its arguments are the components, followed by a NULL, and it
 * has a result for each. The context must outlive the problem and its steppers. */
typedef struct hexp_mapping {
    hexp_field_function function;
    void *context;
} hexp_mapping;

typedef enum hexp_boundary_kind {
    HEXP_NO_BOUNDARY, /* for periodic axes */
    HEXP_DIRICHLET,   /* u = data */
    HEXP_NEUMANN,     /* u' = data, along the axis and not along the outward normal */
    HEXP_PDE,         /* the equation itself, with one-sided differences */
    HEXP_ROBIN        /* a u + b u' = data, with u' as for Neumann */
} hexp_boundary_kind;

typedef struct hexp_boundary {
    hexp_boundary_kind kind;
    hexp_data data;
    hexp_data a, b; /* of a Robin condition. They are read once, with t = 0; b is nowhere 0 */
} hexp_boundary;

/* At each of the increasing times the solution is replaced, and the scheme starts anew. */
typedef struct hexp_events {
    const char *name;    /* for messages; optional */
    const double *times; /* above 0, and up to T */
    size_t count;        /* of the times */
    hexp_mapping apply;  /* optional: without it the solution stays as it is */
} hexp_events;

/* A single equation whose operators do not change. */
typedef struct hexp_problem_config {
    const hexp_grid *grid;
    double T;                                 /* the final time; a run starts at 0 */
    const hexp_operator *const *implicit;     /* those of F_1 ... F_s */
    int parts;                                /* s, which is at least 1 */
    hexp_boundary boundary[HEXP_MAX_AXES][2]; /* at the low and the high end of each axis */
    const hexp_field *initial;
    /* The rest is optional. F_0 is the sum of the next three. */
    const hexp_operator *explicit_part;
    const hexp_data *source;
    hexp_mapping reaction;
    const hexp_data *exact;     /* the solution, for hexp_scheme_exact */
    const hexp_field *obstacle; /* the solution stays at or above it */
    hexp_events events;
} hexp_problem_config;

/* A callback that makes one operator per component, and leaves NULL where there is none. hexp
 * releases the results. */
typedef hexp_status (*hexp_operator_function)(void *context, double t, const hexp_field *const *u,
                                              hexp_operator **result);

/* One F_j. Set one of the first four members; the explicit part may have none. */
typedef struct hexp_part_config {
    const hexp_operator *const *operators; /* A u: one per component, NULL where there is none */
    hexp_operator_function operators_at;   /* A(t) u; its argument u is NULL */
    hexp_operator_function quasilinear;    /* A(t, u) u */
    hexp_field_function reaction;          /* f(t, u); node by node, if the part is implicit */
    void *context;                         /* of the function */
    const hexp_data *const *sources;       /* optional: one per component, or NULL */
} hexp_part_config;

/* The members mean what they do in hexp_problem_config. */
typedef struct hexp_component_config {
    const char *name; /* for messages; optional */
    hexp_boundary boundary[HEXP_MAX_AXES][2];
    const hexp_field *initial;
    /* The rest is optional. */
    const hexp_data *source;
    const hexp_data *exact; /* for all components, or for none */
    const hexp_field *obstacle;
} hexp_component_config;

/* Any number of equations, with parts of any kind. */
typedef struct hexp_system_config {
    const hexp_grid *grid;
    double T;
    const hexp_component_config *components;
    int component_count;
    const hexp_part_config *implicit; /* F_1 ... F_s */
    int parts;                        /* s, which is at least 1 */
    /* The rest is optional. */
    hexp_part_config explicit_part; /* F_0 */
    hexp_mapping reaction;          /* a further term of F_0 */
    hexp_events events;
} hexp_system_config;

/* Both copy or keep all that the configuration points to, except for the contexts of callbacks. */
HEXP_API hexp_status hexp_problem_new(const hexp_problem_config *config, hexp_problem **problem);
HEXP_API hexp_status hexp_problem_new_system(const hexp_system_config *config,
                                             hexp_problem **problem);
HEXP_API void hexp_problem_release(const hexp_problem *problem);

HEXP_END_DECLARATIONS
#endif
