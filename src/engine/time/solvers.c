#include "engine/time/solvers.h"

#include "engine/base/memory.h"

#include <math.h>
#include <string.h>

/* Whether its lines differ from each other, so that LAPACK would have to factorise each. */
static bool has_many_lines(const hexp_linear *linear) {
    const unsigned first_axis = 1; /* along which the lines run if it couples nothing */
    const unsigned along_lines = linear->coupled_axes ? linear->coupled_axes : first_axis;
    return (linear->varies & ~along_lines) != 0;
}

/* Gives the number of solves without stored factors that cost as much as storing those of many
 * lines does. LAPACK is far quicker at tridiagonal lines than at others. */
static int uses_before_storing(const hexp_linear *linear) {
    enum { IF_TRIDIAGONAL = 12, IF_WIDER = 64 };
    return linear->reach > 1 ? IF_WIDER : IF_TRIDIAGONAL;
}

/* Whether to take the bundle solver, which stores no factors. */
static bool is_worth_bundling(const hexp_solver_request *request) {
    return request->kind == HEXP_SOLVER_SIMD && !hexp_linear_is_unsplit(request->linear) &&
           has_many_lines(request->linear) &&
           (request->linear->fleeting || request->c_may_not_last);
}

static hexp_status factorise(const hexp_solver_request *request, bool in_bundles,
                             hexp_solver **solver) {
    const hexp_linear *linear = request->linear;
    if (hexp_linear_is_unsplit(linear))
        HEXP_TRY(hexp_sparse_solver_new(linear, request->c, solver));
    else if (request->kind == HEXP_SOLVER_LAPACK)
        HEXP_TRY(hexp_lapack_solver_new(linear, request->c, solver));
    else if (in_bundles)
        HEXP_TRY(hexp_bundle_solver_new(linear, request->c, solver));
    else
        HEXP_TRY(hexp_simd_solver_new(linear, request->c, solver));
    return hexp_keep(*solver, linear);
}

hexp_status hexp_solver_new(const hexp_solver_request *request, hexp_solver **solver) {
    return factorise(request, is_worth_bundling(request), solver);
}

hexp_status hexp_shelf_find(hexp_shelf *shelf, const hexp_solver_request *request,
                            const hexp_solver **solver, bool *factorised) {
    if (shelf->count > 0 && shelf->entries[0].solver->linear != request->linear)
        hexp_shelf_keep(shelf, NAN);
    int place = 0;
    while (place < shelf->count && shelf->entries[place].c != request->c)
        place++;
    HEXP_SCOPED hexp_solver *made = NULL;
    if (place == shelf->count) {
        HEXP_TRY(hexp_solver_new(request, &made));
        *factorised = true;
        if (shelf->count == HEXP_SOLVERS_PER_SHELF)
            hexp_release(shelf->entries[--shelf->count].solver);
        place = shelf->count++;
        shelf->entries[place] = (hexp_shelf_entry){.c = request->c, .solver = hexp_retain(made)};
    }
    hexp_shelf_entry found = shelf->entries[place];
    if (found.solver->factorises_anew && found.uses++ == uses_before_storing(request->linear)) {
        HEXP_TRY(factorise(request, false, &made));
        hexp_release(found.solver);
        found.solver = hexp_retain(made);
    }
    memmove(shelf->entries + 1, shelf->entries, (size_t)place * sizeof *shelf->entries);
    shelf->entries[0] = found;
    *solver = hexp_retain(found.solver);
    return HEXP_OK;
}

void hexp_shelf_keep(hexp_shelf *shelf, double c) {
    int kept = 0;
    for (int m = 0; m < shelf->count; m++) {
        if (shelf->entries[m].c == c)
            shelf->entries[kept++] = shelf->entries[m];
        else
            hexp_release(shelf->entries[m].solver);
    }
    shelf->count = kept;
}
