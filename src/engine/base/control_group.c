#include "engine/base/control_group.h"

#include "engine/base/keyed_file.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { PATH_LENGTH = 3 * HEXP_LINE_LENGTH };

/* What the group in a folder allows; NaN if it has no cap. */
typedef double (*allowance)(const char *folder);

static double number_in(const char *folder, const char *file, const char *key, int index) {
    char path[PATH_LENGTH + HEXP_LINE_LENGTH];
    (void)snprintf(path, sizeof path, "%s/%s", folder, file);
    return hexp_keyed_number(path, key, index);
}

/* Linux drops cached files when memory is short, so they do not count as used. Each pair of names
 * is that of version 2 and that of version 1; the absent one gives a NaN, which is passed over. */
static double free_memory(const char *folder) {
    const double cap = fmin(number_in(folder, "memory.max", "", 0),
                            number_in(folder, "memory.limit_in_bytes", "", 0));
    if (isnan(cap))
        return cap;
    const double used = fmax(number_in(folder, "memory.stat", "anon ", 0),
                             number_in(folder, "memory.stat", "total_rss ", 0));
    return cap - fmax(used, 0);
}

static double cores(const char *folder) {
    const double share =
        fmin(number_in(folder, "cpu.max", "", 0) / number_in(folder, "cpu.max", "", 1),
             number_in(folder, "cpu.cfs_quota_us", "", 0) /
                 number_in(folder, "cpu.cfs_period_us", "", 0));
    return share > 0 ? share : NAN; /* version 1 says -1 for none */
}

/* The least allowance of a group and of all above it: a batch system sets its cap higher up, and a
 * container sees only the top. It cuts `group` short on the way. */
static double least_upwards(const char *mount, char *group, allowance of_group) {
    double least = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        char folder[PATH_LENGTH];
        *end = '\0';
        (void)snprintf(folder, sizeof folder, "%s%s", mount, group);
        least = fmin(least, of_group(folder));
    }
    return least;
}

static bool names_controller(const char *list, const char *controller) {
    char listed[HEXP_LINE_LENGTH + 2], wanted[HEXP_LINE_LENGTH];
    (void)snprintf(listed, sizeof listed, ",%s,", list);
    (void)snprintf(wanted, sizeof wanted, ",%s,", controller);
    return strstr(listed, wanted) != NULL;
}

/* Each line of /proc/self/cgroup is "number:controllers:group". Version 2 has a single tree, and
 * names no controllers. */
static double least_of_all(const char *root, const char *controller, allowance of_group) {
    char path[2 * HEXP_LINE_LENGTH], line[HEXP_LINE_LENGTH];
    (void)snprintf(path, sizeof path, "%s/proc/self/cgroup", root);
    FILE *file = fopen(path, "r");
    double least = INFINITY;
    while (file && fgets(line, sizeof line, file)) {
        char *colon = strchr(line, ':');
        if (!colon)
            continue;
        char *list = colon + 1, *group = strchr(list, ':');
        if (!group)
            continue;
        *group++ = '\0';
        const bool is_version_2 = *list == '\0';
        if (!is_version_2 && !names_controller(list, controller))
            continue;
        (void)snprintf(path, sizeof path, "%s/sys/fs/cgroup/%s", root, list);
        least = fmin(least, least_upwards(path, group, of_group));
    }
    if (file)
        (void)fclose(file);
    return least;
}

double hexp_control_group_free_memory(const char *root) {
    return least_of_all(root, "memory", free_memory);
}

double hexp_control_group_cores(const char *root) {
    return least_of_all(root, "cpu", cores);
}
