/* The reference solver: dgbtrs, one line after another. */
#include "engine/base/memory.h"
#include "engine/solve/line.h"
#include "engine/solve/solver.h"

typedef struct lapack_solver {
    hexp_solver base;
    hexp_lines lines;
    hexp_line_factors *factors; /* of each distinct line */
    double *buffer;
} lapack_solver;

static hexp_status solve_line(const lapack_solver *solver, const hexp_line_factors *factors,
                              double *x) {
    const hexp_lines *lines = &solver->lines;
    const size_t stride = lines->layout->stride[lines->axis];
    const lapack_int n = (lapack_int)lines->length;
    for (size_t i = 0; i < lines->length; i++)
        solver->buffer[i] = x[(lines->order ? lines->order[i] : i) * stride];
    /* The _work form, because the plain one refuses the NaNs of an unstable run. */
    const lapack_int info = LAPACKE_dgbtrs_work(
        LAPACK_COL_MAJOR, 'T', n, lines->bands, lines->bands, 1, factors->storage,
        (lapack_int)factors->step, factors->pivots, solver->buffer, n);
    HEXP_REQUIRE(info == 0, "dgbtrs refused its argument %d", (int)-info);
    for (size_t i = 0; i < lines->length; i++)
        x[(lines->order ? lines->order[i] : i) * stride] = solver->buffer[i];
    return HEXP_OK;
}

static hexp_status solve(const hexp_solver *base, double *x, const hexp_sum *finish) {
    const lapack_solver *solver = (const lapack_solver *)base;
    const hexp_layout *layout = solver->lines.layout;
    const int *other = solver->lines.other;
    const size_t *distinct = solver->lines.distinct;
    for (size_t k = 0; k < layout->count[other[1]]; k++)
        for (size_t j = 0; j < layout->count[other[0]]; j++)
            HEXP_TRY(solve_line(solver,
                                &solver->factors[j % distinct[0] + k % distinct[1] * distinct[0]],
                                x + j * layout->stride[other[0]] + k * layout->stride[other[1]]));
    if (finish)
        base->linear->domain->kernels->add_sum(x, finish, 0, layout->size);
    return HEXP_OK;
}

hexp_status hexp_lapack_solver_new(const hexp_linear *linear, double c, hexp_solver **solver) {
    HEXP_SCOPED lapack_solver *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->base = (hexp_solver){.solve = solve, .linear = linear};
    hexp_lines *lines = &made->lines;
    HEXP_TRY(hexp_lines_init(made, linear, c, lines));
    const size_t count = lines->distinct[0] * lines->distinct[1];
    made->factors = hexp_new(made, count, sizeof *made->factors);
    made->buffer = hexp_new(made, lines->length, sizeof *made->buffer);
    HEXP_ALLOCATED(made->factors && made->buffer);
    for (size_t m = 0; m < count; m++) {
        HEXP_TRY(hexp_line_factors_init(made, lines, &made->factors[m]));
        HEXP_TRY(hexp_line_factorise(lines, m % lines->distinct[0], m / lines->distinct[0], false,
                                     &made->factors[m]));
    }
    *solver = hexp_retain(made);
    return HEXP_OK;
}
