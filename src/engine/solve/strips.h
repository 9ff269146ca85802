/* Solving the lines that run across the rows, in strips of neighbouring ones. */
#ifndef HEXP_ENGINE_STRIPS_H
#define HEXP_ENGINE_STRIPS_H

#include "engine/solve/line.h"

/* The packed factors of a part's lines, `lanes` neighbouring lines to a group. */
typedef struct hexp_groups {
    size_t lanes;          /* 1 if the lines of a sheet run across the rows and are all the same */
    size_t count[2];       /* of distinct groups in a sheet, and of distinct sheets */
    hexp_factors *factors; /* of each distinct group, sheet by sheet */
} hexp_groups;

/* The factors of any group. Where a count is 1, all share the first. */
static inline const hexp_factors *hexp_group_at(const hexp_groups *groups, size_t group,
                                                size_t sheet) {
    return &groups->factors[group % groups->count[0] + sheet % groups->count[1] * groups->count[0]];
}

/* Replaces the right-hand side x by the solution, and adds `finish` unless that is NULL. */
void hexp_solve_strips(const hexp_lines *lines, const hexp_groups *groups, double *x,
                       const hexp_sum *finish);

#endif
