/* An implicit part evaluated on the Dirichlet nodes, from the boundary data alone. */
#ifndef HEXP_ENGINE_FACE_RATES_H
#define HEXP_ENGINE_FACE_RATES_H

#include "engine/time/level.h"

/* The values of F_j on the Dirichlet faces of one component. */
typedef struct hexp_face_rates {
    unsigned axes;  /* bit a: the part has differences along axis a */
    double *values; /* laid out as boundary data; 0 on faces that do not run along those axes */
} hexp_face_rates;

/* Gives the rates of part j on each component, for the time and the data of the moment. The level
 * is any of the run. No correction needs the values of part 1, so it gets only its axes. The result
 * belongs to the moment, which keeps it for later calls. */
hexp_status hexp_face_rates_find(hexp_work *work, int j, const hexp_level *level,
                                 hexp_moment *moment, const hexp_face_rates **rates);

#endif
