/* The reference solver: dgbtrs, one line after another. */
#include "engine/base/memory.h"
#include "engine/solve/line.h"
#include "engine/solve/solver.h"

typedef struct lapack_solver {
    hexp_solver base;
    hexp_lines lines;
    hexp_line_factors *factors; /* of each distinct line */
} lapack_solver;

static hexp_status solve(const hexp_solver *base, double *x, const hexp_sum *finish) {
    const lapack_solver *solver = (const lapack_solver *)base;
    const hexp_layout *layout = solver->lines.layout;
    const int *other = solver->lines.other;
    const size_t *distinct = solver->lines.distinct;
    for (size_t k = 0; k < layout->count[other[1]]; k++)
        for (size_t j = 0; j < layout->count[other[0]]; j++)
            HEXP_TRY(hexp_line_solve(
                &solver->lines, &solver->factors[j % distinct[0] + k % distinct[1] * distinct[0]],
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
    HEXP_ALLOCATED(made->factors);
    for (size_t m = 0; m < count; m++) {
        HEXP_TRY(hexp_line_factors_init(made, lines, &made->factors[m]));
        HEXP_TRY(hexp_line_factorise(lines, m % lines->distinct[0], m / lines->distinct[0], false,
                                     &made->factors[m]));
    }
    *solver = hexp_retain(made);
    return HEXP_OK;
}
