/* Keeping the BLAS on one thread, and within the memory that the process may use. */
#ifndef HEXP_ENGINE_BLAS_H
#define HEXP_ENGINE_BLAS_H

#include "engine/base/status.h"

/* Ends OpenBLAS's idle threads. Only a program may call it: a library cannot know that no other
 * thread is using them. */
void hexp_blas_end_threads(void);
/* Puts OpenBLAS on one thread, and fails if its work space would not fit. Call it before any
 * routine that reaches the BLAS. */
hexp_status hexp_blas_prepare(void);
/* Writes the version of LAPACK, and the configuration of OpenBLAS if that is the BLAS. */
void hexp_blas_describe(char *text, size_t size);

#endif
