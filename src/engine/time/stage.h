/* Running a stage of a scheme on a system. */
#ifndef HEXP_ENGINE_STAGE_H
#define HEXP_ENGINE_STAGE_H

#include "engine/time/level.h"
#include "engine/time/scheme.h"

/* Computes `next`, whose time is set already, from the stage's levels.
 * If there are several, success may leave the last one's unknowns spoilt. */
hexp_status hexp_stage_run(hexp_workspace *work, const hexp_stage *stage, double dt,
                           hexp_level *const *levels, hexp_level *next);
/* out = A_j u + B_j boundary + extra; boundary may be NULL */
hexp_status hexp_stage_apply(hexp_workspace *work, int part, const double *u,
                             const double *boundary, const hexp_sum *extra, double *out);
/* x = (I - c A)^-1 (x + B data) + finish, for the sum of the parts; finish may be NULL */
hexp_status hexp_stage_correct(hexp_workspace *work, hexp_parts parts, double c, const double *data,
                               double *x, const hexp_sum *finish);

#endif
