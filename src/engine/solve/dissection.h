/* Nested dissection of the grid: the elimination order that keeps sparse factors small. */
#ifndef HEXP_ENGINE_DISSECTION_H
#define HEXP_ENGINE_DISSECTION_H

#include "engine/system/matrix.h"

/* Sets position[i] to the place of unknown i in the order, and `fill` to an estimate of the number
 * of entries in L and U. */
hexp_status hexp_dissect(const hexp_matrix_config *config, const hexp_matrix *matrix, int *position,
                         double *fill);

#endif
