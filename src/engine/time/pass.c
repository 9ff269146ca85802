#include "engine/time/pass.h"

#include "engine/base/parallel.h"
#include "engine/base/status.h"

/* Each thread has a share of consecutive blocks. */
typedef struct shared_pass {
    const hexp_workspace *work;
    const hexp_pass *pass;
    size_t shares;
} shared_pass;

static size_t first_block(const shared_pass *job, size_t share) {
    return job->work->system->layout.blocks * share / job->shares;
}

static void make_right_side(const shared_pass *job, const hexp_thread_space *space, size_t block,
                            double *rows) {
    const hexp_system *system = job->work->system;
    const hexp_pass *pass = job->pass;
    const size_t size = system->layout.block_size;
    if (pass->application) {
        const double *const soon[] = {
            pass->solver ? pass->solver->block_factors(pass->solver, block)->values : NULL,
            pass->solver && system->layout.count[2] > 1 ? pass->x + block * size : NULL};
        hexp_apply_block(system, pass->application, block, soon, space->slabs, rows);
    }
    if (pass->extra)
        system->kernels->add_sum(rows, pass->extra, block * size, size);
    for (int part = pass->coupled.first; pass->data && part <= pass->coupled.last; part++)
        hexp_coupling_add(&system->coupling[part], block, pass->data, rows);
}

static void solve_block(const shared_pass *job, const hexp_thread_space *space, size_t block,
                        double *rows) {
    const hexp_system *system = job->work->system;
    const hexp_layout *layout = &system->layout;
    const hexp_pass *pass = job->pass;
    double *out = pass->x + block * layout->block_size;
    system->kernels->solve_along(pass->solver->block_factors(pass->solver, block), rows, out,
                                 layout->stride[1], layout->padded[0], space->transposed);
    if (pass->finish)
        system->kernels->add_sum(out, pass->finish, block * layout->block_size, layout->block_size);
}

static void run_in_x(const void *context, size_t share) {
    const shared_pass *job = context;
    const hexp_thread_space *space = &job->work->thread_spaces[share];
    for (size_t block = first_block(job, share); block < first_block(job, share + 1); block++) {
        double *rows = job->pass->x + block * job->work->system->layout.block_size;
        make_right_side(job, space, block, rows);
        if (job->pass->solver)
            solve_block(job, space, block, rows);
    }
}

/* Where the right-hand side of a share's block waits: the first has a place of its own. */
static double *waiting(const hexp_thread_space *space, size_t index) {
    return space->rows[index == 0 ? 0 : 2 - index % 2];
}

/* The differences read the neighbouring blocks, so a block of x is written only when both have been
 * made: one block late, and at the ends of a share only when all threads have come that far. */
static void run_delayed(const void *context, size_t share) {
    const shared_pass *job = context;
    const hexp_thread_space *space = &job->work->thread_spaces[share];
    const size_t first = first_block(job, share), count = first_block(job, share + 1) - first;
    for (size_t index = 0; index < count; index++) {
        make_right_side(job, space, first + index, waiting(space, index));
        if (index > 1)
            solve_block(job, space, first + index - 1, waiting(space, index - 1));
    }
}

static void solve_ends(const void *context, size_t share) {
    const shared_pass *job = context;
    const hexp_thread_space *space = &job->work->thread_spaces[share];
    const size_t first = first_block(job, share), last = first_block(job, share + 1) - 1;
    if (last > first)
        solve_block(job, space, last, waiting(space, last - first));
    solve_block(job, space, first, waiting(space, 0));
}

hexp_status hexp_pass_run(hexp_workspace *work, const hexp_pass *pass) {
    int threads = 1;
    HEXP_TRY(hexp_workspace_threads(work, &threads));
    const shared_pass job = {.work = work, .pass = pass, .shares = (size_t)threads};
    const bool delayed = pass->application && pass->solver;
    hexp_parallel(threads, job.shares, delayed ? run_delayed : run_in_x, &job);
    if (delayed)
        hexp_parallel(threads, job.shares, solve_ends, &job);
    return HEXP_OK;
}
