#include "engine/time/solvers.h"

#include "engine/base/memory.h"

#include <math.h>
#include <string.h>

/* Whether its lines differ from each other, so that LAPACK would have to factorise each. */
static bool has_many_lines(const hexp_linear *linear) {
    const unsigned along_lines = linear->couples ? linear->couples : 1;
    return (linear->varies & ~along_lines) != 0;
}

static hexp_status factorise(hexp_solver_kind kind, const hexp_linear *linear, double c,
                             hexp_solver **solver) {
    if (hexp_linear_is_unsplit(linear))
        return hexp_sparse_solver_new(linear, c, solver);
    if (kind == HEXP_SOLVER_LAPACK)
        return hexp_lapack_solver_new(linear, c, solver);
    if (linear->fleeting && has_many_lines(linear))
        return hexp_bundle_solver_new(linear, c, solver);
    return hexp_simd_solver_new(linear, c, solver);
}

hexp_status hexp_shelf_find(hexp_shelf *shelf, hexp_solver_kind kind, const hexp_linear *linear,
                            double c, const hexp_solver **solver, bool *factorised) {
    if (shelf->count > 0 && shelf->entries[0].solver->linear != linear)
        hexp_shelf_keep(shelf, NAN);
    int place = 0;
    while (place < shelf->count && shelf->entries[place].c != c)
        place++;
    if (place == shelf->count) {
        HEXP_SCOPED hexp_solver *made = NULL;
        HEXP_TRY(factorise(kind, linear, c, &made));
        HEXP_TRY(hexp_keep(made, linear));
        *factorised = true;
        if (shelf->count == HEXP_SOLVERS_PER_SHELF)
            hexp_release(shelf->entries[--shelf->count].solver);
        place = shelf->count++;
        shelf->entries[place].solver = hexp_retain(made);
    }
    const hexp_solver *found = shelf->entries[place].solver;
    memmove(shelf->entries + 1, shelf->entries, (size_t)place * sizeof *shelf->entries);
    shelf->entries[0].c = c;
    shelf->entries[0].solver = found;
    *solver = hexp_retain(found);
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
