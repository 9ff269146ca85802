/* The classical order of a scheme, with an explicit part and two implicit ones. */
#ifndef HEXP_ENGINE_ORDER_H
#define HEXP_ENGINE_ORDER_H

#include "engine/time/scheme.h"

/* 0 for an inconsistent scheme. One-step schemes are tried up to order 8. */
hexp_status hexp_scheme_order(const hexp_scheme *scheme, int *order);

#endif
