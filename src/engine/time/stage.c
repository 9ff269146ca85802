/* With F_j = A_j u + B_j g and w = sum c_l u_l, the increments d_j = v_j - w of a stage satisfy
 *
 *     d_0 = sum (a_l - c_l) u_l + dt F_0(sum bhat_l u_l) + dt (F_1 + ... + F_s)(sum bcheck_l u_l),
 *     (I - theta dt A_j) d_j = d_{j-1} + theta dt B_j (g(t_n) - sum c_l g(t_l)).
 *
 * So a stage is one pass of differences over the mixed levels and s solves, and stores no F_j. */
#include "engine/time/stage.h"

#include "engine/base/parallel.h"
#include "engine/base/status.h"

#include <string.h>

_Static_assert(2 * HEXP_MAX_K + 1 <= HEXP_MAX_SUMMANDS,
               "a stage adds levels, forcings and a multiplier");

/* What is done to each block while it is in the cache, in this order. Any of it may be missing. */
typedef struct block_pass {
    const hexp_workspace *work;
    double *x;
    const hexp_application *application; /* sets the block; if NULL, it starts as it is in x */
    const hexp_sum *extra;
    hexp_parts coupled; /* their B, times data, is added */
    const double *data;
    const hexp_solver *solver;
    const hexp_sum *finish;
} block_pass;

static void run_block(const void *context, size_t block, int thread) {
    const block_pass *pass = context;
    const hexp_system *system = pass->work->system;
    const hexp_thread_space *space = &pass->work->thread_spaces[thread];
    const size_t size = system->layout.block_size, offset = block * size;
    /* The right-hand side is made in scratch space, so that x is written once. */
    double *out = pass->x + offset, *rows = pass->application && pass->solver ? space->rows : out;
    const hexp_factors *factors =
        pass->solver ? pass->solver->block_factors(pass->solver, block) : NULL;
    const double *const soon[] = {factors ? out : NULL, factors ? factors->values : NULL};
    if (pass->application)
        hexp_apply_block(system, pass->application, block, soon, space->slabs, rows);
    if (pass->extra)
        system->kernels->add_sum(rows, pass->extra, offset, size);
    for (int part = pass->coupled.first; pass->data && part <= pass->coupled.last; part++)
        hexp_coupling_add(&system->coupling[part], block, pass->data, rows);
    if (factors)
        system->kernels->solve_along(factors, rows, out, system->layout.stride[1],
                                     system->layout.padded[0], space->transposed);
    if (pass->finish)
        system->kernels->add_sum(out, pass->finish, offset, size);
}

static hexp_status run_blocks(hexp_workspace *work, const block_pass *pass) {
    int threads = 1;
    HEXP_TRY(hexp_workspace_threads(work, &threads));
    hexp_parallel(threads, work->system->layout.blocks, run_block, pass);
    return HEXP_OK;
}

/* Completes a pass that makes the right-hand side for its coupled parts, and solves. */
static hexp_status pass_and_solve(hexp_workspace *work, block_pass pass, double c,
                                  const hexp_sum *finish) {
    const hexp_solver *solver = NULL;
    HEXP_TRY(hexp_workspace_solver(work, pass.coupled, c, &solver));
    work->solves++;
    if (solver->block_factors) {
        pass.solver = solver;
        pass.finish = finish;
    }
    HEXP_TRY(run_blocks(work, &pass));
    return solver->solve ? solver->solve(solver, pass.x, finish) : HEXP_OK;
}

hexp_status hexp_stage_correct(hexp_workspace *work, hexp_parts parts, double c, const double *data,
                               double *x, const hexp_sum *finish) {
    block_pass pass = {.work = work, .coupled = parts, .data = data};
    pass.x = x;
    return pass_and_solve(work, pass, c, finish);
}

hexp_status hexp_stage_apply(hexp_workspace *work, int part, const double *u,
                             const double *boundary, const hexp_sum *extra, double *out) {
    const hexp_application application = {
        .parts = {part, part},
        .mixture = {.count = 1, .array = &u, .weight = {(const double[]){1}}},
        .boundary = {boundary, boundary}};
    block_pass pass = {.work = work, .application = &application, .extra = extra};
    pass.x = out;
    return run_blocks(work, &pass);
}

static void weigh_boundaries(const hexp_workspace *work, const hexp_stage *stage, double dt,
                             hexp_level *const *levels, const hexp_level *next) {
    const size_t slots = work->system->faces.slots;
    double *restrict for_explicit = memset(work->weighted_boundary[0], 0, slots * sizeof(double));
    double *restrict for_implicit = memset(work->weighted_boundary[1], 0, slots * sizeof(double));
    double *restrict change =
        memcpy(work->weighted_boundary[2], next->boundary, slots * sizeof(double));
    for (int l = 0; l < stage->levels; l++) {
        const double *g = levels[l]->boundary;
        const double bhat = dt * stage->bhat[l], bcheck = dt * stage->bcheck[l], c = stage->c[l];
        for (size_t i = 0; i < slots; i++) {
            for_explicit[i] += bhat * g[i];
            for_implicit[i] += bcheck * g[i];
            change[i] -= c * g[i];
        }
    }
    const double scale = stage->theta * dt;
    for (size_t i = 0; i < slots; i++)
        change[i] *= scale;
}

hexp_status hexp_stage_run(hexp_workspace *work, const hexp_stage *stage, double dt,
                           hexp_level *const *levels, hexp_level *next) {
    const hexp_system *system = work->system;
    const double *arrays[HEXP_MAX_K];
    double weight[2][HEXP_MAX_K], explicit_weight = 0;
    hexp_sum extra, finish;
    extra.count = finish.count = 0;
    bool one_sum = true;
    for (int l = 0; l < stage->levels; l++) {
        arrays[l] = levels[l]->u;
        weight[0][l] = dt * stage->bhat[l];
        weight[1][l] = dt * stage->bcheck[l];
        one_sum = one_sum && weight[0][l] == weight[1][l];
        explicit_weight += weight[0][l];
        hexp_sum_include(&extra, arrays[l], stage->a[l] - stage->c[l]);
        hexp_sum_include(&finish, arrays[l], stage->c[l]);
        HEXP_TRY(hexp_level_add_forcing(work, levels[l], weight[0][l], &extra));
    }
    hexp_sum_include(&extra, work->multiplier, explicit_weight);
    /* No callback runs from here on, so nothing else can touch the work space. */
    weigh_boundaries(work, stage, dt, levels, next);
    const bool has_explicit = system->part[0].count > 0;
    const hexp_application application = {
        .parts = {0, system->parts},
        .mixture = {.count = stage->levels,
                    .array = arrays,
                    .weight = {weight[!has_explicit], has_explicit && !one_sum ? weight[1] : NULL}},
        .boundary = {work->weighted_boundary[0], work->weighted_boundary[1]}};
    block_pass pass = {.work = work,
                       .x = next->u,
                       .application = &application,
                       .extra = &extra,
                       .data = work->weighted_boundary[2]};
    for (int part = 1; part <= system->parts; part++) {
        pass.coupled = (hexp_parts){part, part};
        HEXP_TRY(
            pass_and_solve(work, pass, stage->theta * dt, part == system->parts ? &finish : NULL));
        pass.application = NULL;
        pass.extra = NULL;
    }
    return HEXP_OK;
}
