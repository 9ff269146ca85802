/* The small text files in which Linux describes a process and its machine. */
#ifndef HEXP_ENGINE_KEYED_FILE_H
#define HEXP_ENGINE_KEYED_FILE_H

enum { HEXP_LINE_LENGTH = 1024 };

/* Finds the first line that starts with `key`, and gives one of the integers that follow the key:
 * the first if `index` is 0. If there is none it gives NaN, which fmin and fmax pass over. */
double hexp_keyed_number(const char *path, const char *key, int index);

#endif
