#include "engine/base/machine.h"

#include "engine/base/control_group.h"
#include "engine/base/keyed_file.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

/* The files in /proc count memory in KiB. */
static double bytes_in(const char *path, const char *key) {
    return 1024 * hexp_keyed_number(path, key, 0);
}

static double free_under_limit(int resource, const char *key_of_used) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur - bytes_in("/proc/self/status", key_of_used);
}

double hexp_machine_free_memory(void) {
    return fmin(hexp_control_group_free_memory(""), bytes_in("/proc/meminfo", "MemAvailable:"));
}

double hexp_machine_free_addresses(void) {
    return fmin(free_under_limit(RLIMIT_AS, "VmSize:"), free_under_limit(RLIMIT_DATA, "VmData:"));
}

const hexp_kernels *hexp_machine_kernels(int index) {
    const hexp_kernels *supported[3];
    int count = 0;
#ifdef HEXP_X86_KERNELS
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        supported[count++] = &hexp_kernels_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        supported[count++] = &hexp_kernels_avx2;
#endif
    supported[count++] = &hexp_kernels_baseline;
    return index >= 0 && index < count ? supported[index] : NULL;
}

hexp_status hexp_machine_choose_kernels(const hexp_kernels **kernels) {
    static _Atomic(const hexp_kernels *) chosen;
    *kernels = atomic_load(&chosen);
    if (*kernels)
        return HEXP_OK;
    const char *wanted = getenv("HEXP_ISA");
    char known[64] = "";
    for (int index = 0; hexp_machine_kernels(index); index++) {
        const hexp_kernels *candidate = hexp_machine_kernels(index);
        if (!wanted || !*wanted || strcmp(wanted, candidate->name) == 0) {
            *kernels = candidate;
            atomic_store(&chosen, candidate);
            return HEXP_OK;
        }
        const size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%s", index ? ", " : "",
                       candidate->name);
    }
    return HEXP_FAIL(HEXP_INVALID, "HEXP_ISA is '%s', but this processor runs only: %s", wanted,
                     known);
}

double hexp_machine_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
