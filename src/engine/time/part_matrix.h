/* The matrix of a linear part at one time, with its boundaries eliminated: for users to study. */
#ifndef HEXP_ENGINE_PART_MATRIX_H
#define HEXP_ENGINE_PART_MATRIX_H

#include "engine/system/matrix.h"
#include "engine/time/problem.h"

typedef struct hexp_part_matrix {
    hexp_problem *problem;
    const hexp_operators *operators;
    size_t unknowns; /* of all components: the number of its rows */
} hexp_part_matrix;

/* Makes the matrix of a part at the time *t, which may be NULL if the part is steady. */
hexp_status hexp_part_matrix_new(hexp_problem *problem, int part, const double *t,
                                 hexp_part_matrix **matrix);
/* Gives A u for each component, with zero for all boundary data. */
hexp_status hexp_part_matrix_apply(const hexp_part_matrix *matrix, const hexp_field *const *u,
                                   hexp_field **result);
/* Gives the entries of A, those of its dense terms included. */
hexp_status hexp_part_matrix_assemble(const hexp_part_matrix *matrix, hexp_matrix **entries);

#endif
