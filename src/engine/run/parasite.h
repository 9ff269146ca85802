/* What unequal steps do to the parasitic solutions of a pair: those of u' = 0 that are not
 * constant, and those of a stiff decay. A pair that is stable on equal steps may let them grow. */
#ifndef HEXP_ENGINE_PARASITE_H
#define HEXP_ENGINE_PARASITE_H

#include "engine/run/course.h"

typedef struct hexp_growth {
    double factor;   /* may be infinite */
    double from, to; /* the times between which it comes about */
} hexp_growth;

/* The most by which the course lets one grow. Grading towards its start or an event does not count,
 * unless it magnifies even rounding errors too much. */
hexp_status hexp_parasite_growth(const hexp_method *method, const hexp_course *course,
                                 hexp_growth *most);
/* How many steps must lie between increases by this ratio, for the parasitic solutions to fade.
 * It gives up at a large number. */
hexp_status hexp_parasite_calm_steps(const hexp_scheme *scheme, double ratio, int *steps);

#endif
