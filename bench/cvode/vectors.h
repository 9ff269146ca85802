#ifndef BENCH_VECTORS_H
#define BENCH_VECTORS_H

#include <sundials/sundials_nvector.h>

/* Gives a serial vector, and all its later clones, optimised loops for what CVODE and GMRES use.
 * Debian compiles SUNDIALS's own without optimisation. */
void use_fast_operations(N_Vector vector);

#endif
