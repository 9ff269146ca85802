/* Evaluating the parts of a system on a level.
 *
 * F_j = steady differences + terms + source. The first are applied afresh wherever they are needed,
 * to many levels at once. The terms are stored with the level, and the source with its moment. */
#ifndef HEXP_ENGINE_EVALUATION_H
#define HEXP_ENGINE_EVALUATION_H

#include "engine/time/level.h"

/* Gives a reference to the operators of part j at the level. Only a quasilinear part reads the
 * level's unknowns, and a steady part needs no level at all. For a reaction, each of the operators
 * is NULL. */
hexp_status hexp_part_operators(hexp_work *work, int j, const hexp_level *level,
                                const hexp_operators **operators);
/* Calls the function of a varying or quasilinear part, and sets given[i] to its operator on
 * component i, or to NULL. The owner keeps them. */
hexp_status hexp_part_call_for_operators(void *owner, const hexp_part *part,
                                         const hexp_level *level, const hexp_operator **given);
/* Sets arrays[i] to a new array that is NaN on all unknowns of component i. */
hexp_status hexp_arrays_of_nan(hexp_work *work, hexp_array **arrays);
/* Stores the terms of part j with the level, unless it has them already. `operators` are the part's
 * at this level, or NULL if the caller does not have them. */
hexp_status hexp_part_prepare_terms(hexp_work *work, int j, hexp_level *level,
                                    const hexp_operators *operators);
/* Does the same, and also stores the part's source with the level's moment. */
hexp_status hexp_part_prepare(hexp_work *work, int j, hexp_level *level);

/* Sets rates[i] to the sum of the part's reactions on component i. The owner keeps them. */
hexp_status hexp_part_react(void *owner, const hexp_part *part, double t,
                            const hexp_field *const *u, int components, const hexp_field **rates);
/* Does the same for a level, and sets `u` to the fields that show it. If the part is implicit,
 * those fields and the rates have a trace (space/field.h), which stays active until the owner is
 * released. */
hexp_status hexp_part_react_to_level(void *owner, const hexp_part *part, const hexp_level *level,
                                     hexp_arguments u, const hexp_field **rates);

/* out = weight (the steady differences and the prepared terms of the parts) + extra,
 * on one component. The terms are added to `extra`, which needs room for one per part. */
hexp_status hexp_parts_add_up(hexp_work *work, hexp_parts parts, const hexp_level *level,
                              int component, double weight, hexp_sum *extra, double *out);
/* out = A u + B boundary + extra, without the operator's dense terms. Each of `linear`, `boundary`
 * and `extra` may be NULL, for zero. */
hexp_status hexp_linear_apply(hexp_scratch *scratch, const hexp_linear *linear, const double *u,
                              const double *boundary, const hexp_sum *extra, double *out);

#endif
