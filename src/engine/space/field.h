/* A field is in one of three states, and may pass from the last two to the first:
 *   stored     it has its values;
 *   deferred   it has a formula: an operation on other fields;
 *   a window   it shows memory that belongs to something else, such as a time level.
 * Whoever reads `values` calls hexp_field_store (evaluate.h) first. */
#ifndef HEXP_ENGINE_FIELD_H
#define HEXP_ENGINE_FIELD_H

#include "engine/space/grid.h"
#include "kernels/kernels.h"

/* Values on a box of nodes. Each row may be read up to the next multiple of HEXP_LANES. */
typedef struct hexp_view {
    hexp_box box;
    const double *values; /* of the box's first node */
    size_t stride[HEXP_MAX_AXES];
} hexp_view;

/* Each kind of window is an object that starts with this, and that keeps the view's memory alive
 * and unchanged. */
typedef struct hexp_window {
    hexp_view view; /* it may lack some of the field's nodes */
    /* Writes all the values of the field, laid out as those of a stored one. */
    void (*complete)(const struct hexp_window *window, double *values);
} hexp_window;

/* Follows what an implicit reaction makes of its arguments, so that it can be differentiated. */
typedef struct hexp_trace {
    bool active;    /* false once the reaction is done with: its fields are then like any others */
    bool broken;    /* values were read, so the formulas no longer show all the dependence */
    int operations; /* on its fields, so far */
    const char *part; /* the name of the reaction's part, for messages */
    double t;         /* likewise, the time */
} hexp_trace;

enum { HEXP_MAX_LEAVES = 8 };

/* The leaves of a formula are the fields in it that have no formula, and are as large as its
 * result. It keeps them alive, so their number bounds its memory. */
typedef struct hexp_formula {
    hexp_operation operation;
    const hexp_field *operands[HEXP_MAX_OPERANDS]; /* NULL past the last */
    int weight; /* the operations in it, a shared one counted each time */
    int leaf_count;
    const void *leaves[HEXP_MAX_LEAVES]; /* only to tell them apart */
    bool evaluated; /* it has been computed at least once, without being stored */
} hexp_formula;

/* See time/recording.h. A field with a promise is in none of the three states, and only a script
 * ever holds it. */
typedef struct hexp_promise hexp_promise;

/* Values are stored only along the axes on which the field may vary, the first axis fastest. */
struct hexp_field {
    const hexp_grid *grid;
    unsigned varies;              /* bit a stands for axis a */
    size_t count[HEXP_MAX_AXES];  /* 1 along the other axes */
    size_t stride[HEXP_MAX_AXES]; /* 0 along the other axes */
    size_t size;                  /* the product of the counts */
    hexp_trace *trace;     /* NULL unless it depends on the arguments of an implicit reaction */
    hexp_promise *promise; /* or NULL */
    /* The state. Threads may share a field, so these are read and changed under the lock. */
    double *values;
    hexp_formula formula;
    const hexp_window *window;
};

enum { HEXP_ALL_AXES = (1 << HEXP_MAX_AXES) - 1 };

/* One lock guards the states of all fields. */
void hexp_fields_lock(void);
void hexp_fields_unlock(void);

/* Makes a field in no state yet. It will release whatever the caller puts into it. */
hexp_status hexp_field_blank(const hexp_grid *grid, unsigned varies, hexp_field **field);
/* Allocates room for the field's values, without an owner; NULL if memory runs out. */
double *hexp_field_room(const hexp_field *field);
/* Takes over the reference to the values, and makes the field a stored one unless another thread
 * has done so. Call it under the lock. */
void hexp_field_adopt(const hexp_field *field, double *values);

/* Makes a stored field, whose values are for the caller to set. */
hexp_status hexp_field_new(const hexp_grid *grid, unsigned varies, hexp_field **field);
/* The same for a function of the arguments: it varies wherever one of them does. */
hexp_status hexp_field_like(const hexp_field *const *arguments, int count, hexp_field **field);
/* The field holds a reference to the window, and to the trace unless that is NULL. */
hexp_status hexp_field_from_window(const hexp_grid *grid, unsigned varies,
                                   const hexp_window *window, hexp_trace *trace,
                                   hexp_field **field);
/* Makes the coordinate of each axis, which the owner keeps. Axes that the grid lacks get 0. */
hexp_status hexp_field_coordinates(void *owner, const hexp_grid *grid,
                                   const hexp_field *coordinates[HEXP_MAX_AXES]);
/* Calls the function at each node. The coordinates must be stored. */
hexp_status hexp_field_evaluate(const hexp_field *const *coordinates, hexp_point_function function,
                                void *context, double t, hexp_field **field);

static inline bool hexp_field_is_traced(const hexp_field *field) {
    return field->trace && field->trace->active;
}

/* A field that varies along no axis is always stored. */
static inline bool hexp_field_equals(const hexp_field *field, double number) {
    return field->varies == 0 && field->values[0] == number;
}

/* These two are for stored fields. */
static inline const double *hexp_field_row(const hexp_field *field, size_t j, size_t k) {
    return field->values + j * field->stride[1] + k * field->stride[2];
}

static inline double hexp_field_value(const hexp_field *field, const size_t *node) {
    return hexp_field_row(field, node[1], node[2])[node[0] * field->stride[0]];
}

#endif
