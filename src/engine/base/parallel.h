/* Sharing fixed pieces of work among threads, so that no result depends on their number. */
#ifndef HEXP_ENGINE_PARALLEL_H
#define HEXP_ENGINE_PARALLEL_H

#include "hexp/base.h"

typedef void (*hexp_task)(const void *context, size_t piece);

/* How many threads are worth starting for a pass over so many values. */
int hexp_threads_for(size_t values);
/* Runs the task on each piece, with subnormal numbers flushed to zero. */
void hexp_parallel(int threads, size_t pieces, hexp_task task, const void *context);
/* The same, but subnormal numbers are kept, as users' own formulas expect. */
void hexp_parallel_unflushed(int threads, size_t pieces, hexp_task task, const void *context);

/* Ends the idle threads before a fork: the child process would wait for them for ever. */
void hexp_threads_prepare_fork(void);
/* Lets the calling thread run on any of OpenMP's places. With OMP_PROC_BIND or OMP_PLACES, OpenMP
 * binds each thread to one of them, and the main thread as soon as it is loaded. */
void hexp_threads_unbind(void);
/* Makes every thread do that when it next joins in a task. */
void hexp_threads_unbind_all(void);

#endif
