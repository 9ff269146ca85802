/* The improvement of improvement.h is repeated until nothing changes, with Anderson's acceleration
 * if it is slow. Should that fail, the solution is followed from the guess instead:
 *
 *     v = (1 - s) guess + s (r + c F(t, v)),    for s from 0 up to 1. */
#include "engine/time/iteration.h"

#include "engine/base/limits.h"
#include "engine/time/anderson.h"
#include "engine/time/failure.h"
#include "engine/time/improvement.h"
#include "engine/time/pass.h"
#include "engine/time/sum.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

/* Of one stage, in all. A front that enters an empty region needs one for each cell. */
enum { MOST_ITERATIONS = 2000 };

/* After so many iterations without a smaller change, an iteration is accepted if its change is
 * within NOISE; and after so many it is given up. */
enum { PATIENCE_IN_NOISE = 12, PATIENCE = 100 };

/* These three are changes of the iterate, relative to the solution's size. */
static const double CONVERGED = 1e-13;
static const double NOISE = 1e-9;      /* the most that rounding may cause in a very stiff stage */
static const double ON_THE_WAY = 1e-6; /* enough for s < 1 */

/* An iteration is slow if a change is more than this times the one before. */
static const double SLOW = 0.2;
/* No component counts as smaller than this share of the largest. */
static const double SMALLEST_SHARE = 1e-4;
/* Of s. The increment doubles after a success, and is quartered after a failure. */
static const double FIRST_INCREMENT = 0.25, LEAST_INCREMENT = 1e-9;

typedef struct iteration {
    hexp_equation equation;
    bool is_linear;    /* so one improvement is exact */
    bool is_newton;    /* M is the whole Jacobian, so acceleration would only do harm */
    int count;         /* of improvements so far */
    char trouble[256]; /* the message of the latest improvement that failed, or empty */
} iteration;

/* The largest relative change from v to its image, or NaN. Sets the size of each component. */
static double measure_change(const hexp_level *v, const hexp_level *image, double *size) {
    double largest = DBL_MIN, change = 0;
    for (int i = 0; i < v->components; i++) {
        size[i] = hexp_level_component_size(image, i);
        if (!isfinite(size[i]))
            return NAN;
        largest = fmax(largest, size[i]);
    }
    for (int i = 0; i < v->components; i++) {
        const hexp_domain *domain = v->moment->system->domain[i];
        size[i] = fmax(size[i], SMALLEST_SHARE * largest);
        const double distance =
            domain->kernels->distance(image->u[i]->values, v->u[i]->values, domain->layout.size);
        change = fmax(change, distance / size[i]);
    }
    return change;
}

/* An iterate may stray to where a coefficient is undefined or M is singular. That is no mistake in
 * the problem, unless it happens at the guess itself. */
static hexp_status try_improvement(iteration *job, hexp_level *v, hexp_factorised **matrix,
                                   hexp_level **image, bool *strayed) {
    HEXP_TRY(hexp_level_beside(v, NULL, image));
    HEXP_TRY(hexp_level_allocate(job->equation.work, *image));
    const hexp_status status = hexp_improve(&job->equation, v, matrix, *image);
    const bool is_at_guess = job->count == 0;
    job->count++;
    *strayed = !is_at_guess && (status == HEXP_INVALID || status == HEXP_SINGULAR);
    if (!*strayed)
        return status;
    (void)snprintf(job->trouble, sizeof job->trouble, " (at one of its iterates, %.200s)",
                   hexp_last_error());
    return HEXP_OK;
}

/* Sets *solution only if the iteration from `start` converges. */
static hexp_status converge(iteration *job, const hexp_level *start, double tolerance,
                            hexp_level **solution) {
    HEXP_SCOPED hexp_level *v = NULL;
    HEXP_SCOPED hexp_factorised *matrix = NULL;
    HEXP_SCOPED hexp_anderson *anderson = NULL;
    HEXP_TRY(hexp_level_beside(start, start->u, &v));
    double least = INFINITY, previous = INFINITY, size[HEXP_MAX_COMPONENTS];
    bool slow = false, strayed = false;
    for (int in_vain = 0; in_vain < PATIENCE && job->count < MOST_ITERATIONS;) {
        HEXP_SCOPED hexp_level *image = NULL;
        const bool is_stale = matrix != NULL;
        HEXP_TRY(try_improvement(job, v, &matrix, &image, &strayed));
        const double change = strayed ? NAN : measure_change(v, image, size);
        const bool gains = change <= SLOW * previous;
        slow = slow || !gains;
        if (slow || !hexp_factorised_is_costly(matrix)) {
            hexp_release(matrix);
            matrix = NULL;
        }
        /* An old M that serves badly may have led towards another root: its step is dropped. */
        if (is_stale && !gains && !(change <= NOISE))
            continue;
        in_vain = change < least ? 0 : in_vain + 1;
        const bool has_stalled_in_noise = change <= NOISE && in_vain >= PATIENCE_IN_NOISE;
        if (job->is_linear || change <= tolerance || has_stalled_in_noise) {
            *solution = hexp_retain(image);
            return HEXP_OK;
        }
        if (isnan(change))
            return HEXP_OK;
        least = fmin(least, change);
        previous = change;
        if (slow && !job->is_newton && !anderson)
            HEXP_TRY(hexp_anderson_new(job->equation.work->system, size, &anderson));
        if (anderson)
            HEXP_TRY(hexp_anderson_mix(anderson, v, image));
        hexp_release(v);
        v = hexp_retain(image);
    }
    return HEXP_OK;
}

/* The unknowns (1 - s) guess + s r. */
static hexp_status blend(hexp_work *work, const hexp_level *guess, const hexp_level *right_side,
                         double s, hexp_level **blended) {
    HEXP_TRY(hexp_level_beside(right_side, NULL, blended));
    HEXP_TRY(hexp_level_allocate(work, *blended));
    for (int i = 0; i < guess->components; i++) {
        const hexp_sum sum = {.count = 2,
                              .array =
                                  (const double *[]){guess->u[i]->values, right_side->u[i]->values},
                              .weight = (double[]){1 - s, s}};
        const hexp_pass pass = {.application = &(hexp_application){.count = 0}, .extra = &sum};
        HEXP_TRY(hexp_pass_run(work->scratch[i], &pass, (*blended)->u[i]->values));
    }
    return HEXP_OK;
}

/* Follows the solution from s = 0 to 1. Sets *solution only if it gets there. */
static hexp_status follow(iteration *job, const hexp_level *guess, const hexp_level *right_side,
                          hexp_level **solution) {
    const double c = job->equation.c;
    HEXP_SCOPED hexp_level *reached = hexp_retain(guess);
    double done = 0, increment = FIRST_INCREMENT;
    while (done < 1) {
        if (increment < LEAST_INCREMENT || job->count >= MOST_ITERATIONS)
            return HEXP_OK;
        const double s = fmin(1, done + increment);
        HEXP_SCOPED hexp_level *blended = NULL;
        hexp_level *found = NULL;
        HEXP_TRY(blend(job->equation.work, guess, right_side, s, &blended));
        job->equation.c = s * c;
        job->equation.right_side = blended->u;
        HEXP_TRY(converge(job, reached, s < 1 ? ON_THE_WAY : CONVERGED, &found));
        increment = (s - done) * (found ? 2 : 0.25);
        if (found) {
            hexp_release(reached);
            reached = found;
            done = s;
        }
    }
    *solution = hexp_retain(reached);
    return HEXP_OK;
}

hexp_status hexp_iterate(hexp_work *work, hexp_parts parts, double c, const hexp_level *guess,
                         hexp_level *level) {
    iteration job = {.equation = {work, parts, c, level->u}, .is_linear = true, .is_newton = true};
    for (int j = parts.first; j <= parts.last; j++) {
        const hexp_part *part = &work->system->part[j];
        const bool is_direct = hexp_part_is_solved_directly(part);
        job.is_linear = job.is_linear && is_direct;
        job.is_newton = job.is_newton && (is_direct || hexp_part_is_implicit_reaction(part));
    }
    if (!job.is_linear && !isfinite(hexp_level_size(level)))
        return HEXP_OK; /* a run that has blown up is a result */
    HEXP_SCOPED hexp_level *start = NULL;
    HEXP_SCOPED hexp_level *solution = NULL;
    HEXP_TRY(hexp_level_beside(level, guess->u, &start));
    HEXP_TRY(converge(&job, start, CONVERGED, &solution));
    if (!solution)
        HEXP_TRY(follow(&job, start, level, &solution));
    if (!job.is_linear)
        work->counts.iterations += (size_t)job.count;
    if (!solution)
        return hexp_fail_to_converge(parts, c, level->t, job.trouble);
    for (int i = 0; i < level->components; i++) {
        hexp_release(level->u[i]);
        level->u[i] = hexp_retain(solution->u[i]);
    }
    return HEXP_OK;
}
