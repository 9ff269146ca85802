/* The kernels of one instruction set, as the engine sees them. */
#include "kernels/declarations.h"

#define QUOTE(word) #word
#define NAME(word) QUOTE(word)

const hexp_kernels KERNEL(kernels) = {
    .name = NAME(HEXP_ISA),
    .compute = KERNEL(compute),
    .all_finite = KERNEL(all_finite),
    .distance = KERNEL(distance),
    .largest_ratio = KERNEL(largest_ratio),
    .add_sum = KERNEL(add_sum),
    .project = KERNEL(project),
    .guess_contact = KERNEL(guess_contact),
    .update_contact = KERNEL(update_contact),
    .fill_slabs = KERNEL(fill_slabs),
    .apply_terms = KERNEL(apply_terms),
    .sweep_forward = KERNEL(sweep_forward),
    .sweep_backward = KERNEL(sweep_backward),
    .solve_along = KERNEL(solve_along),
    .transpose = KERNEL(transpose),
    .solve_bundle = KERNEL(solve_bundle),
    .newton_residuals = KERNEL(newton_residuals),
    .newton_update = KERNEL(newton_update),
    .signs_differ = KERNEL(signs_differ),
};
