/* The solver of unsplit systems: SuperLU. The matrix is stored by rows, which SuperLU reads as the
 * columns of its transpose; so, as for the lines, it is the transpose that is factorised. */
#include "engine/base/blas.h"
#include "engine/base/limits.h"
#include "engine/base/memory.h"
#include "engine/solve/dissection.h"
#include "engine/solve/solver.h"

#include <math.h>
#include <slu_ddefs.h>
#include <string.h>

typedef struct sparse_solver {
    hexp_solver base;
    SuperMatrix lower, upper, right_side;
    DNformat right_side_store;
    SuperLUStat_t *statistics;
    int *column_order, *row_order;
    double *buffer;
} sparse_solver;

static void destroy_factors(void *object) {
    sparse_solver *solver = object;
    Destroy_SuperNode_Matrix(&solver->lower);
    Destroy_CompCol_Matrix(&solver->upper);
}

static void destroy_statistics(void *statistics) {
    StatFree(statistics);
}

static void move_rows(const hexp_layout *layout, double *array, double *packed, bool unpack) {
    for (size_t k = 0; k < layout->count[2]; k++) {
        for (size_t j = 0; j < layout->count[1]; j++) {
            double *row = array + j * layout->stride[1] + k * layout->stride[2];
            memcpy(unpack ? row : packed, unpack ? packed : row, layout->count[0] * sizeof *row);
            packed += layout->count[0];
        }
    }
}

static hexp_status solve(const hexp_solver *base, double *x, const hexp_sum *finish) {
    const sparse_solver *solver = (const sparse_solver *)base;
    const hexp_layout *layout = &base->system->layout;
    SuperMatrix lower = solver->lower, upper = solver->upper, right_side = solver->right_side;
    int info = 0;
    move_rows(layout, x, solver->buffer, false);
    dgstrs(TRANS, &lower, &upper, solver->column_order, solver->row_order, &right_side,
           solver->statistics, &info);
    HEXP_REQUIRE(info == 0, "dgstrs refused its argument %d", -info);
    move_rows(layout, x, solver->buffer, true);
    if (finish)
        base->system->kernels->add_sum(x, finish, 0, layout->size);
    return HEXP_OK;
}

/* SuperLU ends the process when some of its allocations fail, so the need is checked beforehand. */
static hexp_status require_room(const hexp_matrix *matrix, double fill) {
    HEXP_REQUIRE(fill <= HEXP_MAX_SPARSE_FILL,
                 "the unsplit system of %d unknowns is too large: its factors would have %.2g "
                 "entries, and the limit is %.0g",
                 matrix->size, fill, (double)HEXP_MAX_SPARSE_FILL);
    const double set_aside = (double)sp_ienv(6) * matrix->row_start[matrix->size];
    HEXP_TRY(hexp_blas_prepare());
    return hexp_memory_require(16 * fill + 600.0 * matrix->size, 24 * set_aside,
                               "the factorisation of the unsplit system");
}

/* As for the lines, a pivot of the size of rounding counts as zero. */
static bool has_sound_pivots(const sparse_solver *solver, const hexp_matrix *matrix) {
    const SCformat *lower = solver->lower.Store;
    for (int row = 0; row < matrix->size; row++) {
        double size = 1;
        for (int entry = matrix->row_start[row]; entry < matrix->row_start[row + 1]; entry++)
            size = fmax(size, fabs(matrix->value[entry]));
        const int column = solver->column_order[row];
        const int depth = column - lower->sup_to_col[lower->col_to_sup[column]];
        if (!(fabs(((const double *)lower->nzval)[lower->nzval_colptr[column] + depth]) >
              HEXP_SMALLEST_PIVOT * size))
            return false;
    }
    return true;
}

static hexp_status factorise(sparse_solver *solver, const hexp_matrix *matrix, double c) {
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
    dgstrf(&options, &permuted, sp_ienv(2), sp_ienv(1), tree, NULL, 0, solver->column_order,
           solver->row_order, &solver->lower, &solver->upper, &work, solver->statistics, &info);
    Destroy_CompCol_Permuted(&permuted);
    if (!solver->lower.Store) /* info counts bytes then, and may have overflowed */
        return HEXP_FAIL(HEXP_NO_MEMORY, "not enough memory to factorise the unsplit system");
    hexp_on_release(solver, destroy_factors);
    if (info != 0 || !has_sound_pivots(solver, matrix))
        return HEXP_FAIL(HEXP_SINGULAR,
                         "the unsplit implicit stage is singular: I - c A has no inverse for c = "
                         "%g (c is theta times the step size)",
                         c);
    return HEXP_OK;
}

hexp_status hexp_sparse_solver_new(const hexp_system *system, hexp_parts parts, double c,
                                   hexp_solver **solver) {
    HEXP_SCOPED hexp_matrix *matrix = NULL;
    HEXP_TRY(hexp_matrix_new(system, parts, 1, -c, false, &matrix));
    const int n = matrix->size;
    HEXP_SCOPED sparse_solver *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->base = (hexp_solver){.solve = solve, .system = system};
    made->column_order = hexp_new(made, (size_t)n, sizeof(int));
    made->row_order = hexp_new(made, (size_t)n, sizeof(int));
    made->buffer = hexp_new(made, (size_t)n, sizeof(double));
    made->statistics = hexp_new(made, 1, sizeof *made->statistics);
    HEXP_ALLOCATED(made->column_order && made->row_order && made->buffer && made->statistics);
    made->right_side_store = (DNformat){.lda = n, .nzval = made->buffer};
    made->right_side = (SuperMatrix){SLU_DN, SLU_D, SLU_GE, n, 1, &made->right_side_store};
    double fill = 0;
    HEXP_TRY(hexp_dissect(&system->layout, matrix, made->column_order, &fill));
    HEXP_TRY(require_room(matrix, fill));
    StatInit(made->statistics);
    hexp_on_release(made->statistics, destroy_statistics);
    HEXP_TRY(factorise(made, matrix, c));
    *solver = hexp_retain(made);
    return HEXP_OK;
}
