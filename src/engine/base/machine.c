#include "engine/base/machine.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

enum { LINE_LENGTH = 1024 };

/* Copies what follows `key` on the first line of the file that starts with it. */
static bool find_line(const char *path, const char *key, char rest[LINE_LENGTH]) {
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    const size_t length = strlen(key);
    bool found = false;
    while (!found && fgets(rest, LINE_LENGTH, file))
        found = strncmp(rest, key, length) == 0;
    (void)fclose(file);
    if (found) {
        memmove(rest, rest + length, strlen(rest + length) + 1);
        rest[strcspn(rest, "\n")] = '\0';
    }
    return found;
}

/* NaN if there is none, which fmin passes over. */
static double find_number(const char *path, const char *key) {
    char rest[LINE_LENGTH], *end = NULL;
    if (!find_line(path, key, rest))
        return NAN;
    const double number = (double)strtoull(rest, &end, 10);
    return end == rest ? NAN : number;
}

static double group_number(const char *group, const char *file, const char *key) {
    char path[2 * LINE_LENGTH];
    (void)snprintf(path, sizeof path, "/sys/fs/cgroup%s/%s", group, file);
    return find_number(path, key);
}

/* A batch system sets its cap on a group above the process's own. */
static double free_in_control_groups(void) {
    char group[LINE_LENGTH];
    double least = INFINITY;
    if (!find_line("/proc/self/cgroup", "0::", group))
        return least;
    for (;;) {
        const double cap = group_number(group, "memory.max", "");
        if (!isnan(cap))
            least = fmin(least, cap - group_number(group, "memory.stat", "anon "));
        char *slash = strrchr(group, '/');
        if (!slash)
            return least;
        *slash = '\0';
    }
}

static double free_under_limit(int resource, const char *used) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur - 1024 * find_number("/proc/self/status", used);
}

double hexp_machine_free_memory(void) {
    return fmin(free_in_control_groups(), 1024 * find_number("/proc/meminfo", "MemAvailable:"));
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
