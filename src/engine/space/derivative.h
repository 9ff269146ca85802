/* Differentiating the formulas of traced fields, while their trace is active and unbroken. */
#ifndef HEXP_ENGINE_DERIVATIVE_H
#define HEXP_ENGINE_DERIVATIVE_H

#include "engine/space/algebra.h"

/* A list of the traced fields that some formulas are made of, each once and after its operands. */
typedef struct hexp_tape hexp_tape;

/* The formulas are the results of one reaction: they have one trace, with `count` variables. */
hexp_status hexp_tape_new(const hexp_field *const *formulas, int count, hexp_tape **tape);
/* Sets derivatives[m * stride] to the derivative of formula m in the variable, node by node. */
void hexp_tape_differentiate(hexp_tape *tape, hexp_algebra *algebra, const hexp_field *variable,
                             const hexp_field **derivatives, int stride);
/* Counts the traced fields by which the formulas divide, and lists them unless given NULL. */
int hexp_tape_divisors(const hexp_tape *tape, const hexp_field **divisors);

#endif
