#include "engine/run/allowance.h"

#include "engine/base/parallel.h"
#include "engine/base/status.h"

#include <float.h>
#include <math.h>

/* The factor by which rounding may make a run miss its tolerance, before that is refused. */
static const double SHORTFALL = 30;

/* A step's share is e^(STEEPNESS / p). That is a little steeper than e^(1/p), since at a loose
 * tolerance the first steps are shorter than need be. */
static const double STEEPNESS = 1.2;

/* A measurement is cut into a piece for each thread, up to this many. */
enum { MOST_PIECES = 64 };

hexp_status hexp_allowance_between(const hexp_accuracy *accuracy, const hexp_level *from,
                                   const hexp_level *to, double leniency, double most_share,
                                   hexp_allowance *allowance) {
    const hexp_tolerance tolerance = accuracy->tolerance;
    const double p = accuracy->order;
    /* A step is allowed about e^(1 + 1/p) of the solution's size, which must not be lost in the
     * noise. */
    const double finest = pow(accuracy->noise, p / (p + 1)) / SHORTFALL;
    const double advised =
        1.05 * finest; /* still enough when the message has cut it to two digits */
    for (int i = 0; i < from->components; i++) {
        const double size_before = hexp_level_component_size(from, i);
        if (tolerance.absolute + tolerance.relative * size_before < finest * size_before)
            return HEXP_FAIL(HEXP_TOLERANCE,
                             "rounding cannot meet this 'tolerance': at t = %g the solution%s has "
                             "the size %g, and a scheme of order %d needs a relative tolerance of "
                             "at least %.2g",
                             from->t, from->moment->system->domain[i]->whose, size_before,
                             accuracy->order, advised);
        const double size = fmax(fmax(size_before, hexp_level_component_size(to, i)), DBL_MIN);
        const double share =
            fmin(leniency * pow(tolerance.relative + tolerance.absolute / size, STEEPNESS / p),
                 most_share);
        allowance->share[i] = share;
        allowance->for_step[i] = (hexp_tolerance){.relative = share * tolerance.relative,
                                                  .absolute = share * tolerance.absolute +
                                                              accuracy->noise * size + DBL_MIN};
    }
    return HEXP_OK;
}

typedef struct measurement {
    const hexp_domain *domain;
    const hexp_sum *sum;
    const double *u; /* the solution, for the relative tolerance */
    hexp_tolerance allowed;
    size_t pieces;
    double *largest; /* of each piece */
} measurement;

static void measure_piece(const void *context, size_t piece) {
    const measurement *job = context;
    const hexp_layout *layout = &job->domain->layout;
    const size_t first = layout->blocks * piece / job->pieces * layout->block_size;
    const size_t end = layout->blocks * (piece + 1) / job->pieces * layout->block_size;
    job->largest[piece] = job->domain->kernels->largest_ratio(
        job->sum, job->u, job->allowed.absolute, job->allowed.relative, first, end);
}

double hexp_allowance_measure(const hexp_allowance *allowance, const hexp_level *level,
                              int component, const hexp_sum *sum) {
    const hexp_domain *domain = level->moment->system->domain[component];
    const int threads = hexp_threads_for(domain->layout.size);
    double of_piece[MOST_PIECES], largest = 0;
    const measurement job = {.domain = domain,
                             .sum = sum,
                             .u = level->u[component]->values,
                             .allowed = allowance->for_step[component],
                             .pieces = threads < MOST_PIECES ? (size_t)threads : MOST_PIECES,
                             .largest = of_piece};
    hexp_parallel(threads, job.pieces, measure_piece, &job);
    for (size_t piece = 0; piece < job.pieces; piece++)
        largest = hexp_worse(largest, of_piece[piece]);
    return largest;
}
