/* Multistep pairs as stages, on equal steps and on unequal ones. */
#ifndef HEXP_ENGINE_PAIR_H
#define HEXP_ENGINE_PAIR_H

#include "engine/time/scheme.h"

/* The scheme of a pair with all that it points to, so that it needs no allocation. */
typedef struct hexp_pair_room {
    hexp_scheme scheme;
    hexp_stage stage;
    hexp_weights weights[2]; /* of the explicit part, and of the implicit ones */
} hexp_pair_room;

/* Gives the scheme for a step of size dt that follows k - 1 steps of the given sizes, the latest
 * first. If all of these are equal, that is the scheme itself; otherwise it is built in
 * the room. */
hexp_status hexp_scheme_after_steps(const hexp_scheme *scheme, double dt, const double *sizes,
                                    hexp_pair_room *room, const hexp_scheme **adapted);

#endif
