/* The reference solver: dgbtrs, one line after another. */
#include "engine/base/memory.h"
#include "engine/solve/line.h"
#include "engine/solve/solver.h"

typedef struct lapack_solver {
    hexp_solver base;
    hexp_lines lines;
    hexp_line_factors *factors; /* of each distinct line, sheet by sheet */
} lapack_solver;

static hexp_status solve(const hexp_solver *base, double *x, const hexp_sum *finish) {
    const lapack_solver *solver = (const lapack_solver *)base;
    const hexp_layout *layout = solver->lines.layout;
    const int *other = solver->lines.other;
    const size_t *distinct = solver->lines.distinct;
    for (size_t sheet = 0; sheet < layout->count[other[1]]; sheet++) {
        /* Along an axis with one distinct line, the remainder is always 0. */
        const hexp_line_factors *factors = solver->factors + sheet % distinct[1] * distinct[0];
        for (size_t line = 0; line < layout->count[other[0]]; line++) {
            double *start = x + line * layout->stride[other[0]] + sheet * layout->stride[other[1]];
            HEXP_TRY(hexp_line_solve(&solver->lines, &factors[line % distinct[0]], start));
        }
    }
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
        const size_t line = m % lines->distinct[0], sheet = m / lines->distinct[0];
        HEXP_TRY(hexp_line_factorise(lines, line, sheet, HEXP_FOR_LAPACK, &made->factors[m]));
    }
    *solver = hexp_retain(made);
    return HEXP_OK;
}
