/* What the machine offers: memory, instruction sets and a clock. */
#ifndef HEXP_ENGINE_MACHINE_H
#define HEXP_ENGINE_MACHINE_H

#include "engine/base/status.h"
#include "kernels/kernels.h"

/* The bytes that are free, on the machine and in the control group; infinite if unknown. */
double hexp_machine_free_memory(void);
/* The bytes that the process may still map under `ulimit -v` and `-d`; infinite without those. */
double hexp_machine_free_addresses(void);

/* The kernels that this processor runs, the widest first; NULL past the last. */
const hexp_kernels *hexp_machine_kernels(int index);
/* Chooses the widest kernels, or those that the environment variable HEXP_ISA names. */
hexp_status hexp_machine_choose_kernels(const hexp_kernels **kernels);

/* A clock that never goes back, for timing. */
double hexp_machine_seconds(void);

#endif
