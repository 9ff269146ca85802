/* The kernels of the instruction set that is being compiled. kernels.h says what each does. */
#ifndef HEXP_KERNEL_DECLARATIONS_H
#define HEXP_KERNEL_DECLARATIONS_H

#include "kernels/kernels.h"

/* KERNEL(compute) is hexp_compute_avx2, say. The build sets HEXP_ISA. */
#define HEXP_PASTE(name, isa) hexp_##name##_##isa
#define HEXP_SUFFIXED(name, isa) HEXP_PASTE(name, isa)
#define KERNEL(name) HEXP_SUFFIXED(name, HEXP_ISA)

/* Declares a kernel with the type of its member in hexp_kernels. */
#define DECLARE_KERNEL(name) __typeof__(*KERNEL(kernels).name) KERNEL(name)

DECLARE_KERNEL(compute);
DECLARE_KERNEL(all_finite);
DECLARE_KERNEL(distance);
DECLARE_KERNEL(largest_ratio);
DECLARE_KERNEL(add_sum);
DECLARE_KERNEL(project);
DECLARE_KERNEL(guess_contact);
DECLARE_KERNEL(update_contact);
DECLARE_KERNEL(fill_slabs);
DECLARE_KERNEL(apply_terms);
DECLARE_KERNEL(sweep_forward);
DECLARE_KERNEL(sweep_backward);
DECLARE_KERNEL(solve_along);
DECLARE_KERNEL(transpose);
DECLARE_KERNEL(solve_bundle);
DECLARE_KERNEL(newton_residuals);
DECLARE_KERNEL(newton_update);
DECLARE_KERNEL(signs_differ);

#endif
