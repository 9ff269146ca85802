/* Solving the lines that run across the rows, in strips of neighbouring ones. */
#ifndef HEXP_ENGINE_STRIPS_H
#define HEXP_ENGINE_STRIPS_H

#include "engine/solve/line.h"

/* The packed factors of a part's lines, `lanes` neighbouring lines to a group. */
typedef struct hexp_groups {
    size_t lanes;
    size_t count[2]; /* of distinct groups, along the two other axes */
    hexp_factors *factors;
} hexp_groups;

static inline const hexp_factors *hexp_group_at(const hexp_groups *groups, size_t group,
                                                size_t sheet) {
    return &groups->factors[group % groups->count[0] + sheet % groups->count[1] * groups->count[0]];
}

/* x = (the solution for the right-hand side x) + finish, which may be NULL */
void hexp_solve_strips(const hexp_lines *lines, const hexp_groups *groups, double *x,
                       const hexp_sum *finish);

#endif
