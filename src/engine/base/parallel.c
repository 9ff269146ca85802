#include "engine/base/parallel.h"

#include "engine/base/integers.h"

#include <sched.h>
#include <stdatomic.h>

#ifdef _OPENMP
#include <omp.h>
#endif
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* With fewer values each, threads spend more time on meeting than they save. */
enum { VALUES_PER_THREAD = 60000 };

static atomic_int thread_limit = 1;

void hexp_set_threads(int count) {
    atomic_store(&thread_limit, count > 1 ? count : 1);
}

int hexp_threads_for(size_t values) {
    const size_t worthwhile = values / VALUES_PER_THREAD;
    if (worthwhile < 2)
        return 1;
    return (int)hexp_smaller(worthwhile, (size_t)atomic_load(&thread_limit));
}

void hexp_threads_unbind(void) {
#if defined(_OPENMP) && defined(CPU_SET)
    cpu_set_t all;
    CPU_ZERO(&all);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int cores[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE)
            return;
        omp_get_place_proc_ids(place, cores);
        for (int m = 0; m < count; m++)
            CPU_SET((size_t)cores[m], &all);
    }
    if (CPU_COUNT(&all) > 0)
        (void)sched_setaffinity(0, sizeof all, &all);
#endif
}

static atomic_bool unbinds_all;

void hexp_threads_unbind_all(void) {
    atomic_store(&unbinds_all, true);
}

typedef struct job {
    size_t pieces;
    hexp_task task;
    const void *context;
    bool flush_subnormals;
} job;

static void run_share(const job *work, size_t thread, size_t threads) {
#ifdef __SSE2__
    /* A solution that decays towards zero would make x86 processors many times slower. */
    enum { FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x40 }; /* the bits FTZ and DAZ of MXCSR */
    const unsigned saved = _mm_getcsr();
    if (work->flush_subnormals)
        _mm_setcsr(saved | FLUSH_RESULTS | FLUSH_OPERANDS);
#endif
    const size_t end = hexp_share_start(work->pieces, thread + 1, threads);
    for (size_t piece = hexp_share_start(work->pieces, thread, threads); piece < end; piece++)
        work->task(work->context, piece);
#ifdef __SSE2__
    if (work->flush_subnormals)
        _mm_setcsr(saved);
#endif
}

static void run_job(int threads, const job *work) {
#ifdef _OPENMP
    if (threads > 1 && work->pieces > 1) {
#pragma omp parallel num_threads(threads)
        {
            static _Thread_local bool is_unbound;
            if (!is_unbound && atomic_load(&unbinds_all)) {
                hexp_threads_unbind();
                is_unbound = true;
            }
            run_share(work, (size_t)omp_get_thread_num(), (size_t)omp_get_num_threads());
        }
        return;
    }
#else
    (void)threads;
#endif
    run_share(work, 0, 1);
}

void hexp_parallel(int threads, size_t pieces, hexp_task task, const void *context) {
    run_job(threads, &(job){pieces, task, context, .flush_subnormals = true});
}

void hexp_parallel_unflushed(int threads, size_t pieces, hexp_task task, const void *context) {
    run_job(threads, &(job){pieces, task, context, .flush_subnormals = false});
}

void hexp_threads_prepare_fork(void) {
#ifdef _OPENMP
    (void)omp_pause_resource_all(omp_pause_soft);
#endif
}
