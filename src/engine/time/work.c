#include "engine/time/work.h"

#include "engine/base/memory.h"
#include "engine/time/failure.h"

#include <math.h>
#include <string.h>

/* The shelves of each component for one part, or for the sum of all parts. */
static hexp_shelf *shelves_of(const hexp_work *work, hexp_parts parts) {
    const int row = parts.first == parts.last ? parts.first : work->system->parts + 1;
    return work->shelves + (ptrdiff_t)row * work->system->components;
}

void hexp_work_tidy(hexp_work *work, const double *c) {
    const hexp_system *system = work->system;
    for (int i = 0; i < system->components; i++) {
        for (int j = 0; j <= system->parts; j++)
            hexp_shelf_keep(&shelves_of(work, (hexp_parts){j, j})[i], c ? c[j] : NAN);
        hexp_shelf_keep(&shelves_of(work, (hexp_parts){0, system->parts})[i], NAN);
    }
    hexp_release(work->unsplit);
    work->unsplit = NULL;
    for (int i = 0; i < system->components; i++)
        hexp_pool_drain(work->scratch[i]->pool);
}

void hexp_work_clear(hexp_work *work) {
    for (int m = 0; m < HEXP_MOMENTS; m++) {
        hexp_release(work->moments[m]);
        work->moments[m] = NULL;
    }
    for (int j = 0; j <= work->system->parts; j++) {
        hexp_release(work->recent[j].operators);
        work->recent[j].operators = NULL;
    }
    hexp_work_tidy(work, NULL);
}

static void finalize(void *work) {
    hexp_work_clear(work);
}

hexp_status hexp_work_new(void *owner, const hexp_system *system, hexp_solver_kind solver_kind,
                          bool in_run, hexp_work **work) {
    const size_t components = (size_t)system->components, parts = (size_t)system->parts + 1;
    hexp_work *made = hexp_new(owner, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    HEXP_TRY(hexp_keep(made, system));
    *made = (hexp_work){.system = system,
                        .solver_kind = solver_kind,
                        .in_run = in_run,
                        .span = {-INFINITY, INFINITY},
                        .scratch = hexp_new(made, components, sizeof(hexp_scratch *)),
                        .patterns = hexp_new(made, components, sizeof(hexp_patterns *)),
                        .recent = hexp_new(made, parts, sizeof(hexp_recent_operators)),
                        .shelves = hexp_new(made, (parts + 1) * components, sizeof(hexp_shelf))};
    HEXP_ALLOCATED(made->scratch && made->patterns && made->recent && made->shelves);
    for (int i = 0; i < system->components; i++) {
        HEXP_TRY(hexp_scratch_new(made, system->domain[i], in_run ? HEXP_POOL_CAPACITY : 0,
                                  &made->scratch[i]));
        HEXP_ALLOCATED(made->patterns[i] = hexp_patterns_new(made, system->domain[i]));
    }
    hexp_on_release(made, finalize);
    *work = made;
    return HEXP_OK;
}

bool hexp_work_has_part(const hexp_work *work, int j) {
    const hexp_system *system = work->system;
    const hexp_part *part = &system->part[j];
    bool found = part->has_terms;
    for (int i = 0; i < system->components; i++) {
        const hexp_linear *linear = part->steady->linear[i];
        const bool has_multiplier = system->component[i].obstacle && work->obstacle_part[i] == j;
        found =
            found || (linear && linear->count > 0) || part->source[i].count > 0 || has_multiplier;
    }
    return found;
}

hexp_status hexp_work_moment(hexp_work *work, double t, hexp_moment **moment) {
    t = hexp_span_limit(work->span, t);
    for (int m = 0; m < HEXP_MOMENTS; m++) {
        if (work->moments[m] && work->moments[m]->t == t) {
            *moment = hexp_retain(work->moments[m]);
            return HEXP_OK;
        }
    }
    HEXP_TRY(hexp_moment_new(work->system, t, moment));
    if (work->in_run) {
        hexp_release(work->moments[HEXP_MOMENTS - 1]);
        memmove(work->moments + 1, work->moments, (HEXP_MOMENTS - 1) * sizeof(hexp_moment *));
        work->moments[0] = hexp_retain(*moment);
    }
    return HEXP_OK;
}

hexp_status hexp_work_solvers(void *owner, hexp_work *work, hexp_parts parts,
                              const hexp_operators *operators, double c, double t,
                              const hexp_solver **solvers) {
    const hexp_system *system = work->system;
    hexp_shelf *shelves = shelves_of(work, parts);
    bool factorised = false;
    for (int i = 0; i < system->components; i++) {
        HEXP_SCOPED const hexp_solver *solver = NULL;
        if (operators->linear[i]) {
            const hexp_solver_request wanted = {operators->linear[i], c, work->solver_kind,
                                                work->sizes_vary};
            const hexp_status status = hexp_shelf_find(&shelves[i], &wanted, &solver, &factorised);
            HEXP_TRY(hexp_explain_singular(status, parts, c, t));
        }
        HEXP_TRY(hexp_keep(owner, solver));
        solvers[i] = solver;
    }
    if (factorised)
        work->counts.factorizations++;
    return HEXP_OK;
}
