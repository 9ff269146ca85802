/* The classical order of a scheme. */
#ifndef HEXP_ENGINE_ORDER_H
#define HEXP_ENGINE_ORDER_H

#include "engine/time/scheme.h"

/* The kind of problem on which the order is wanted, and how hard to look for it. */
typedef struct hexp_order_config {
    int parts; /* the implicit ones */
    bool has_explicit;
    int highest;      /* that is worth trying for a one-step scheme; 0 for as far as can be */
    double tolerance; /* of a condition; 0 for that of coefficients typed to a dozen digits */
} hexp_order_config;

/* Finds the order, which is 0 for an inconsistent scheme. One-step schemes are tried up to order 8,
 * or to a lower one if many parts make the conditions too many. */
hexp_status hexp_scheme_order(const hexp_scheme *scheme, hexp_order_config setting, int *order);

#endif
