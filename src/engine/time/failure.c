#include "engine/time/failure.h"

#include "engine/base/status.h"

#include <stdio.h>

static void name_stage(hexp_parts parts, char *text, size_t size) {
    if (parts.first == parts.last)
        (void)snprintf(text, size, "implicit stage of part %d", parts.first);
    else
        (void)snprintf(text, size, "unsplit implicit stage");
}

hexp_status hexp_fail_to_converge(hexp_parts parts, double c, double t, const char *detail) {
    char whose[60];
    name_stage(parts, whose, sizeof whose);
    return HEXP_FAIL(HEXP_SINGULAR,
                     "the %s does not converge at t = %g%s: it may have no solution for c = %g "
                     "(theta times the step size); take more steps%s",
                     whose, t, detail, c, parts.first == parts.last ? "" : " or substeps");
}

hexp_status hexp_explain_singular(hexp_status status, hexp_parts parts, double c, double t) {
    if (status != HEXP_SINGULAR)
        return status;
    char whose[60];
    name_stage(parts, whose, sizeof whose);
    return HEXP_FAIL(status,
                     "the %s is singular at t = %g: I - c A has no inverse for c = %g (c is theta "
                     "times the step size)",
                     whose, t, c);
}
