/* Failing with a message. */
#ifndef HEXP_ENGINE_STATUS_H
#define HEXP_ENGINE_STATUS_H

#include "hexp/base.h"

/* Sets the message that hexp_last_error gives in this thread. */
__attribute__((format(printf, 1, 2))) void hexp_set_error(const char *format, ...);

/* Ends the message of the latest failure with ", t = 0.5", and gives the status. */
hexp_status hexp_add_time_to_error(hexp_status status, double t);

/* Sets the message, and has the status as its value. */
#define HEXP_FAIL(status, ...) (hexp_set_error(__VA_ARGS__), (status))

/* Returns from the function if the call fails. */
#define HEXP_TRY(call)                                                                             \
    do {                                                                                           \
        const hexp_status tried = (call);                                                          \
        if (tried != HEXP_OK)                                                                      \
            return tried;                                                                          \
    } while (0)

/* Returns HEXP_INVALID from the function, with the message, unless the condition holds. */
#define HEXP_REQUIRE(condition, ...)                                                               \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return HEXP_FAIL(HEXP_INVALID, __VA_ARGS__);                                           \
    } while (0)

#endif
