/* With F_j = A_j u + B_j g and w = sum c_l u_l, the increments d_j = v_j - w of a stage satisfy
 *
 *     d_0 = sum (a_l - c_l) u_l + dt F_0(sum bhat_l u_l) + dt (F_1 + ... + F_s)(sum bcheck_l u_l),
 *     (I - theta dt A_j) d_j = d_{j-1} + theta dt B_j (g(t_n) - sum c_l g(t_l)).
 *
 * So a stage is one pass of differences over the mixed levels and s solves, and stores no F_j. */
#include "engine/time/stage.h"

#include "engine/base/status.h"
#include "engine/time/pass.h"

#include <string.h>

_Static_assert(2 * HEXP_MAX_K + 1 <= HEXP_MAX_SUMMANDS,
               "a stage adds levels, forcings and a multiplier");

/* Completes a pass that makes the right-hand side for its coupled parts, and solves. */
static hexp_status pass_and_solve(hexp_workspace *work, hexp_pass pass, const hexp_solver *solver,
                                  const hexp_sum *finish) {
    if (solver->block_factors) {
        pass.solver = solver;
        pass.finish = finish;
    }
    HEXP_TRY(hexp_pass_run(work, &pass));
    work->solves++;
    return solver->solve ? solver->solve(solver, pass.x, finish) : HEXP_OK;
}

hexp_status hexp_stage_correct(hexp_workspace *work, hexp_parts parts, double c, const double *data,
                               double *x, const hexp_sum *finish) {
    hexp_pass pass = {.coupled = parts, .data = data};
    pass.x = x;
    const hexp_solver *solver = NULL;
    HEXP_TRY(hexp_workspace_solver(work, parts, c, &solver));
    return pass_and_solve(work, pass, solver, finish);
}

hexp_status hexp_stage_apply(hexp_workspace *work, int part, const double *u,
                             const double *boundary, const hexp_sum *extra, double *out) {
    const hexp_application application = {
        .parts = {part, part},
        .mixture = {.count = 1, .array = &u, .weight = {(const double[]){1}}},
        .boundary = {boundary, boundary}};
    hexp_pass pass = {.application = &application, .extra = extra};
    pass.x = out;
    return hexp_pass_run(work, &pass);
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

/* The result goes where the last level was, if that is not needed for the finish: a step then keeps
 * one array fewer in the cache. All that can fail is done before. */
static hexp_status run_parts(hexp_workspace *work, const hexp_stage *stage, double dt,
                             hexp_pass pass, const hexp_sum *finish, hexp_level *const *levels,
                             hexp_level *next) {
    const int parts = work->system->parts, last = stage->levels - 1;
    const hexp_solver *solvers[HEXP_MAX_PARTS] = {NULL};
    int threads = 1, part = 1;
    do
        HEXP_TRY(hexp_workspace_solver(work, (hexp_parts){part, part}, stage->theta * dt,
                                       &solvers[part - 1]));
    while (++part <= parts);
    HEXP_TRY(hexp_workspace_threads(work, &threads));
    if (last > 0 && stage->c[last] == 0 && hexp_pass_can_overwrite(work->system, solvers[0]))
        hexp_level_swap_unknowns(levels[last], next);
    pass.x = next->u;
    for (part = 1; part <= parts; part++) {
        pass.coupled = (hexp_parts){part, part};
        HEXP_TRY(pass_and_solve(work, pass, solvers[part - 1], part == parts ? finish : NULL));
        pass.application = NULL;
        pass.extra = NULL;
    }
    return HEXP_OK;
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
    const hexp_pass pass = {
        .application = &application, .extra = &extra, .data = work->weighted_boundary[2]};
    return run_parts(work, stage, dt, pass, &finish, levels, next);
}
