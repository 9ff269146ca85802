#include "engine/time/pass.h"

#include "engine/base/parallel.h"
#include "engine/base/status.h"

/* Each thread has a share of consecutive blocks. */
typedef struct shared_pass {
    const hexp_scratch *scratch;
    const hexp_layout *layout;
    const hexp_pass *pass;
    double *x;
    bool solves_blocks; /* the solver's lines are the rows */
    size_t shares;
} shared_pass;

static size_t first_block(const shared_pass *job, size_t share) {
    return job->layout->blocks * share / job->shares;
}

static void make_right_side(const shared_pass *job, const hexp_thread_space *space, size_t block,
                            double *rows) {
    const hexp_domain *domain = job->scratch->domain;
    const hexp_pass *pass = job->pass;
    const size_t size = job->layout->block_size;
    if (pass->application) {
        const double *soon[2] = {NULL};
        if (job->solves_blocks) {
            soon[0] = pass->solver->block_factors(pass->solver, block)->values;
            soon[1] = job->layout->count[2] > 1 ? job->x + block * size : NULL;
        }
        hexp_apply_block(domain, pass->application, block, soon, space->slabs, rows);
    }
    if (pass->extra)
        domain->kernels->add_sum(rows, pass->extra, block * size, size);
    if (pass->data)
        hexp_coupling_add(&pass->solver->linear->coupling, block, pass->data, rows);
}

static void solve_block(const shared_pass *job, const hexp_thread_space *space, size_t block,
                        double *rows) {
    const hexp_kernels *kernels = job->scratch->domain->kernels;
    const hexp_layout *layout = job->layout;
    const hexp_pass *pass = job->pass;
    double *out = job->x + block * layout->block_size;
    kernels->solve_along(pass->solver->block_factors(pass->solver, block), rows, out,
                         layout->stride[1], layout->padded[0], space->transposed);
    if (pass->finish)
        kernels->add_sum(out, pass->finish, block * layout->block_size, layout->block_size);
}

/* Builds each right-hand side in x itself. */
static void run_in_x(const void *context, size_t share) {
    const shared_pass *job = context;
    const hexp_thread_space *space = &job->scratch->spaces[share];
    for (size_t block = first_block(job, share); block < first_block(job, share + 1); block++) {
        double *rows = job->x + block * job->layout->block_size;
        make_right_side(job, space, block, rows);
        if (job->solves_blocks)
            solve_block(job, space, block, rows);
    }
}

/* Gives the buffer in which the right-hand side of a share's block waits for its solve. The index
 * counts from the share's first block. */
static double *waiting(const hexp_thread_space *space, size_t index) {
    return index == 0 ? space->first_block : space->later_blocks[index % 2];
}

/* x may be an array that the differences read, and they read the neighbouring blocks too. So a
 * block of x is written only when the right-hand sides of both neighbours have been made: one block
 * late, and at the ends of a share only after all threads have finished this (solve_ends). */
static void run_delayed(const void *context, size_t share) {
    const shared_pass *job = context;
    const hexp_thread_space *space = &job->scratch->spaces[share];
    const size_t first = first_block(job, share), count = first_block(job, share + 1) - first;
    for (size_t index = 0; index < count; index++) {
        make_right_side(job, space, first + index, waiting(space, index));
        if (index > 1)
            solve_block(job, space, first + index - 1, waiting(space, index - 1));
    }
}

static void solve_ends(const void *context, size_t share) {
    const shared_pass *job = context;
    const hexp_thread_space *space = &job->scratch->spaces[share];
    const size_t first = first_block(job, share), last = first_block(job, share + 1) - 1;
    if (last > first)
        solve_block(job, space, last, waiting(space, last - first));
    solve_block(job, space, first, waiting(space, 0));
}

hexp_status hexp_pass_run(hexp_scratch *scratch, const hexp_pass *pass, double *x) {
    HEXP_TRY(hexp_scratch_reserve(scratch, hexp_application_products(pass->application)));
    const hexp_solver *solver = pass->solver;
    const shared_pass job = {.scratch = scratch,
                             .layout = &scratch->domain->layout,
                             .pass = pass,
                             .x = x,
                             .solves_blocks = solver && solver->block_factors,
                             .shares = (size_t)scratch->threads};
    const bool delayed = pass->application && job.solves_blocks;
    hexp_parallel(scratch->threads, job.shares, delayed ? run_delayed : run_in_x, &job);
    if (delayed)
        hexp_parallel(scratch->threads, job.shares, solve_ends, &job);
    return solver && solver->solve ? solver->solve(solver, x, pass->finish) : HEXP_OK;
}
