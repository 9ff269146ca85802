#include "engine/time/gathering.h"

#include "engine/time/pass.h"
#include "engine/time/sum.h"

/* The number of weighted sums of the levels that a hexp_mixture has. */
enum { SUMS = 2 };

/* An application under construction, with all that it points to. The parts that have the same
 * weights b act on the same sum of the levels, so it can take SUMS different sets of weights. */
typedef struct gathering {
    hexp_application application;
    const double *b[SUMS];                /* the weights of each sum; NULL while it is not in use */
    const double *u[HEXP_MAX_LEVELS];     /* the arrays of the mixture */
    double weight[SUMS][HEXP_MAX_LEVELS]; /* dt b_l */
    double *boundary[SUMS];               /* the same sums of the levels' boundary data */
    hexp_applied applied[HEXP_MAX_PARTS + 1];
} gathering;

static gathering *new_gathering(const hexp_gathering_job *job) {
    gathering *made = hexp_new(job->scope, 1, sizeof *made);
    if (made)
        made->application = (hexp_application){.applied = made->applied, .mixture.array = made->u};
    return made;
}

/* Completes the mixture, with only the levels that have a weight in it. */
static const hexp_application *close_gathering(const hexp_gathering_job *job, gathering *group) {
    int count = 0;
    for (int l = 0; l < job->stage->levels; l++) {
        if (group->weight[0][l] == 0 && group->weight[1][l] == 0)
            continue;
        group->u[count] = job->levels[l]->u[job->component]->values;
        group->weight[0][count] = group->weight[0][l];
        group->weight[1][count++] = group->weight[1][l];
    }
    group->application.mixture.count = count;
    return &group->application;
}

/* Gives the sum that has these weights, or else one that is not in use; SUMS if there
 * is neither. */
static int find_sum(const hexp_gathering_job *job, const gathering *group, const double *b) {
    int sum = 0;
    while (sum < SUMS && group->b[sum] && !hexp_stage_same_weights(job->stage, group->b[sum], b))
        sum++;
    return sum;
}

static hexp_status open_sum(const hexp_gathering_job *job, const double *b, int sum,
                            gathering *group) {
    group->b[sum] = b;
    for (int l = 0; l < job->stage->levels; l++)
        group->weight[sum][l] = job->dt * b[l];
    group->application.mixture.weight[sum] = group->weight[sum];
    group->boundary[sum] =
        hexp_new(group, job->work->system->domain[job->component]->faces.slots, sizeof(double));
    HEXP_ALLOCATED(group->boundary[sum]);
    hexp_levels_add_boundaries(job->levels, job->stage->levels, job->component, job->dt, b,
                               group->boundary[sum]);
    return HEXP_OK;
}

/* A gathering that is full takes a pass of its own, and its result joins `extra`. */
static hexp_status apply_apart(const hexp_gathering_job *job, gathering *group, hexp_sum *extra) {
    hexp_scratch *scratch = job->work->scratch[job->component];
    HEXP_SCOPED hexp_array *result = NULL;
    HEXP_TRY(hexp_array_take(scratch->pool, &result));
    HEXP_TRY(hexp_pass_run(scratch, &(hexp_pass){.application = close_gathering(job, group)},
                           result->values));
    hexp_sum_include(extra, result->values, 1);
    return hexp_keep(job->scope, result);
}

hexp_status hexp_gather_differences(const hexp_gathering_job *job,
                                    const hexp_application **application, hexp_sum *extra) {
    static const double none[HEXP_MAX_LEVELS] = {0};
    const hexp_system *system = job->work->system;
    gathering *group = new_gathering(job);
    HEXP_ALLOCATED(group);
    for (int j = 0; j <= system->parts; j++) {
        const hexp_linear *linear = system->part[j].steady->linear[job->component];
        const double *b = hexp_stage_weights(job->stage, j)->b;
        if (!linear || linear->count == 0 || hexp_stage_same_weights(job->stage, b, none))
            continue;
        int sum = find_sum(job, group, b);
        if (sum == SUMS) {
            HEXP_TRY(apply_apart(job, group, extra));
            HEXP_ALLOCATED(group = new_gathering(job));
            sum = 0;
        }
        if (!group->b[sum])
            HEXP_TRY(open_sum(job, b, sum, group));
        group->applied[group->application.count++] =
            (hexp_applied){linear, sum, group->boundary[sum]};
    }
    *application = close_gathering(job, group);
    return hexp_scratch_reserve(job->work->scratch[job->component],
                                hexp_application_products(*application));
}
