#include "engine/time/extrapolation.h"

#include "engine/base/memory.h"
#include "engine/time/pass.h"

/* The error with n substeps is a polynomial in h = 1 / n without the powers 0 and 1. So n^2 times
 * it is any polynomial in h, which the divided difference over all runs takes away. */
static double raw_weight(int n, int runs) {
    double weight = n * n;
    for (int other = 1; other <= runs; other++)
        if (other != n)
            weight /= 1.0 / n - 1.0 / other;
    return weight;
}

hexp_status hexp_step_extrapolate(hexp_problem *problem, const hexp_step *step, int runs,
                                  hexp_level **next) {
    hexp_work *work = problem->work;
    const hexp_application zero = {.count = 0};
    double total = 0;
    for (int n = 1; n <= runs; n++)
        total += raw_weight(n, runs);
    HEXP_SCOPED hexp_level *sum = NULL;
    HEXP_TRY(hexp_level_new(work, step->t, &sum));
    HEXP_TRY(hexp_level_allocate(work, sum));
    for (int n = 1; n <= runs; n++) {
        hexp_step finer = *step;
        finer.substeps *= (size_t)n;
        finer.certain = false;
        HEXP_SCOPED hexp_level *result = NULL;
        HEXP_TRY(hexp_step_attempt(problem, &finer, &result));
        hexp_level_take_multipliers(sum, result);
        for (int i = 0; i < sum->components; i++) {
            const hexp_sum term = {.count = 1,
                                   .array = (const double *[]){result->u[i]->values},
                                   .weight = (double[]){raw_weight(n, runs) / total}};
            const hexp_pass pass = {.application = n == 1 ? &zero : NULL, .extra = &term};
            HEXP_TRY(hexp_pass_run(work->scratch[i], &pass, sum->u[i]->values));
        }
    }
    hexp_level_raise_to_obstacles(sum);
    *next = hexp_retain(sum);
    return HEXP_OK;
}
