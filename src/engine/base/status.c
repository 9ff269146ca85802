#include "engine/base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[512];

void hexp_set_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
}

hexp_status hexp_add_time_to_error(hexp_status status, double t) {
    const size_t used = strlen(message);
    (void)snprintf(message + used, sizeof message - used, ", t = %g", t);
    return status;
}

const char *hexp_last_error(void) {
    return message;
}

const char *hexp_version(void) {
    return HEXP_VERSION;
}
