/* The messages of an implicit stage that has no solution. They name its parts, its c and its time.
 */
#ifndef HEXP_ENGINE_FAILURE_H
#define HEXP_ENGINE_FAILURE_H

#include "engine/system/system.h"

/* Gives HEXP_SINGULAR, with a message in which `detail` follows the time. */
hexp_status hexp_fail_to_converge(hexp_parts parts, double c, double t, const char *detail);
/* Gives a solver's HEXP_SINGULAR the message that says whose stage it was; passes any other on. */
hexp_status hexp_explain_singular(hexp_status status, hexp_parts parts, double c, double t);

#endif
