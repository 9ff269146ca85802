/* The terms with a dense matrix along an axis, as BLAS products. */
#ifndef HEXP_ENGINE_DENSE_H
#define HEXP_ENGINE_DENSE_H

#include "engine/system/linear.h"

/* Applies the dense terms to u, which must vary along all axes, and adds that to the array. */
hexp_status hexp_dense_add(const hexp_linear *linear, const hexp_field *u, double *array);

#endif
