/* Threads share the strips in one of two ways. Mostly each solves whole strips. A single wide sheet
 * is solved in a relay instead: each thread takes the same leg, or run of steps, of every strip.
 * It so keeps to the rows that it has just made, which are in its cache. */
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
    size_t per_sheet; /* the strips in a sheet */
    size_t legs;      /* of a relay: one for each thread */
    size_t round;     /* of a relay: the one under way */
} strips;

/* If all lines of a sheet share their factors, it may be cut anywhere. Else a strip is a group. */
static bool shares_factors(const hexp_groups *groups) {
    return groups->lanes == 1;
}

/* The first line of a strip, which is also where the one before it ends. */
static size_t first_line(const strips *job, size_t index) {
    const size_t width = job->lines->layout->padded[0];
    if (shares_factors(job->groups))
        return hexp_share_start(width / HEXP_LANES, index, job->per_sheet) * HEXP_LANES;
    return hexp_smaller(index * job->groups->lanes, width);
}

static hexp_strip strip_at(const strips *job, size_t index, size_t sheet) {
    const hexp_layout *layout = job->lines->layout;
    const size_t first = first_line(job, index);
    return (hexp_strip){.x = job->x,
                        .offset = first + sheet * layout->stride[job->lines->other[1]],
                        .stride = layout->stride[job->lines->axis],
                        .width = first_line(job, index + 1) - first,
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

/* Takes one leg of one sweep, on the strip that started `delay` rounds ago, if there is one. */
static void sweep_leg(const strips *job, size_t leg, int sweep, size_t delay) {
    if (job->round < delay || job->round - delay >= job->per_sheet)
        return;
    const size_t index = job->round - delay;
    const hexp_factors *factors = hexp_group_at(job->groups, index, 0);
    hexp_strip strip = strip_at(job, index, 0);
    strip.first = hexp_share_start(factors->steps, leg, job->legs);
    strip.end = hexp_share_start(factors->steps, leg + 1, job->legs);
    if (sweep == HEXP_FORWARD_SWEEP)
        job->kernels->sweep_forward(factors, &strip);
    else
        job->kernels->sweep_backward(factors, &strip, job->finish);
}

/* In each round a new strip starts, and the others move on by one leg: forward to the last, and
 * then back to the first. This many rounds after its start, a strip is back there. */
static size_t round_trip(const strips *job) {
    return 2 * (job->legs - 1);
}

static void run_leg(const void *context, size_t leg) {
    const strips *job = context;
    sweep_leg(job, leg, HEXP_FORWARD_SWEEP, leg);
    sweep_leg(job, leg, HEXP_BACKWARD_SWEEP, round_trip(job) - leg);
}

void hexp_solve_strips(const hexp_lines *lines, const hexp_groups *groups, double *x,
                       const hexp_sum *finish) {
    const hexp_layout *layout = lines->layout;
    const int threads = hexp_threads_for(layout->size);
    const size_t width = layout->padded[0], sheets = layout->count[lines->other[1]];
    const bool shared = shares_factors(groups);
    strips job = {.kernels = lines->linear->domain->kernels,
                  .lines = lines,
                  .groups = groups,
                  .finish = finish,
                  .legs = (size_t)threads,
                  .per_sheet = shared ? hexp_divide_up(width, WIDEST_STRIP) : groups->count[0]};
    job.x = x;
    const size_t for_relay = STRIPS_PER_THREAD * (size_t)threads;
    const bool is_large = lines->length >= for_relay && width >= for_relay * NARROWEST_STRIP;
    if (threads > 1 && sheets == 1 && !lines->order && is_large) {
        if (shared && job.per_sheet < for_relay)
            job.per_sheet = for_relay;
        for (; job.round < job.per_sheet + round_trip(&job); job.round++)
            hexp_parallel(threads, job.legs, run_leg, &job);
        return;
    }
    if (shared && sheets < (size_t)threads) /* each thread is to get equally many */
        job.per_sheet = hexp_round_up(job.per_sheet, (size_t)threads);
    hexp_parallel(threads, sheets * job.per_sheet, solve_whole, &job);
}
