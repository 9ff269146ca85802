/* An implicit reaction at a level, with its Jacobian. */
#ifndef HEXP_ENGINE_REACTION_H
#define HEXP_ENGINE_REACTION_H

#include "engine/time/level.h"

typedef struct hexp_reaction {
    /* Its fields are formulas in `u`, and hold for any other values in their place. If it has read
     * values instead, as u:map does, they hold at this level alone. */
    bool has_formula;
    hexp_arguments u;                             /* the fields that the reaction was given */
    const hexp_field *rates[HEXP_MAX_COMPONENTS]; /* and those that it gave */
    const hexp_field **slopes; /* [i * components + m]: of rate i in component m */
    int divisor_count;
    const hexp_field **divisors; /* a rate may have a pole where one of these is 0 */
} hexp_reaction;

/* Calls the part's function once, and differentiates its formula. If it has none, the slopes are
 * left to hexp_reaction_complete. */
hexp_status hexp_reaction_at(const hexp_part *part, const hexp_level *level,
                             hexp_reaction **reaction);
/* Ends the reaction's trace. If it has no formula, finds its slopes by difference quotients, with
 * one more call for each component. */
hexp_status hexp_reaction_complete(hexp_reaction *reaction, const hexp_part *part,
                                   const hexp_level *level);

#endif
