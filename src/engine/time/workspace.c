#include "engine/time/workspace.h"

#include "engine/base/memory.h"
#include "engine/base/parallel.h"
#include "engine/system/data.h"

#include <math.h>
#include <string.h>

static void forget(hexp_moment *moment) {
    hexp_release(moment->boundary);
    hexp_release(moment->source);
    *moment = (hexp_moment){.t = NAN};
}

static void finalize(void *object) {
    hexp_workspace *work = object;
    hexp_workspace_keep_solvers(work, NAN);
    hexp_release(work->thread_spaces);
    for (int m = 0; m < HEXP_MOMENTS; m++)
        forget(&work->moments[m]);
}

static int solver_capacity(const hexp_system *system) {
    return HEXP_SOLVERS_PER_PART * (system->parts + 1);
}

hexp_status hexp_workspace_new(void *owner, const hexp_system *system, hexp_solver_kind solver_kind,
                               hexp_workspace **work) {
    hexp_workspace *made = hexp_new(owner, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    HEXP_TRY(hexp_keep(made, system));
    made->system = system;
    made->solver_kind = solver_kind;
    HEXP_ALLOCATED(made->solvers =
                       hexp_new(made, (size_t)solver_capacity(system), sizeof *made->solvers));
    for (int m = 0; m < 3; m++)
        HEXP_ALLOCATED(made->weighted_boundary[m] =
                           hexp_new(made, system->faces.slots, sizeof(double)));
    hexp_on_release(made, finalize);
    *work = made;
    return HEXP_OK;
}

hexp_status hexp_workspace_prepare_run(hexp_workspace *work) {
    work->in_run = true;
    if (work->system->obstacle)
        HEXP_ALLOCATED(work->multiplier = hexp_layout_array(&work->system->layout, work));
    return HEXP_OK;
}

hexp_status hexp_workspace_threads(hexp_workspace *work, int *threads) {
    const hexp_layout *layout = &work->system->layout;
    *threads = hexp_threads_for(layout->size);
    if ((size_t)*threads > layout->blocks)
        *threads = (int)layout->blocks;
    if (*threads <= work->threads)
        return HEXP_OK;
    HEXP_SCOPED hexp_thread_space *spaces = hexp_new(NULL, (size_t)*threads, sizeof *spaces);
    HEXP_ALLOCATED(spaces);
    for (int thread = 0; thread < *threads; thread++) {
        hexp_thread_space *space = &spaces[thread];
        space->slabs = hexp_slabs_new(spaces, work->system);
        space->transposed = hexp_new(spaces, layout->block_size, sizeof(double));
        HEXP_ALLOCATED(space->slabs && space->transposed);
        for (size_t m = 0; m < 3 && m < layout->blocks; m++)
            HEXP_ALLOCATED(space->rows[m] = hexp_new(spaces, layout->block_size, sizeof(double)));
    }
    hexp_release(work->thread_spaces);
    work->thread_spaces = hexp_retain(spaces);
    work->threads = *threads;
    return HEXP_OK;
}

static hexp_status factorise(const hexp_workspace *work, hexp_parts parts, double c,
                             hexp_solver **solver) {
    const unsigned couples = work->system->part[parts.first].couples;
    if (parts.first != parts.last || (couples & (couples - 1)) != 0)
        return hexp_sparse_solver_new(work->system, parts, c, solver);
    if (work->solver_kind == HEXP_SOLVER_LAPACK)
        return hexp_lapack_solver_new(work->system, parts.first, c, solver);
    return hexp_simd_solver_new(work->system, parts.first, c, solver);
}

hexp_status hexp_workspace_solver(hexp_workspace *work, hexp_parts parts, double c,
                                  const hexp_solver **solver) {
    hexp_cached_solver wanted = {.parts = parts, .c = c};
    int place = 0;
    for (; place < work->solver_count; place++) {
        const hexp_cached_solver *cached = &work->solvers[place];
        if (cached->parts.first == parts.first && cached->parts.last == parts.last &&
            cached->c == c) {
            wanted = *cached;
            break;
        }
    }
    if (!wanted.solver) {
        HEXP_TRY(factorise(work, parts, c, &wanted.solver));
        work->factorizations++;
        if (place == solver_capacity(work->system))
            hexp_release(work->solvers[--place].solver);
        else
            work->solver_count++;
    }
    memmove(work->solvers + 1, work->solvers, (size_t)place * sizeof wanted);
    work->solvers[0] = wanted;
    *solver = wanted.solver;
    return HEXP_OK;
}

void hexp_workspace_keep_solvers(hexp_workspace *work, double c) {
    int kept = 0;
    for (int m = 0; m < work->solver_count; m++) {
        const hexp_cached_solver *cached = &work->solvers[m];
        if (cached->c == c && cached->parts.first == cached->parts.last)
            work->solvers[kept++] = *cached;
        else
            hexp_release(cached->solver);
    }
    work->solver_count = kept;
}

/* Look it up again after a callback, which may have asked for other times. */
static hexp_moment *moment_at(hexp_workspace *work, double t) {
    int found = 0;
    while (found < HEXP_MOMENTS && !(work->in_run && work->moments[found].t == t))
        found++;
    if (found == HEXP_MOMENTS) {
        found = (work->latest_moment + 1) % HEXP_MOMENTS;
        forget(&work->moments[found]);
        work->moments[found].t = t;
    }
    work->latest_moment = found;
    return &work->moments[found];
}

hexp_status hexp_workspace_boundary(hexp_workspace *work, double t, double *boundary) {
    const hexp_faces *faces = &work->system->faces;
    const double *known = moment_at(work, t)->boundary;
    if (known) {
        memcpy(boundary, known, faces->slots * sizeof *known);
        return HEXP_OK;
    }
    HEXP_TRY(hexp_faces_evaluate(faces, t, boundary));
    hexp_moment *moment = moment_at(work, t);
    if (work->in_run && !moment->boundary)
        HEXP_ALLOCATED(moment->boundary =
                           hexp_copy(NULL, boundary, faces->slots, sizeof *boundary));
    return HEXP_OK;
}

hexp_status hexp_workspace_source(hexp_workspace *work, double t, hexp_field **source) {
    const hexp_system *system = work->system;
    HEXP_SCOPED hexp_field *field = hexp_retain(moment_at(work, t)->source);
    if (!field) {
        HEXP_TRY(hexp_data_evaluate(system->source, system->coordinates, t, "'source'", &field));
        HEXP_TRY(hexp_layout_require_finite(&system->layout, field, "'source'"));
        hexp_moment *moment = moment_at(work, t);
        if (work->in_run && !moment->source)
            moment->source = hexp_retain(field);
    }
    *source = hexp_retain(field);
    return HEXP_OK;
}
