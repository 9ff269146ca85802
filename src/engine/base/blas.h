/* Keeping the BLAS in check. */
#ifndef HEXP_ENGINE_BLAS_H
#define HEXP_ENGINE_BLAS_H

#include "engine/base/status.h"

/* Puts OpenBLAS on one thread, because its last bits vary with their number. */
void hexp_blas_use_one_thread(void);
/* To call before any LAPACK routine that reaches the BLAS. */
hexp_status hexp_blas_prepare(void);
void hexp_blas_describe(char *text, size_t size);

#endif
