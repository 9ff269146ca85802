/* The parts as explicit sparse matrices. Unknowns are numbered with the first axis fastest. */
#ifndef HEXP_ENGINE_MATRIX_H
#define HEXP_ENGINE_MATRIX_H

#include "engine/system/system.h"

typedef struct hexp_matrix {
    int size;
    int *row_start; /* and one more for the end */
    int *column;
    double *value;
} hexp_matrix;

/* shift I + scale A, where A is the sum of the parts; their dense terms only if asked for. */
hexp_status hexp_matrix_new(const hexp_system *system, hexp_parts parts, double shift, double scale,
                            bool with_dense, hexp_matrix **matrix);

#endif
