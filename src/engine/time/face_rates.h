/* An implicit part evaluated on the Dirichlet nodes, from the boundary data alone. */
#ifndef HEXP_ENGINE_FACE_RATES_H
#define HEXP_ENGINE_FACE_RATES_H

#include "engine/time/level.h"

/* Of each component. */
typedef struct hexp_face_rates {
    unsigned axes;  /* along which the part has differences */
    double *values; /* in the slots of the faces that run along those */
} hexp_face_rates;

/* F_j for the time and the data of the moment; the level is any of the run. The first part needs no
 * values, and gets only its axes. The result belongs to the moment, which keeps it for later calls.
 */
hexp_status hexp_face_rates_find(hexp_work *work, int j, const hexp_level *level,
                                 hexp_moment *moment, const hexp_face_rates **rates);

#endif
