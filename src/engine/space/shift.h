/* Fields made of another's values at other nodes. */
#ifndef HEXP_ENGINE_SHIFT_H
#define HEXP_ENGINE_SHIFT_H

#include "engine/space/algebra.h"

/* The values `offset` nodes further along the axis. A periodic axis wraps round; beyond the end of
 * another, the value at that end is repeated. */
const hexp_field *hexp_shifted(hexp_algebra *algebra, const hexp_field *field, int axis,
                               int offset);
/* The values at one node of the axis, as a field that is constant along it. */
const hexp_field *hexp_slice(hexp_algebra *algebra, const hexp_field *field, int axis, size_t node);
/* The datum at t = 0, with `place` for the coordinate of the axis. Messages call it `name`. */
const hexp_field *hexp_data_at(hexp_algebra *algebra, const hexp_data *data, int axis,
                               const hexp_field *place, const char *name);
/* The datum at t = 0, on one node of the axis. */
const hexp_field *hexp_data_slice(hexp_algebra *algebra, const hexp_data *data, int axis,
                                  size_t node, const char *name);

#endif
