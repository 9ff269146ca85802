#include "engine/solve/strips.h"

#include "engine/base/integers.h"
#include "engine/base/parallel.h"

enum {
    WIDEST_STRIP = 400,   /* the few rows that a step reads must fit in the L1 cache */
    NARROWEST_STRIP = 96, /* below this, the processor no longer streams a row */
    STRIPS_PER_THREAD = 3 /* that a relay needs, to keep its threads busy */
};

typedef struct strips {
    const hexp_kernels *kernels;
    const hexp_lines *lines;
    const hexp_groups *groups;
    double *x;
    const hexp_sum *finish;
    size_t per_sheet;
    size_t legs, round; /* of a relay */
} strips;

static hexp_strip strip_at(const strips *job, size_t index, size_t sheet) {
    const hexp_layout *layout = job->lines->layout;
    const size_t lanes = job->groups->lanes, vectors = layout->padded[0] / HEXP_LANES;
    const size_t first = lanes > 1 ? index * lanes : index * vectors / job->per_sheet * HEXP_LANES;
    const size_t end =
        lanes > 1 ? first + lanes : (index + 1) * vectors / job->per_sheet * HEXP_LANES;
    return (hexp_strip){.x = job->x,
                        .offset = first + sheet * layout->stride[job->lines->other[1]],
                        .stride = layout->stride[job->lines->axis],
                        .width = (end < layout->padded[0] ? end : layout->padded[0]) - first,
                        .end = job->lines->length};
}

static void solve_whole(const void *context, size_t piece) {
    const strips *job = context;
    const size_t index = piece % job->per_sheet, sheet = piece / job->per_sheet;
    const hexp_factors *factors = hexp_group_at(job->groups, index, sheet);
    const hexp_strip strip = strip_at(job, index, sheet);
    job->kernels->sweep_forward(factors, &strip);
    job->kernels->sweep_backward(factors, &strip, job->finish);
}

/* In a relay each thread keeps the rows that it has just made, and so its cache. A strip moves on
 * by one leg a round: down through the threads, and back up. */
static void run_leg(const void *context, size_t leg) {
    const strips *job = context;
    const size_t delays[] = {leg, 2 * (job->legs - 1) - leg};
    for (int backward = 0; backward < 2; backward++) {
        const size_t index = job->round - delays[backward];
        if (job->round < delays[backward] || index >= job->per_sheet)
            continue;
        const hexp_factors *factors = hexp_group_at(job->groups, index, 0);
        hexp_strip strip = strip_at(job, index, 0);
        strip.first = leg * factors->steps / job->legs;
        strip.end = (leg + 1) * factors->steps / job->legs;
        if (backward)
            job->kernels->sweep_backward(factors, &strip, job->finish);
        else
            job->kernels->sweep_forward(factors, &strip);
    }
}

void hexp_solve_strips(const hexp_lines *lines, const hexp_groups *groups, double *x,
                       const hexp_sum *finish) {
    const hexp_layout *layout = lines->layout;
    const int threads = hexp_threads_for(layout->size);
    const size_t width = layout->padded[0], sheets = layout->count[lines->other[1]];
    const size_t for_relay = STRIPS_PER_THREAD * (size_t)threads;
    const bool shared = groups->lanes == 1;
    strips job = {.kernels = lines->linear->domain->kernels,
                  .lines = lines,
                  .groups = groups,
                  .finish = finish,
                  .legs = (size_t)threads,
                  .per_sheet = shared ? hexp_divide_up(width, WIDEST_STRIP) : groups->count[0]};
    job.x = x;
    if (threads > 1 && sheets == 1 && !lines->order && lines->length >= for_relay &&
        width >= for_relay * NARROWEST_STRIP) {
        if (job.per_sheet < for_relay && shared)
            job.per_sheet = for_relay;
        for (; job.round < job.per_sheet + 2 * (job.legs - 1); job.round++)
            hexp_parallel(threads, job.legs, run_leg, &job);
        return;
    }
    if (shared && sheets < job.legs)
        job.per_sheet = hexp_divide_up(job.per_sheet, job.legs) * job.legs;
    hexp_parallel(threads, sheets * job.per_sheet, solve_whole, &job);
}
