/* Fields: immutable values on every node of a grid. */
#ifndef HEXP_FIELD_H
#define HEXP_FIELD_H

#include "hexp/grid.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_field hexp_field;

/* A function of place and time. x holds one coordinate per axis. */
typedef double (*hexp_point_function)(void *context, const double *x, double t);

/* These three make a field of one value, of the coordinate along an axis (counted from 0), and of a
 * function's values at the time t. */
HEXP_API hexp_status hexp_field_constant(const hexp_grid *grid, double value, hexp_field **field);
HEXP_API hexp_status hexp_field_coordinate(const hexp_grid *grid, int axis, hexp_field **field);
HEXP_API hexp_status hexp_field_sample(const hexp_grid *grid, hexp_point_function function,
                                       void *context, double t, hexp_field **field);
/* These two copy the values of all nodes in and out, the first axis varying fastest. `count` must
 * be the number of the grid's nodes. */
HEXP_API hexp_status hexp_field_from_values(const hexp_grid *grid, const double *values,
                                            size_t count, hexp_field **field);
HEXP_API hexp_status hexp_field_values(const hexp_field *field, double *values, size_t count);

/* Gives the value at a node. `index` holds one entry per axis, counted from 0. */
HEXP_API hexp_status hexp_field_get(const hexp_field *field, const size_t *index, double *value);
/* Gives the value at the point x, by cubic interpolation. A point outside the grid is an error. */
HEXP_API hexp_status hexp_field_at(const hexp_field *field, const double *x, double *value);

typedef enum hexp_operation {
    /* of one operand */
    HEXP_EXP,
    HEXP_LOG,
    HEXP_SQRT,
    HEXP_SIN,
    HEXP_COS,
    HEXP_TANH,
    HEXP_ABS,
    HEXP_ERFC,
    /* of two */
    HEXP_ADD,
    HEXP_SUBTRACT,
    HEXP_MULTIPLY,
    HEXP_DIVIDE,
    HEXP_POWER,
    HEXP_MINIMUM, /* this and the next give NaN if either operand is NaN */
    HEXP_MAXIMUM,
    /* of three: the second where the first is above 0, and else the third */
    HEXP_WHERE
} hexp_operation;

/* Applies the operation to its operands, node by node. The work is put off until the values are
 * needed, so that a whole formula takes one pass, and hexp can differentiate a reaction that is
 * written this way. */
HEXP_API hexp_status hexp_field_compute(hexp_operation operation, const hexp_field *const *operands,
                                        hexp_field **result);

HEXP_API void hexp_field_release(const hexp_field *field);

/* A callback that makes new fields from the given ones: one for hexp_data, and one per component
 * for a mapping or a reaction. hexp releases the results. The arguments stay hexp's, so the
 * callback must neither release them nor give one back as a result. */
typedef hexp_status (*hexp_field_function)(void *context, double t,
                                           const hexp_field *const *arguments, hexp_field **result);

/* Data that may depend on place and time. The first of `function`, `point` and `field` that is set
 * counts, or else the constant; so all zero is the value 0. */
typedef struct hexp_data {
    hexp_field_function function; /* its arguments are the coordinates, one per axis */
    hexp_point_function point;
    const hexp_field *field;
    double constant;
    void *context; /* of either function; it must outlive the problem and its steppers */
} hexp_data;

HEXP_END_DECLARATIONS
#endif
