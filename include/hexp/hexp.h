/* All of libhexp. Objects are reference counted: each keeps what it was made from, so they may be
 * released in any order. Releasing NULL does nothing. */
#ifndef HEXP_HEXP_H
#define HEXP_HEXP_H

#include "hexp/norm.h"
#include "hexp/stepper.h"

#endif
