/* Sharing the nodes out. A node may be an unknown of one component and a Dirichlet node of another,
 * so the grid is cut into boxes on each of which the same components are unknown. */
#include "engine/time/newton.h"

#include "engine/base/memory.h"
#include "engine/base/parallel.h"
#include "engine/time/failure.h"
#include "engine/time/newton_chunk.h"

#include <stdio.h>

/* A reaction takes longer than a plain pass, so in choosing the number of threads, a node counts as
 * this many values. */
enum { VALUES_PER_NODE = 4 };

/* One thread's run of consecutive chunks. */
typedef struct share {
    hexp_newton_space *space;
    int iterations; /* the most that a chunk took */
    bool failed;
    size_t node[HEXP_MAX_AXES]; /* at which it failed */
} share;

/* Which of the functions of newton_chunk.h a chunk is given to. */
typedef enum treatment { ONE_STEP, PLAIN, CAREFUL } treatment;

typedef struct box_job {
    hexp_newton_box box;
    treatment how;
    double size;     /* of the solution, for the careful method */
    bool *unsettled; /* of each chunk: the plain method has left it to the careful one */
    size_t share_count;
    share *shares;
} box_job;

static void run_share(const void *context, size_t index) {
    const box_job *job = context;
    share *own = &job->shares[index];
    const hexp_chunks *chunks = &job->box.chunks;
    const size_t end = chunks->count * (index + 1) / job->share_count;
    for (size_t at = chunks->count * index / job->share_count; at < end && !own->failed; at++) {
        const hexp_chunk chunk = hexp_chunk_at(chunks, at);
        int iterations = 0;
        if (job->how == ONE_STEP)
            hexp_newton_chunk_step(own->space, &chunk);
        else if (job->how == PLAIN)
            job->unsettled[at] = !hexp_newton_chunk_plain(own->space, &chunk, &iterations);
        else if (job->unsettled[at])
            own->failed =
                !hexp_newton_chunk_careful(own->space, &chunk, job->size, &iterations, own->node);
        own->iterations = iterations > own->iterations ? iterations : own->iterations;
    }
}

/* Of all shares and boxes together. */
typedef struct outcome {
    int iterations;
    bool failed;
    char place[220]; /* the first node that failed, in words */
} outcome;

/* Gives the unsettled chunks to the careful method, and adds what the shares found to
 * the result. */
static void settle_the_rest(box_job *job, const hexp_level *start, outcome *result) {
    bool any = false;
    for (size_t at = 0; at < job->box.chunks.count; at++)
        any |= job->unsettled[at];
    if (any) {
        job->how = CAREFUL;
        job->size = hexp_level_size(start);
        hexp_parallel((int)job->share_count, job->share_count, run_share, job);
    }
    for (size_t m = 0; m < job->share_count; m++) {
        const share *own = &job->shares[m];
        result->iterations =
            own->iterations > result->iterations ? own->iterations : result->iterations;
        if (own->failed && !result->failed)
            hexp_grid_describe_node(start->moment->system->grid, own->node, result->place,
                                    sizeof result->place);
        result->failed |= own->failed;
    }
}

static hexp_status run_box(const hexp_newton_equations *equations, const hexp_box *nodes,
                           treatment how, outcome *result) {
    const int threads =
        hexp_threads_for(VALUES_PER_NODE * nodes->count[0] * nodes->count[1] * nodes->count[2]);
    HEXP_SCOPED share *shares = hexp_new(NULL, (size_t)threads, sizeof *shares);
    HEXP_ALLOCATED(shares);
    box_job job = {.how = how, .share_count = (size_t)threads, .shares = shares};
    HEXP_TRY(hexp_newton_box_init(shares, equations, nodes, &job.box));
    if (job.box.size == 0)
        return HEXP_OK;
    HEXP_ALLOCATED(job.unsettled = hexp_new(shares, job.box.chunks.count, sizeof(bool)));
    for (int m = 0; m < threads; m++)
        HEXP_TRY(hexp_newton_space_new(shares, &job.box, &shares[m].space));
    hexp_parallel(threads, job.share_count, run_share, &job);
    settle_the_rest(&job, equations->start, result);
    return HEXP_OK;
}

/* The two ends of an axis, and the places next to each. */
enum { MOST_CUTS = 4 };

/* Sets the nodes at which the boxes along an axis begin, and that at which the last ends. Gives the
 * number of boxes. */
static size_t find_cuts(const hexp_system *system, int axis, size_t cuts[MOST_CUTS]) {
    const size_t nodes = system->grid->count[axis];
    bool low_is_fixed = false, high_is_fixed = false;
    for (int i = 0; i < system->components; i++) {
        low_is_fixed |= system->domain[i]->layout.ends[axis][0] == HEXP_DIRICHLET;
        high_is_fixed |= system->domain[i]->layout.ends[axis][1] == HEXP_DIRICHLET;
    }
    size_t count = 0;
    cuts[0] = 0;
    if (low_is_fixed)
        cuts[++count] = 1;
    if (high_is_fixed)
        cuts[++count] = nodes - 1;
    cuts[++count] = nodes;
    return count;
}

static hexp_status run_boxes(const hexp_system *system, const hexp_newton_equations *equations,
                             treatment how, outcome *result) {
    size_t cuts[HEXP_MAX_AXES][MOST_CUTS], count[HEXP_MAX_AXES], index[HEXP_MAX_AXES] = {0};
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        count[a] = find_cuts(system, a, cuts[a]);
    do {
        hexp_box nodes;
        for (int a = 0; a < HEXP_MAX_AXES; a++) {
            nodes.first[a] = cuts[a][index[a]];
            nodes.count[a] = cuts[a][index[a] + 1] - nodes.first[a];
        }
        HEXP_TRY(run_box(equations, &nodes, how, result));
    } while (!result->failed && hexp_next_node(index, NULL, count));
    return HEXP_OK;
}

hexp_status hexp_newton_solve(hexp_work *work, int j, const hexp_reaction *reaction, double c,
                              const hexp_level *start, hexp_level *level) {
    outcome result = {.iterations = 0};
    HEXP_TRY(run_boxes(work->system, &(hexp_newton_equations){reaction, c, start, level}, PLAIN,
                       &result));
    work->counts.iterations += (size_t)result.iterations;
    if (!result.failed)
        return HEXP_OK;
    char detail[240];
    (void)snprintf(detail, sizeof detail, ", %s", result.place);
    return hexp_fail_to_converge((hexp_parts){j, j}, c, level->t, detail);
}

hexp_status hexp_newton_step(const hexp_work *work, const hexp_reaction *reaction, double c,
                             const hexp_level *start, hexp_level *level) {
    outcome result = {.iterations = 0};
    return run_boxes(work->system, &(hexp_newton_equations){reaction, c, start, level}, ONE_STEP,
                     &result);
}
