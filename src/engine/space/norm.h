/* Numbers that sum up a field. */
#ifndef HEXP_ENGINE_NORM_H
#define HEXP_ENGINE_NORM_H

#include "hexp/norm.h"

/* Finds the least and the greatest value. Both are NaN if any value is. */
hexp_status hexp_field_range(const hexp_field *u, double *least, double *greatest);

#endif
