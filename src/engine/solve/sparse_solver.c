/* The solver of unsplit systems: SuperLU. The matrix is stored by rows, which SuperLU reads as the
 * columns of its transpose; so, as for the lines, it is the transpose that is factorised. */
#include "engine/solve/sparse_solver.h"
#include "engine/base/blas.h"
#include "engine/base/limits.h"
#include "engine/base/memory.h"
#include "engine/solve/dissection.h"
#include "engine/solve/solver.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <slu_ddefs.h>
#include <string.h>

/* What sp_ienv tells of SuperLU's tuning. */
enum { PANEL_WIDTH = 1, RELAXATION = 2, GUESSED_FILL_RATIO = 6 };

/* What a factorisation needs, in bytes. The first two are estimates. For each entry that SuperLU
 * guesses at, it sets aside a double and an int in each of L and U. */
static const double BYTES_PER_FILL = 16, BYTES_PER_UNKNOWN = 600;
static const double BYTES_PER_GUESS = 2 * (sizeof(double) + sizeof(int));

struct hexp_sparse {
    hexp_solver base; /* set only by hexp_sparse_solver_new */
    int components;
    const hexp_domain **domains; /* of each component */
    SuperMatrix lower, upper;    /* the factors */
    SuperMatrix right_side;      /* the buffer, as SuperLU sees it */
    DNformat right_side_store;
    SuperLUStat_t *statistics; /* which SuperLU insists on keeping */
    int *column_order;         /* from the dissection */
    int *row_order;            /* from the interchanges */
    double *buffer;            /* the right-hand side, and then the solution */
    const hexp_matrix *matrix; /* NULL unless solutions need to be refined */
    double *spare;             /* for that: a right-hand side, and behind it a solution */
};

static void destroy_factors(void *object) {
    hexp_sparse *solver = object;
    Destroy_SuperNode_Matrix(&solver->lower);
    Destroy_CompCol_Matrix(&solver->upper);
}

static void destroy_statistics(void *statistics) {
    StatFree(statistics);
}

typedef enum direction { INTO_BUFFER, OUT_OF_BUFFER } direction;

static void move_rows(const hexp_sparse *solver, double *const *x, direction way) {
    double *packed = solver->buffer;
    for (int i = 0; i < solver->components; i++) {
        const hexp_layout *layout = &solver->domains[i]->layout;
        const size_t bytes = layout->count[0] * sizeof *packed;
        for (size_t k = 0; k < layout->count[2]; k++) {
            for (size_t j = 0; j < layout->count[1]; j++, packed += layout->count[0]) {
                double *row = x[i] + j * layout->stride[1] + k * layout->stride[2];
                if (way == INTO_BUFFER)
                    memcpy(packed, row, bytes);
                else
                    memcpy(row, packed, bytes);
            }
        }
    }
}

/* Replaces the buffer by its solution. */
static hexp_status substitute(const hexp_sparse *solver) {
    SuperMatrix lower = solver->lower, upper = solver->upper, right_side = solver->right_side;
    int info = 0;
    dgstrs(TRANS, &lower, &upper, solver->column_order, solver->row_order, &right_side,
           solver->statistics, &info);
    HEXP_REQUIRE(info == 0, "dgstrs refused its argument %d", -info);
    return HEXP_OK;
}

/* Solves for the buffer into the second half of `spare`, and leaves the residual in the buffer.
 * Gives the largest residual relative to the terms of its row. */
static hexp_status solve_with_residual(const hexp_sparse *solver, const hexp_matrix *matrix,
                                       double *spare, double *backward_error) {
    const size_t bytes = (size_t)matrix->size * sizeof *spare;
    const double *b = memcpy(spare, solver->buffer, bytes);
    HEXP_TRY(substitute(solver));
    const double *x = memcpy(spare + matrix->size, solver->buffer, bytes);
    *backward_error = 0;
    for (int row = 0; row < matrix->size; row++) {
        double residual = b[row], terms = fabs(b[row]);
        for (int entry = matrix->row_start[row]; entry < matrix->row_start[row + 1]; entry++) {
            const double term = matrix->value[entry] * x[matrix->column[entry]];
            residual -= term;
            terms += fabs(term);
        }
        solver->buffer[row] = residual;
        *backward_error = fmax(*backward_error, fabs(residual) / terms);
    }
    return HEXP_OK;
}

hexp_status hexp_sparse_solve(const hexp_sparse *solver, double *const *x) {
    const hexp_matrix *matrix = solver->matrix;
    move_rows(solver, x, INTO_BUFFER);
    if (matrix) { /* solve again for the residual, and add the two solutions */
        double backward_error = 0;
        HEXP_TRY(solve_with_residual(solver, matrix, solver->spare, &backward_error));
        HEXP_TRY(substitute(solver));
        for (int row = 0; row < matrix->size; row++)
            solver->buffer[row] += solver->spare[matrix->size + row];
    } else {
        HEXP_TRY(substitute(solver));
    }
    move_rows(solver, x, OUT_OF_BUFFER);
    return HEXP_OK;
}

/* Pivots stay on the diagonal if they can, and where advection dominates that costs digits. A trial
 * shows whether it has; one step of iterative refinement then wins them back. */
static hexp_status decide_on_refinement(hexp_sparse *solver, const hexp_matrix *matrix) {
    const double tolerable = 16 * DBL_EPSILON; /* sound factors give up to 5 or so */
    HEXP_SCOPED double *spare = hexp_new(NULL, 2 * (size_t)matrix->size, sizeof *spare);
    HEXP_ALLOCATED(spare);
    for (int row = 0; row < matrix->size; row++)
        solver->buffer[row] = 1 + row % 7 / 7.0; /* a right-hand side that is not smooth */
    double backward_error = 0;
    HEXP_TRY(solve_with_residual(solver, matrix, spare, &backward_error));
    if (backward_error <= tolerable)
        return HEXP_OK;
    solver->matrix = matrix;
    solver->spare = spare;
    HEXP_TRY(hexp_keep(solver, matrix));
    return hexp_keep(solver, spare);
}

/* SuperLU counts the bytes of its two work spaces in an int. For each unknown, and panels of w
 * columns, they hold 2 w + 7 integers and w + 1 doubles. */
static int panel_width(int unknowns) {
    const int fits = (INT_MAX / (int)sizeof(int) / unknowns - 8) / 2;
    return fits < sp_ienv(PANEL_WIDTH) ? fits : sp_ienv(PANEL_WIDTH);
}

/* SuperLU ends the process when some of its allocations fail, so the need is checked beforehand. */
static hexp_status require_room(const hexp_matrix *matrix, double fill) {
    HEXP_REQUIRE(fill <= HEXP_MAX_SPARSE_FILL,
                 "the unsplit system of %d unknowns is too large: its factors would have %.2g "
                 "entries, and the limit is %.0g",
                 matrix->size, fill, (double)HEXP_MAX_SPARSE_FILL);
    HEXP_REQUIRE(panel_width(matrix->size) >= 1,
                 "the unsplit system of %d unknowns is too large for SuperLU", matrix->size);
    const double guess = (double)sp_ienv(GUESSED_FILL_RATIO) * matrix->row_start[matrix->size];
    HEXP_TRY(hexp_blas_prepare());
    return hexp_memory_require(BYTES_PER_FILL * fill + BYTES_PER_UNKNOWN * matrix->size,
                               BYTES_PER_GUESS * guess, "the factorisation of the unsplit system");
}

/* SuperLU keeps the diagonal of U with L. The columns of a supernode there all start at the row of
 * its first column. */
static double pivot_of(const hexp_sparse *solver, int column) {
    const SCformat *lower = solver->lower.Store;
    const double *values = lower->nzval;
    const int first_column = lower->sup_to_col[lower->col_to_sup[column]];
    return values[lower->nzval_colptr[column] + (column - first_column)];
}

/* As for the lines, a pivot of the size of rounding counts as zero. */
static bool has_sound_pivots(const hexp_sparse *solver, const hexp_matrix *matrix) {
    for (int row = 0; row < matrix->size; row++) {
        double size = 1;
        for (int entry = matrix->row_start[row]; entry < matrix->row_start[row + 1]; entry++)
            size = fmax(size, fabs(matrix->value[entry]));
        if (!(fabs(pivot_of(solver, solver->column_order[row])) > HEXP_SMALLEST_PIVOT * size))
            return false;
    }
    return true;
}

static hexp_status factorise(hexp_sparse *solver, const hexp_matrix *matrix) {
    const int n = matrix->size;
    HEXP_SCOPED int *tree = hexp_new(NULL, (size_t)n, sizeof *tree);
    HEXP_ALLOCATED(tree);
    NCformat store = {.nnz = matrix->row_start[n],
                      .nzval = matrix->value,
                      .rowind = matrix->column,
                      .colptr = matrix->row_start};
    SuperMatrix transpose = {SLU_NC, SLU_D, SLU_GE, n, n, &store}, permuted;
    superlu_options_t options;
    set_default_options(&options);
    options.ColPerm = MY_PERMC;
    options.SymmetricMode = YES;
    options.DiagPivotThresh = 0.01; /* every pivot off the diagonal spoils the ordering */
    GlobalLU_t work = {.n = 0};
    int info = 0;
    sp_preorder(&options, &transpose, solver->column_order, tree, &permuted);
    dgstrf(&options, &permuted, sp_ienv(RELAXATION), panel_width(n), tree, NULL, 0,
           solver->column_order, solver->row_order, &solver->lower, &solver->upper, &work,
           solver->statistics, &info);
    Destroy_CompCol_Permuted(&permuted);
    if (!solver->lower.Store) /* info counts bytes then, and may have overflowed */
        return HEXP_FAIL(HEXP_NO_MEMORY, "not enough memory to factorise the unsplit system");
    hexp_on_release(solver, destroy_factors);
    if (info != 0 || !has_sound_pivots(solver, matrix))
        return HEXP_FAIL(HEXP_SINGULAR, "the unsplit matrix has no inverse");
    return HEXP_OK;
}

hexp_status hexp_sparse_new(const hexp_matrix_config *config, hexp_sparse **solver) {
    HEXP_SCOPED hexp_matrix *matrix = NULL;
    HEXP_TRY(hexp_matrix_new(config, &matrix));
    const int n = matrix->size;
    HEXP_SCOPED hexp_sparse *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->components = config->components;
    made->domains =
        hexp_copy(made, config->domains, (size_t)config->components, sizeof(hexp_domain *));
    HEXP_ALLOCATED(made->domains);
    made->column_order = hexp_new(made, (size_t)n, sizeof(int));
    made->row_order = hexp_new(made, (size_t)n, sizeof(int));
    made->buffer = hexp_new(made, (size_t)n, sizeof(double));
    made->statistics = hexp_new(made, 1, sizeof *made->statistics);
    HEXP_ALLOCATED(made->column_order && made->row_order && made->buffer && made->statistics);
    made->right_side_store = (DNformat){.lda = n, .nzval = made->buffer};
    made->right_side = (SuperMatrix){SLU_DN, SLU_D, SLU_GE, n, 1, &made->right_side_store};
    double fill = 0;
    HEXP_TRY(hexp_dissect(config, matrix, made->column_order, &fill));
    HEXP_TRY(require_room(matrix, fill));
    StatInit(made->statistics);
    hexp_on_release(made->statistics, destroy_statistics);
    HEXP_TRY(factorise(made, matrix));
    HEXP_TRY(decide_on_refinement(made, matrix));
    *solver = hexp_retain(made);
    return HEXP_OK;
}

static hexp_status solve_one(const hexp_solver *base, double *x, const hexp_sum *finish) {
    const hexp_domain *domain = base->linear->domain;
    HEXP_TRY(hexp_sparse_solve((const hexp_sparse *)base, &x));
    if (finish)
        domain->kernels->add_sum(x, finish, 0, domain->layout.size);
    return HEXP_OK;
}

hexp_status hexp_sparse_solver_new(const hexp_linear *linear, double c, hexp_solver **solver) {
    const hexp_matrix_config config = {
        .components = 1, .domains = &linear->domain, .linear = &linear, .shift = 1, .scale = -c};
    hexp_sparse *made = NULL;
    HEXP_TRY(hexp_sparse_new(&config, &made));
    made->base = (hexp_solver){.solve = solve_one, .linear = linear};
    *solver = &made->base;
    return HEXP_OK;
}
