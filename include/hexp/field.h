/* Fields: immutable values on every node of a grid. */
#ifndef HEXP_FIELD_H
#define HEXP_FIELD_H

#include "hexp/grid.h"

HEXP_BEGIN_DECLARATIONS

typedef struct hexp_field hexp_field;

/* x holds one coordinate per axis. */
typedef double (*hexp_point_function)(void *context, const double *x, double t);

HEXP_API hexp_status hexp_field_constant(const hexp_grid *grid, double value, hexp_field **field);
HEXP_API hexp_status hexp_field_sample(const hexp_grid *grid, hexp_point_function function,
                                       void *context, double t, hexp_field **field);
/* The value at a node; index holds one entry per axis, counted from 0. */
HEXP_API hexp_status hexp_field_get(const hexp_field *field, const size_t *index, double *value);
/* Cubic interpolation. A point outside the grid is an error. */
HEXP_API hexp_status hexp_field_at(const hexp_field *field, const double *x, double *value);
HEXP_API void hexp_field_release(const hexp_field *field);

HEXP_END_DECLARATIONS
#endif
