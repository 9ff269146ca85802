#include "engine/time/implicit.h"

#include "engine/base/memory.h"
#include "engine/time/stage.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 1000 };

/* Below this relative change, an iteration that gains no more has reached the level of rounding. */
static const double SETTLED = 1e-9, CONVERGED = 1e-14;

/* u = (I - c A)^-1 (u + c B g + c forcing), with the forcing of `guess`. */
static hexp_status solve_linear(hexp_workspace *work, hexp_parts parts, double c, hexp_level *guess,
                                double *u) {
    const hexp_system *system = work->system;
    if (parts.first == 0) {
        hexp_sum extra = {.count = 0};
        HEXP_TRY(hexp_level_add_forcing(work, guess, c, &extra));
        hexp_sum_include(&extra, work->multiplier, c);
        system->kernels->add_sum(u, &extra, 0, system->layout.size);
    }
    double *data = work->weighted_boundary[2];
    for (size_t i = 0; i < system->faces.slots; i++)
        data[i] = c * guess->boundary[i];
    return hexp_stage_correct(work, parts, c, data, u, NULL);
}

static double relative_change(const double *old, const double *u, size_t size) {
    double change = 0, largest = 0;
    for (size_t i = 0; i < size; i++) {
        if (!isfinite(u[i]))
            return NAN;
        change = fmax(change, fabs(u[i] - old[i]));
        largest = fmax(largest, fabs(u[i]));
    }
    return change == 0 ? 0 : change / largest;
}

/* A reaction or a dense term is not in the factorised matrix: it lags, until nothing changes. */
static hexp_status iterate(hexp_workspace *work, hexp_parts parts, double c, hexp_level *level) {
    const size_t size = work->system->layout.size, bytes = size * sizeof(double);
    HEXP_SCOPED double *right_side = hexp_copy(NULL, level->u, size, sizeof *right_side);
    HEXP_SCOPED double *next = hexp_new(NULL, size, sizeof *next);
    HEXP_ALLOCATED(right_side && next);
    const bool blown_up = isnan(relative_change(right_side, right_side, size));
    double previous = INFINITY;
    for (int count = 0; count < MOST_ITERATIONS && !isnan(previous); count++) {
        HEXP_TRY(solve_linear(work, parts, c, level, memcpy(next, right_side, bytes)));
        const double change = relative_change(level->u, next, size);
        memcpy(level->u, next, bytes);
        level->has_forcing = false;
        if (blown_up || change <= CONVERGED || (change <= SETTLED && change >= previous))
            return HEXP_OK;
        previous = change;
    }
    return HEXP_FAIL(HEXP_SINGULAR,
                     "the implicit stage at t = %g does not converge: c = %g is too large for the "
                     "reaction or dense term; take more steps or substeps",
                     level->t, c);
}

hexp_status hexp_implicit_solve(hexp_workspace *work, hexp_parts parts, double c,
                                hexp_level *level) {
    if (parts.first == 0 && hexp_system_forcing_reads_u(work->system))
        return iterate(work, parts, c, level);
    return solve_linear(work, parts, c, level, level->u);
}
