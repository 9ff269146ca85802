/* Boundary corrections. An intermediate v_j does not approximate the solution at t_n, so giving it
 * the Dirichlet data g(t_n) costs order. It gets w_j instead, from the later corrections run
 * backwards on the Dirichlet nodes:
 *
 *     w_s = g(t_n),    w_{j-1} = w_j - theta dt (F_j(t_n, w_j) - sum_l c_l F_j(t_l, u_l)). */
#ifndef HEXP_ENGINE_CORRECTION_H
#define HEXP_ENGINE_CORRECTION_H

#include "engine/time/level.h"
#include "engine/time/scheme.h"

/* Whether its steps are made of stabilizing corrections. */
static inline bool hexp_scheme_can_be_corrected(const hexp_scheme *scheme) {
    return scheme->kind == HEXP_STAGED && !scheme->is_tableau;
}

/* Has the work correct its steps from now on, or says why the data do not suffice for that. */
hexp_status hexp_correction_enable(hexp_work *work, const hexp_scheme *scheme,
                                   const hexp_level *level);
/* Sets moments[j], kept by the owner, to the data for the solve of each part j from 1 on. */
hexp_status hexp_correction_find(void *owner, hexp_work *work, const hexp_stage *stage, double dt,
                                 hexp_level *const *levels, hexp_moment *end,
                                 hexp_moment **moments);

#endif
