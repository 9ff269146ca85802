/* Keeping the BLAS in check. */
#ifndef HEXP_ENGINE_BLAS_H
#define HEXP_ENGINE_BLAS_H

#include "engine/base/status.h"

/* Ends OpenBLAS's threads. Only the owner of the process may: another thread could be using them.
 */
void hexp_blas_end_threads(void);
/* To call before any LAPACK routine that reaches the BLAS. It puts OpenBLAS on one thread. */
hexp_status hexp_blas_prepare(void);
void hexp_blas_describe(char *text, size_t size);

#endif
