/* The order with which a tolerance chooses the steps. */
#ifndef HEXP_ENGINE_ORDER_IN_RUN_H
#define HEXP_ENGINE_ORDER_IN_RUN_H

#include "engine/run/method.h"

/* Finds the order of the method's scheme on a problem with these parts, or guesses it for a script
 * that cannot be analysed. An inconsistent scheme is an error. The history has the
 * initial level. */
hexp_status hexp_order_in_run(const hexp_method *method, const hexp_history *history, int *order);

#endif
