/* Noticing that a coefficient is a product of one factor per axis, however it was made. */
#ifndef HEXP_ENGINE_SEPARATE_H
#define HEXP_ENGINE_SEPARATE_H

#include "engine/system/layout.h"

/* True if the field equals scale * factor[0][i] * factor[1][j] * factor[2][k] on every unknown, to
 * a few roundings. The caller supplies layout->count[a] values for factor[a]; a constant one is 1.
 */
bool hexp_separate(const hexp_layout *layout, const hexp_field *field, double *scale,
                   double *const factor[HEXP_MAX_AXES]);

#endif
