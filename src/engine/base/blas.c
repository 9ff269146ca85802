#include "engine/base/blas.h"

#include "engine/base/memory.h"

#include <cblas.h>
#include <dlfcn.h>
#include <lapacke.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

/* OpenBLAS maps 128 MiB at its first call, and tries for ever if a cap forbids that. */
static const double WORK_SPACE_BYTES = 140e6;

/* Any LAPACK may be installed behind the same name, so OpenBLAS's own calls are looked up. */
static bool find_function(const char *name, void *function_pointer) {
    void *address = dlsym(RTLD_DEFAULT, name);
    memcpy(function_pointer, &address, sizeof address);
    return address != NULL;
}

/* The last bits of OpenBLAS's results vary with the number of its threads. To set that number
 * restarts threads that have been ended, so it is set only if it is not 1 already. */
static void use_one_thread(void) {
    int (*get_threads)(void) = NULL;
    void (*set_threads)(int) = NULL;
    if (find_function("openblas_get_num_threads", (void *)&get_threads) && get_threads() > 1 &&
        find_function("openblas_set_num_threads", (void *)&set_threads))
        set_threads(1);
}

void hexp_blas_end_threads(void) {
    int (*end_idle_threads)(void) = NULL;
    use_one_thread();
    if (find_function("blas_thread_shutdown_", (void *)&end_idle_threads))
        (void)end_idle_threads();
}

hexp_status hexp_blas_prepare(void) {
    static atomic_bool prepared;
    if (atomic_load(&prepared))
        return HEXP_OK;
    HEXP_TRY(hexp_memory_require(0, WORK_SPACE_BYTES, "the work space of the BLAS"));
    use_one_thread();
    /* A trivial call makes it map its work space now, while there is room. */
    const double one = 1;
    double x = 1;
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasUnit, 1, &one, 1, &x, 1);
    atomic_store(&prepared, true);
    return HEXP_OK;
}

void hexp_blas_describe(char *text, size_t size) {
    lapack_int major = 0, minor = 0, patch = 0;
    LAPACKE_ilaver(&major, &minor, &patch);
    char *(*configuration)(void) = NULL;
    const bool openblas = find_function("openblas_get_config", (void *)&configuration);
    (void)snprintf(text, size, "LAPACK %d.%d.%d%s%s", (int)major, (int)minor, (int)patch,
                   openblas ? ", " : "", openblas ? configuration() : "");
}
