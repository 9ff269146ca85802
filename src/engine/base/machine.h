/* What the machine offers: memory, instruction sets and a clock. */
#ifndef HEXP_ENGINE_MACHINE_H
#define HEXP_ENGINE_MACHINE_H

#include "engine/base/status.h"
#include "kernels/kernels.h"

/* In bytes, and infinite if unknown: within the control group, and under the process's limits. */
double hexp_machine_free_memory(void);
double hexp_machine_free_addresses(void);

/* The kernels that this processor runs, the widest first; NULL past the last. */
const hexp_kernels *hexp_machine_kernels(int index);
/* The widest, or those that the environment variable HEXP_ISA names. */
hexp_status hexp_machine_choose_kernels(const hexp_kernels **kernels);

double hexp_machine_seconds(void);

#endif
