/* What the process's control groups allow, in version 1 or 2. Each is infinite if there is no cap.
 * `root` is put before every path, and is empty but in tests. */
#ifndef HEXP_ENGINE_CONTROL_GROUP_H
#define HEXP_ENGINE_CONTROL_GROUP_H

/* In bytes. */
double hexp_control_group_free_memory(const char *root);
/* The quota of processor time, in cores. */
double hexp_control_group_cores(const char *root);

#endif
