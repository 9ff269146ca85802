/* What Linux's control groups, of version 1 or 2, allow this process. Each answer is infinite if
 * there is no cap. `root` is put before every path; only tests give one that is not empty. */
#ifndef HEXP_ENGINE_CONTROL_GROUP_H
#define HEXP_ENGINE_CONTROL_GROUP_H

/* The bytes that are left under the cap on memory. */
double hexp_control_group_free_memory(const char *root);
/* The quota of processor time, in cores. */
double hexp_control_group_cores(const char *root);

#endif
