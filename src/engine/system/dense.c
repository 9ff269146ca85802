#include "engine/system/dense.h"

#include "engine/base/blas.h"
#include "engine/base/integers.h"
#include "engine/base/memory.h"
#include "engine/base/parallel.h"
#include "engine/space/evaluate.h"

#include <cblas.h>

/* The pieces are the same for any number of threads, and so are the bits of the result. */
enum { LINES_PER_PIECE = 96 };

/* In choosing the number of threads, so many of the BLAS's multiplications count as one value of a
 * pass. */
enum { MULTIPLICATIONS_PER_VALUE = 32 };

/* The field is a sequence of sheets: matrices whose rows are its lines along the first axis, or
 * whose columns are its lines along a later one. */
typedef struct product {
    const hexp_term *term;
    const double *in;
    double *out;
    size_t nodes; /* of a line */
    size_t lines; /* of a sheet */
    size_t pieces_per_sheet;
} product;

static void multiply_piece(const void *context, size_t piece) {
    const product *job = context;
    const size_t first = piece % job->pieces_per_sheet * LINES_PER_PIECE;
    const int n = (int)job->nodes, count = (int)hexp_smaller(job->lines - first, LINES_PER_PIECE);
    if (job->term->matrix_axis == 0) {
        const size_t at = first * job->nodes;
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, count, n, n, 1, job->in + at, n,
                    job->term->matrix, n, 0, job->out + at, n);
    } else {
        const size_t at = piece / job->pieces_per_sheet * job->nodes * job->lines + first;
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, count, n, 1, job->term->matrix, n,
                    job->in + at, (int)job->lines, 0, job->out + at, (int)job->lines);
    }
}

static void add_scaled(const hexp_layout *layout, const hexp_field *coefficient,
                       const hexp_field *values, double *array) {
    const size_t *first = layout->first, stride = coefficient->stride[0];
    for (size_t k = 0; k < layout->count[2]; k++) {
        for (size_t j = 0; j < layout->count[1]; j++) {
            const double *scale = hexp_field_row(coefficient, j + first[1], k + first[2]);
            const double *from = hexp_field_row(values, j + first[1], k + first[2]) + first[0];
            double *to = array + j * layout->stride[1] + k * layout->stride[2];
            for (size_t i = 0; i < layout->count[0]; i++)
                to[i] += scale[(i + first[0]) * stride] * from[i];
        }
    }
}

hexp_status hexp_dense_add(const hexp_linear *linear, const hexp_field *u, double *array) {
    for (int m = 0; m < linear->dense_count; m++) {
        const hexp_term *term = &linear->dense_terms[m];
        HEXP_TRY(hexp_field_store(u));
        const int axis = term->matrix_axis;
        HEXP_TRY(hexp_blas_prepare());
        HEXP_SCOPED hexp_field *result = NULL;
        HEXP_TRY(hexp_field_like(&u, 1, &result));
        product job = {
            .term = term, .in = u->values, .out = result->values, .nodes = u->count[axis]};
        job.lines = axis == 0 ? u->size / job.nodes : u->stride[axis];
        job.pieces_per_sheet = hexp_divide_up(job.lines, LINES_PER_PIECE);
        const size_t sheets = u->size / (job.nodes * job.lines);
        const int threads = hexp_threads_for(u->size * job.nodes / MULTIPLICATIONS_PER_VALUE);
        hexp_parallel(threads, sheets * job.pieces_per_sheet, multiply_piece, &job);
        add_scaled(&linear->domain->layout, term->coefficient, result, array);
    }
    return HEXP_OK;
}
