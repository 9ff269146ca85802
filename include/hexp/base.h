/* Status codes and process-wide settings of libhexp. */
#ifndef HEXP_BASE_H
#define HEXP_BASE_H

#include <stdbool.h>
#include <stddef.h>

#define HEXP_API __attribute__((visibility("default")))

#ifdef __cplusplus
#define HEXP_BEGIN_DECLARATIONS extern "C" {
#define HEXP_END_DECLARATIONS }
#else
#define HEXP_BEGIN_DECLARATIONS
#define HEXP_END_DECLARATIONS
#endif

HEXP_BEGIN_DECLARATIONS

/* A call that fails leaves its outputs untouched, and its cause in hexp_last_error(). The status of
 * a callback that fails is passed on as it is, without a new message. */
typedef enum hexp_status {
    HEXP_OK,
    HEXP_INVALID,   /* an impossible argument, or one past a limit */
    HEXP_NO_MEMORY, /* not enough memory at hand */
    HEXP_SINGULAR,  /* an implicit stage that cannot be solved */
    HEXP_CALLBACK,  /* for a callback to return when it fails */
    HEXP_TOLERANCE  /* no step can meet the tolerance */
} hexp_status;

/* Gives the message of this thread's latest failure. The next failure overwrites it. */
HEXP_API const char *hexp_last_error(void);

/* Gives the library's version, in the form "1.2.3". */
HEXP_API const char *hexp_version(void);

/* Sets the most threads that a large solve may use, for the whole process. It is 1 until set. No
 * result depends on it. */
HEXP_API void hexp_set_threads(int count);

HEXP_END_DECLARATIONS
#endif
