/* Noticing that a coefficient is a product of one factor per axis, however it was made. */
#ifndef HEXP_ENGINE_SEPARATE_H
#define HEXP_ENGINE_SEPARATE_H

#include "engine/system/layout.h"

/* Tells whether a stored field equals scale * factor[0][i] * factor[1][j] * factor[2][k] on every
 * unknown, to a few roundings. The caller gives factor[a] room for layout->count[a] values. Along
 * an axis on which the field is constant, they are 1; if the scale is 0, they are not set. */
bool hexp_separate(const hexp_layout *layout, const hexp_field *field, double *scale,
                   double *const factor[HEXP_MAX_AXES]);

#endif
