/* Evaluating the parts of a system on a level.
 *
 * F_j = steady differences + terms + source. The first are applied afresh wherever they are needed,
 * to many levels at once. The terms are stored with the level, and the source with its moment. */
#ifndef HEXP_ENGINE_EVALUATION_H
#define HEXP_ENGINE_EVALUATION_H

#include "engine/time/level.h"

/* Gives a reference to the operators of part j at the level. Only a quasilinear part reads its
 * unknowns, and a reaction has no operators but NULLs. */
hexp_status hexp_part_operators(hexp_work *work, int j, const hexp_level *level,
                                const hexp_operators **operators);
/* What a varying or quasilinear part returns for the level, kept by the owner. */
hexp_status hexp_part_call_for_operators(void *owner, const hexp_part *part,
                                         const hexp_level *level, const hexp_operator **given);
/* Sets a new array for each component. */
hexp_status hexp_arrays_of_nan(hexp_work *work, hexp_array **arrays);
/* Evaluates the terms of part j, unless that is done. `operators` may be NULL if not yet known. */
hexp_status hexp_part_prepare_terms(hexp_work *work, int j, hexp_level *level,
                                    const hexp_operators *operators);
/* The same, and its source. */
hexp_status hexp_part_prepare(hexp_work *work, int j, hexp_level *level);

/* The fields that part j's reactions give for u, kept by the owner. */
hexp_status hexp_part_react(void *owner, const hexp_part *part, double t,
                            const hexp_field *const *u, int components, const hexp_field **rates);
/* The same for a level. If the part is implicit, the fields `u` that it was given and the rates
 * have a trace, which is still active: the caller ends it by releasing the owner. */
hexp_status hexp_part_react_to_level(void *owner, const hexp_part *part, const hexp_level *level,
                                     hexp_arguments u, const hexp_field **rates);

/* out = weight (the steady differences and the prepared terms of the parts) + extra,
 * on one component. The sum needs room for an array more per part. */
hexp_status hexp_parts_add_up(hexp_work *work, hexp_parts parts, const hexp_level *level,
                              int component, double weight, hexp_sum *extra, double *out);
/* out = A u + B boundary + extra, less dense terms. The last two may be NULL. */
hexp_status hexp_linear_apply(hexp_scratch *scratch, const hexp_linear *linear, const double *u,
                              const double *boundary, const hexp_sum *extra, double *out);

#endif
