/* The small text files in which Linux describes a process and its machine. */
#ifndef HEXP_ENGINE_KEYED_FILE_H
#define HEXP_ENGINE_KEYED_FILE_H

enum { HEXP_LINE_LENGTH = 1024 };

/* The number at `index`, counted from 0, after `key` on the first line that starts with that.
 * NaN if there is none, which fmin passes over. */
double hexp_keyed_number(const char *path, const char *key, int index);

#endif
