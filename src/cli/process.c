/* What only the owner of a process may decide: its signals, its BLAS and its allocator. */
#include "cli/cli.h"
#include "engine/base/blas.h"

#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>

static bool is_capped(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/* OpenBLAS starts a thread for each core as soon as it is loaded. Each maps 128 MiB, and tries for
 * ever if a cap forbids that. Only the environment prevents it, which cannot be changed this early;
 * so under a cap the program starts itself anew. */
static void restart_if_capped(int count, char **arguments, char **environment) {
    enum { MOST_VARIABLES = 4096 };
    static char one_thread[] = "OPENBLAS_NUM_THREADS=1";
    static char *changed[MOST_VARIABLES + 2] = {one_thread};
    static char program[PATH_MAX];
    if (count < 1 || !(is_capped(RLIMIT_AS) || is_capped(RLIMIT_DATA)))
        return;
    size_t kept = 1;
    for (char **variable = environment; *variable; variable++) {
        if (kept > MOST_VARIABLES || strcmp(*variable, one_thread) == 0)
            return;
        if (strncmp(*variable, one_thread, strlen("OPENBLAS_NUM_THREADS=")) != 0)
            changed[kept++] = *variable;
    }
    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0)
        execve(program, arguments, changed);
}

/* The loader calls this before it initialises any library. */
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **,
                                                            char **) = restart_if_capped;
#endif

static volatile sig_atomic_t lost_writes;

/* The run goes on to write its files. But a script that only prints must end some time. */
static void on_broken_pipe(int signal_number) {
    enum { MOST_LOST_WRITES = 1000000 };
    if (++lost_writes == MOST_LOST_WRITES)
        (void)signal(signal_number, SIG_DFL);
}

bool hexp_process_has_lost_reader(void) {
    return lost_writes > 0;
}

void hexp_process_prepare(void) {
    (void)signal(SIGXFSZ, SIG_IGN); /* a file past its quota is then an error like a full disk */
    (void)signal(SIGCHLD, SIG_DFL); /* if it is ignored, no program's exit status is known */
    (void)signal(SIGPIPE, on_broken_pipe);
    hexp_blas_end_threads();
#ifdef __GLIBC__
    /* Temporary fields would otherwise each be mapped anew, and faulted in page by page. */
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
    mallopt(M_MXFAST, 0); /* those bins are emptied whenever a large block is asked for */
#endif
}
