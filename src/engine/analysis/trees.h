/* The order conditions of a one-step scheme, checked by running it. */
#ifndef HEXP_ENGINE_TREES_H
#define HEXP_ENGINE_TREES_H

#include "engine/analysis/order.h"

/* Does the work of hexp_scheme_order for a one-step scheme. The tolerance must be set. */
hexp_status hexp_order_by_trees(const hexp_scheme *scheme, hexp_order_config setting, int *order);

#endif
