/* Operators as explicit sparse matrices. The unknowns are numbered component by component, and
 * within each with the first axis fastest. */
#ifndef HEXP_ENGINE_MATRIX_H
#define HEXP_ENGINE_MATRIX_H

#include "engine/system/linear.h"

/* Compressed rows, whose entries are in no particular order. */
typedef struct hexp_matrix {
    int size;       /* the number of rows, and of columns */
    int *row_start; /* the first entry of each row, and one more for the end */
    int *column;    /* of each entry */
    double *value;  /* of each entry */
} hexp_matrix;

/* The matrix shift I + scale A. */
typedef struct hexp_matrix_config {
    int components;
    const hexp_domain *const *domains; /* of each component */
    const hexp_linear *const *linear;  /* the diagonal blocks of A; NULL for zero */
    bool with_dense;                   /* whether A has their dense terms too */
    /* If not NULL, stored fields [i * components + m] that are added to A: at each node, the entry
     * of component i's row for component m. One that is not finite counts as 0. */
    const hexp_field *const *slopes;
    double shift, scale;
} hexp_matrix_config;

hexp_status hexp_matrix_new(const hexp_matrix_config *config, hexp_matrix **matrix);

#endif
