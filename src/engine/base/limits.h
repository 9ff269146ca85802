/* The engine's limits. Within them no size overflows, in hexp or in LAPACK's 32-bit integers. */
#ifndef HEXP_ENGINE_LIMITS_H
#define HEXP_ENGINE_LIMITS_H

enum {
    HEXP_MAX_CELLS = 10000000,    /* along one axis */
    HEXP_MAX_NODES = 1000000000,  /* of a grid */
    HEXP_MAX_DENSE_NODES = 20000, /* along the axis of a dense operator */
    HEXP_MAX_TERMS = 1000,        /* of an operator */
    HEXP_MAX_PARTS = 64,          /* the implicit ones of a system */
    HEXP_MAX_COMPONENTS = 64,
    HEXP_MAX_K = 24,                    /* the earlier levels that a step may read */
    HEXP_MAX_STEPS = 1000000000,        /* of a run */
    HEXP_MAX_SPARSE_ENTRIES = 60000000, /* SuperLU sets aside 30 times as many, counted in an int */
    HEXP_MAX_SPARSE_FILL = 1000000000   /* the entries of a sparse matrix's factors */
};

/* A pivot below this share of its row is only rounding error, so its matrix counts as singular. */
#define HEXP_SMALLEST_PIVOT 1e-13

#endif
