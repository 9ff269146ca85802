/* The matrix of a linear part at one time, with its boundaries eliminated: for users to study. */
#ifndef HEXP_ENGINE_PART_MATRIX_H
#define HEXP_ENGINE_PART_MATRIX_H

#include "engine/system/matrix.h"
#include "engine/time/problem.h"

typedef struct hexp_part_matrix {
    hexp_problem *problem;
    const hexp_operators *operators;
    size_t unknowns;
} hexp_part_matrix;

/* t may be NULL, unless the part depends on time. */
hexp_status hexp_part_matrix_new(hexp_problem *problem, int part, const double *t,
                                 hexp_part_matrix **matrix);
/* A u for each component, with zero for all boundary data */
hexp_status hexp_part_matrix_apply(const hexp_part_matrix *matrix, const hexp_field *const *u,
                                   hexp_field **result);
hexp_status hexp_part_matrix_assemble(const hexp_part_matrix *matrix, hexp_matrix **entries);

#endif
