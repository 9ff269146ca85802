/* Boundary corrections. An intermediate v_j does not approximate the solution at t_n, so giving it
 * the Dirichlet data g(t_n) costs order. It gets w_j instead, from the later corrections run
 * backwards on the Dirichlet nodes:
 *
 *     w_s = g(t_n),    w_{j-1} = w_j - theta dt (F_j(t_n, w_j) - sum_l c_l F_j(t_l, u_l)). */
#ifndef HEXP_ENGINE_CORRECTION_H
#define HEXP_ENGINE_CORRECTION_H

#include "engine/time/level.h"
#include "engine/time/scheme.h"

/* Whether the scheme's steps are made of stabilizing corrections, which can be run backwards. */
static inline bool hexp_scheme_can_be_corrected(const hexp_scheme *scheme) {
    return scheme->kind == HEXP_STAGED && !scheme->is_tableau;
}

/* Turns the corrections on for all later steps of this work, or fails with the reason why the
 * boundary data do not suffice for them. The level is any of the run. */
hexp_status hexp_correction_enable(hexp_work *work, const hexp_scheme *scheme,
                                   const hexp_level *level);
/* Sets moments[j] to the data w_j, for j = 1 ... s. `end` has the true data at the stage's time,
 * and is itself the last of them; the owner keeps the others. */
hexp_status hexp_correction_find(void *owner, hexp_work *work, const hexp_stage *stage, double dt,
                                 hexp_level *const *levels, hexp_moment *end,
                                 hexp_moment **moments);

#endif
