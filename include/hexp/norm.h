/* Norms on regions. */
#ifndef HEXP_NORM_H
#define HEXP_NORM_H

#include "hexp/field.h"

HEXP_BEGIN_DECLARATIONS

typedef enum hexp_norm_kind {
    HEXP_NORM_MAX,
    HEXP_NORM_L2,         /* the root mean square */
    HEXP_NORM_WEIGHTED_L2 /* the same with the weights of the trapezoidal rule */
} hexp_norm_kind;

/* The nodes that lie strictly between low and high along each bounded axis. */
typedef struct hexp_region {
    bool bounded[HEXP_MAX_AXES];
    double low[HEXP_MAX_AXES], high[HEXP_MAX_AXES];
} hexp_region;

/* Gives the norm of u - reference on the region, which is NaN if any value there is. A NULL
 * reference stands for zero, and a NULL region for all nodes. */
HEXP_API hexp_status hexp_norm(hexp_norm_kind kind, const hexp_field *u,
                               const hexp_field *reference, const hexp_region *region,
                               double *value);
/* Gives the integral of u over the grid, by the trapezoidal rule. */
HEXP_API hexp_status hexp_field_integral(const hexp_field *u, double *value);

HEXP_END_DECLARATIONS
#endif
