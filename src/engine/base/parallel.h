/* Sharing fixed pieces of work among threads, so that no result depends on their number. */
#ifndef HEXP_ENGINE_PARALLEL_H
#define HEXP_ENGINE_PARALLEL_H

#include "hexp/base.h"

typedef void (*hexp_task)(const void *context, size_t piece);

/* How many threads are worth starting for a pass over so many values. */
int hexp_threads_for(size_t values);
/* Runs the task on each piece, with subnormal numbers flushed to zero. */
void hexp_parallel(int threads, size_t pieces, hexp_task task, const void *context);
/* The same with IEEE arithmetic in full, as users' own formulas expect. */
void hexp_parallel_unflushed(int threads, size_t pieces, hexp_task task, const void *context);
/* Ends the idle threads: a child process would wait for them for ever. */
void hexp_threads_prepare_fork(void);
/* With OMP_PROC_BIND or OMP_PLACES, OpenMP binds each thread to one place, the first thread as soon
 * as it is loaded. These free the calling thread, or all from now on, to use any of the places. */
void hexp_threads_unbind(void);
void hexp_threads_unbind_all(void);

#endif
