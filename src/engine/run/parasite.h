/* What unequal steps do to the parasitic solutions of a pair: those of u' = 0 that are not
 * constant, and those of a stiff decay. A pair that is stable on equal steps may let them grow. */
#ifndef HEXP_ENGINE_PARASITE_H
#define HEXP_ENGINE_PARASITE_H

#include "engine/run/course.h"

typedef struct hexp_growth {
    double factor;   /* may be infinite */
    double from, to; /* the times between which it comes about */
} hexp_growth;

/* Finds the largest factor by which the course lets a parasitic solution grow. Steps that are
 * graded towards t = 0 or an event do not count, unless they magnify even rounding errors
 * too much. */
hexp_status hexp_parasite_growth(const hexp_method *method, const hexp_course *course,
                                 hexp_growth *most);
/* Finds how many steps must lie between increases of the size by this ratio, for the parasitic
 * solutions to fade. It gives 4 k if no fewer suffice. */
hexp_status hexp_parasite_calm_steps(const hexp_scheme *scheme, double ratio, int *steps);

#endif
