/* Control groups, on trees of files as the kernel shows them; and the BLAS of a program that has
 * threads of its own. */
#include "engine/base/blas.h"
#include "engine/base/control_group.h"
#include "engine/base/keyed_file.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include <cmocka.h>

static void put(const char *root, const char *name, const char *text) {
    char path[HEXP_LINE_LENGTH];
    (void)snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(path, 0777);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fputs(text, file) >= 0 && fclose(file) == 0);
}

static void version_2_with_caps_above_the_own_group(void **state) {
    (void)state;
    const char *root = "groups/2";
    put(root, "proc/self/cgroup", "0::/job/step\n");
    put(root, "sys/fs/cgroup/job/step/memory.max", "max\n");
    put(root, "sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
    put(root, "sys/fs/cgroup/job/memory.max", "8000000000\n");
    put(root, "sys/fs/cgroup/job/memory.stat", "anon_thp 7\nanon 3000000000\nfile 4000000000\n");
    put(root, "sys/fs/cgroup/job/cpu.max", "150000 100000\n");
    assert_true(hexp_control_group_free_memory(root) == 5e9);
    assert_true(hexp_control_group_cores(root) == 1.5);
}

static void version_1_as_a_container_sees_it(void **state) {
    (void)state;
    const char *root = "groups/1";
    put(root, "proc/self/cgroup", "5:cpuset:/\n4:memory:/docker/a\n3:cpu,cpuacct:/b\n0::/\n");
    put(root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "2000000000\n");
    put(root, "sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 500000000\n");
    put(root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    put(root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    put(root, "sys/fs/cgroup/cpu,cpuacct/b/cpu.cfs_quota_us", "200000\n");
    put(root, "sys/fs/cgroup/cpu,cpuacct/b/cpu.cfs_period_us", "50000\n");
    assert_true(hexp_control_group_free_memory(root) == 1.5e9);
    assert_true(hexp_control_group_cores(root) == 4);
    assert_true(isinf(hexp_control_group_cores("groups/none")));
}

/* Ending them under a call on another thread deadlocks. */
static void the_library_leaves_the_threads_of_the_blas_alive(void **state) {
    (void)state;
    const double before = hexp_keyed_number("/proc/self/status", "Threads:", 0);
    assert_int_equal(hexp_blas_prepare(), HEXP_OK);
    assert_true(hexp_keyed_number("/proc/self/status", "Threads:", 0) == before);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_2_with_caps_above_the_own_group),
        cmocka_unit_test(version_1_as_a_container_sees_it),
        cmocka_unit_test(the_library_leaves_the_threads_of_the_blas_alive)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
