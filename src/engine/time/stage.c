/* A stage is one pass over its levels, and then one solve for each part (see scheme.h).
 *
 * A steady part F_j = A_j u + B_j g takes the short way. Its differences are applied to the mixed
 * levels within that pass, so that no F_j(t_l, u_l) is stored. And with w = sum c_l u_l, it is
 * solved for the increment d_j = v_j - w, which needs no differences at all:
 *
 *     (I - theta dt A_j) d_j = d_{j-1} + theta dt B_j (g(t) - sum c_l g(t_l)).
 *
 * Any other part, and any source, enters through the arrays that are stored with the levels. */
#include "engine/time/stage.h"

#include "engine/time/correction.h"
#include "engine/time/evaluation.h"
#include "engine/time/implicit.h"
#include "engine/time/obstacle.h"
#include "engine/time/pass.h"
#include "engine/time/sum.h"

#include <string.h>

/* One component on its way: v = x + the pending application and sum + sum base_l u_l. */
typedef struct progress {
    hexp_scratch *scratch;
    const double *u[HEXP_MAX_LEVELS];
    double *x;
    const hexp_application *application; /* pending until the first pass, and then NULL */
    hexp_sum extra;                      /* pending until the next pass */
    hexp_sum finish;
    const double *base; /* the c of the increments; NULL while x stands for v itself */
    double *data;       /* room for weighted boundary data */
} progress;

typedef struct run {
    hexp_work *work;
    const hexp_system *system;
    const hexp_stage *stage;
    double dt;
    hexp_level *const *levels;
    hexp_level *next;
    bool without_obstacles;
    void *scope;
    const hexp_solver **solvers; /* [part * components + component], for linear parts; or NULL */
    progress *component;
    hexp_moment **corrected; /* the data for the solve of each part; or NULL for those of `next` */
} run;

static bool same_weights(const run *job, const double *one, const double *other) {
    for (int l = 0; l < job->stage->levels; l++)
        if (one[l] != other[l])
            return false;
    return true;
}

static bool is_steady(const run *job, int j) {
    return job->system->part[j].kind == HEXP_STEADY;
}

static double stage_size(const run *job, int j) {
    return hexp_stage_weights(job->stage, j)->theta * job->dt;
}

static const hexp_solver *solver_of(const run *job, int j, int i) {
    return job->solvers[j * job->system->components + i];
}

static bool has_multiplier(const run *job, int j, int i) {
    return !job->without_obstacles && job->system->component[i].obstacle &&
           job->work->obstacle_part[i] == j;
}

static bool meets_obstacle(const run *job, int j, int i) {
    return !job->without_obstacles && hexp_obstacle_is_met_in(job->work, j, i);
}

/* Runs the part's callbacks, and factorises it if it is linear. */
static hexp_status prepare_part(const run *job, int j) {
    const hexp_weights *weights = hexp_stage_weights(job->stage, j);
    const bool solved = weights->theta != 0;
    for (int l = 0; l < job->stage->levels; l++)
        if (weights->b[l] != 0 || (solved && weights->c[l] != 0))
            HEXP_TRY(hexp_part_prepare(job->work, j, job->levels[l]));
    if (!solved || !hexp_part_is_linear(&job->system->part[j]))
        return HEXP_OK;
    HEXP_TRY(hexp_moment_prepare_sources(job->next->moment, j, job->work->scratch));
    HEXP_SCOPED const hexp_operators *operators = NULL;
    HEXP_TRY(hexp_part_operators(job->work, j, job->next, &operators));
    return hexp_work_solvers(job->scope, job->work, (hexp_parts){j, j}, operators,
                             stage_size(job, j), job->next->t,
                             job->solvers + (ptrdiff_t)j * job->system->components);
}

/* Adds scale times the sum of weight_l times the stored arrays of F_j(t_l, u_l). */
static void include_stored(const run *job, int j, int i, double scale, const double *weight) {
    hexp_sum *extra = &job->component[i].extra;
    for (int l = 0; l < job->stage->levels; l++) {
        const hexp_level *level = job->levels[l];
        hexp_sum_include(extra, hexp_level_terms(level, j, i), scale * weight[l]);
        hexp_sum_include(extra, hexp_moment_source(level->moment, j, i), scale * weight[l]);
        /* In F_0 the newest multiplier serves at every level. */
        const hexp_level *with_multiplier = j > 0 && level->multiplier[i] ? level : job->levels[0];
        if (has_multiplier(job, j, i))
            hexp_sum_include(extra, hexp_array_values(with_multiplier->multiplier[i]),
                             scale * weight[l]);
    }
}

static void include_levels(const run *job, const progress *state, double sign, const double *weight,
                           hexp_sum *sum) {
    for (int l = 0; weight && l < job->stage->levels; l++)
        hexp_sum_include(sum, state->u[l], sign * weight[l]);
}

/* data += scale times the sum of weight_l g(t_l) */
static void add_boundaries(const run *job, int i, double scale, const double *weight,
                           double *restrict data) {
    const size_t slots = job->system->domain[i]->faces.slots;
    for (int l = 0; weight && l < job->stage->levels; l++) {
        const double *restrict g = job->levels[l]->moment->boundary[i];
        const double factor = scale * weight[l];
        for (size_t slot = 0; factor != 0 && slot < slots; slot++)
            data[slot] += factor * g[slot];
    }
}

/* An application under construction. Its mixture has two sums, so it can take the parts that have
 * one of two sets of weights b. */
typedef struct gathering {
    hexp_application application;
    const double *b[2];
    const double *u[HEXP_MAX_LEVELS];
    double weight[2][HEXP_MAX_LEVELS];
    double *boundary[2];
    hexp_applied applied[HEXP_MAX_PARTS + 1];
} gathering;

static gathering *new_gathering(const run *job) {
    gathering *made = hexp_new(job->scope, 1, sizeof *made);
    if (made)
        made->application = (hexp_application){.applied = made->applied, .mixture.array = made->u};
    return made;
}

/* Completes the mixture, with only the levels that have a weight in it. */
static const hexp_application *close_gathering(const run *job, const progress *state,
                                               gathering *group) {
    int count = 0;
    for (int l = 0; l < job->stage->levels; l++) {
        if (group->weight[0][l] == 0 && group->weight[1][l] == 0)
            continue;
        group->u[count] = state->u[l];
        group->weight[0][count] = group->weight[0][l];
        group->weight[1][count++] = group->weight[1][l];
    }
    group->application.mixture.count = count;
    return &group->application;
}

static hexp_status open_sum(const run *job, int i, const double *b, int sum, gathering *group) {
    group->b[sum] = b;
    for (int l = 0; l < job->stage->levels; l++)
        group->weight[sum][l] = job->dt * b[l];
    group->application.mixture.weight[sum] = group->weight[sum];
    group->boundary[sum] = hexp_new(group, job->system->domain[i]->faces.slots, sizeof(double));
    HEXP_ALLOCATED(group->boundary[sum]);
    add_boundaries(job, i, job->dt, b, group->boundary[sum]);
    return HEXP_OK;
}

/* A gathering that is full takes a pass of its own, and its result joins the pending sum. */
static hexp_status apply_apart(const run *job, progress *state, gathering *group) {
    HEXP_SCOPED hexp_array *result = NULL;
    HEXP_TRY(hexp_array_take(state->scratch->pool, &result));
    HEXP_TRY(hexp_pass_run(state->scratch,
                           &(hexp_pass){.application = close_gathering(job, state, group)},
                           result->values));
    hexp_sum_include(&state->extra, result->values, 1);
    return hexp_keep(job->scope, result);
}

static hexp_status gather_differences(const run *job, int i) {
    static const double none[HEXP_MAX_LEVELS] = {0};
    progress *state = &job->component[i];
    gathering *group = new_gathering(job);
    HEXP_ALLOCATED(group);
    for (int j = 0; j <= job->system->parts; j++) {
        const hexp_linear *linear = job->system->part[j].steady->linear[i];
        const double *b = hexp_stage_weights(job->stage, j)->b;
        if (!linear || linear->count == 0 || same_weights(job, b, none))
            continue;
        int sum = 0;
        while (sum < 2 && group->b[sum] && !same_weights(job, group->b[sum], b))
            sum++;
        if (sum == 2) {
            HEXP_TRY(apply_apart(job, state, group));
            HEXP_ALLOCATED(group = new_gathering(job));
            sum = 0;
        }
        if (!group->b[sum])
            HEXP_TRY(open_sum(job, i, b, sum, group));
        group->applied[group->application.count++] =
            (hexp_applied){linear, sum, group->boundary[sum]};
    }
    state->application = close_gathering(job, state, group);
    return hexp_scratch_reserve(state->scratch, hexp_application_products(state->application));
}

/* Leaves all of v_0 pending. */
static hexp_status begin_component(const run *job, int i) {
    const hexp_stage *stage = job->stage;
    const size_t levels = (size_t)stage->levels, parts = (size_t)job->system->parts + 1;
    progress *state = &job->component[i];
    state->scratch = job->work->scratch[i];
    /* A level has its unknowns, a multiplier, and two arrays for each part; the new one counts as
     * one more. */
    HEXP_TRY(hexp_sum_init(job->scope, (levels + 1) * (2 + 2 * parts), &state->extra));
    HEXP_TRY(hexp_sum_init(job->scope, levels, &state->finish));
    state->data =
        hexp_new_uninitialised(job->scope, job->system->domain[i]->faces.slots, sizeof(double));
    HEXP_ALLOCATED(state->data);
    for (int l = 0; l < stage->levels; l++)
        state->u[l] = job->levels[l]->u[i]->values;
    include_levels(job, state, 1, stage->a, &state->extra);
    for (int j = 0; j <= job->system->parts; j++)
        include_stored(job, j, i, job->dt, hexp_stage_weights(stage, j)->b);
    return gather_differences(job, i);
}

/* The result may go where the last level was if the first pass is the last to read that, and
 * nothing can fail any more. A step then keeps one array fewer in the cache. */
static bool can_overwrite_last(const run *job, int i) {
    const int last = job->stage->levels - 1;
    const hexp_solver *first = NULL;
    for (int j = 1; j <= job->system->parts; j++) {
        const hexp_weights *weights = hexp_stage_weights(job->stage, j);
        if (weights->theta != 0 && (!is_steady(job, j) || weights->c[last] != 0))
            return false;
        const hexp_solver *solver = solver_of(job, j, i);
        if (solver && (solver->factorises_anew || meets_obstacle(job, j, i)))
            return false;
        first = first ? first : solver;
    }
    return last > 0 && first && hexp_pass_can_overwrite(first) &&
           !hexp_is_shared(job->levels[last]->u[i]);
}

static hexp_status run_pass(progress *state, hexp_pass pass) {
    pass.application = state->application;
    pass.extra = state->extra.count > 0 ? &state->extra : NULL;
    const bool is_idle = !pass.application && !pass.extra && !pass.solver;
    const hexp_status status = is_idle ? HEXP_OK : hexp_pass_run(state->scratch, &pass, state->x);
    state->application = NULL;
    state->extra.count = 0;
    return status;
}

/* Whether the component's next solve after part j works on increments with the present base. */
static bool base_is_kept(const run *job, int j, int i) {
    for (int later = j + 1; later <= job->system->parts; later++) {
        const hexp_weights *weights = hexp_stage_weights(job->stage, later);
        if (weights->theta != 0 && !is_steady(job, later))
            return false;
        if (solver_of(job, later, i))
            return same_weights(job, job->component[i].base, weights->c);
    }
    return false;
}

static const hexp_level *latest_level(const run *job) {
    const hexp_level *latest = job->levels[0];
    for (int l = 1; l < job->stage->levels; l++)
        latest = job->levels[l]->t >= latest->t ? job->levels[l] : latest;
    return latest;
}

/* Replaces the part's solver by one that keeps x above the obstacle, less the base. */
static hexp_status heed_obstacle(const run *job, int j, int i, const hexp_solver **solver) {
    progress *state = &job->component[i];
    const hexp_array *latest =
        job->next->multiplier[i] ? job->next->multiplier[i] : job->levels[0]->multiplier[i];
    if (!has_multiplier(job, j, i))
        hexp_sum_include(&state->extra, latest->values, -stage_size(job, j));
    hexp_sum *least = hexp_new(job->scope, 1, sizeof *least);
    HEXP_ALLOCATED(least);
    HEXP_TRY(hexp_sum_init(least, (size_t)job->stage->levels + 1, least));
    hexp_sum_include(least, job->system->component[i].obstacle->values, 1);
    include_levels(job, state, -1, state->base, least);
    const hexp_obstacle_config config = {.work = job->work,
                                         .component = i,
                                         .linear = (*solver)->linear,
                                         .c = stage_size(job, j),
                                         .least = least,
                                         .guess = latest,
                                         .multiplier = &job->next->multiplier[i]};
    return hexp_obstacle_solver_new(job->scope, &config, solver);
}

static hexp_status solve_linear(const run *job, int j, int i) {
    const hexp_weights *weights = hexp_stage_weights(job->stage, j);
    const double c = stage_size(job, j);
    progress *state = &job->component[i];
    include_stored(job, j, i, -c, weights->c);
    hexp_sum_include(&state->extra, hexp_moment_source(job->next->moment, j, i), c);
    hexp_pass pass = {.solver = solver_of(job, j, i), .data = state->data};
    if (!pass.solver)
        return HEXP_OK;
    if (is_steady(job, j) && !state->base) {
        state->base = weights->c;
        include_levels(job, state, -1, state->base, &state->extra);
    }
    if (meets_obstacle(job, j, i) && c > 0)
        HEXP_TRY(heed_obstacle(job, j, i, &pass.solver));
    const double *g = (job->corrected ? job->corrected[j] : job->next->moment)->boundary[i];
    for (size_t slot = 0; slot < job->system->domain[i]->faces.slots; slot++)
        state->data[slot] = c * g[slot];
    add_boundaries(job, i, -c, state->base, state->data);
    if (state->base && !base_is_kept(job, j, i)) {
        state->finish.count = 0;
        include_levels(job, state, 1, state->base, &state->finish);
        pass.finish = &state->finish;
        state->base = NULL;
    }
    return hexp_explain_singular(run_pass(state, pass), (hexp_parts){j, j}, c, job->next->t);
}

static hexp_status solve_nonlinear(const run *job, int j) {
    const double c = stage_size(job, j);
    for (int i = 0; i < job->system->components; i++) {
        include_stored(job, j, i, -c, hexp_stage_weights(job->stage, j)->c);
        HEXP_TRY(run_pass(&job->component[i], (hexp_pass){.solver = NULL}));
    }
    HEXP_SCOPED hexp_moment *own = hexp_retain(job->next->moment);
    hexp_level_set_moment(job->next, job->corrected ? job->corrected[j] : own);
    const hexp_status status =
        hexp_implicit_solve(job->work, (hexp_parts){j, j}, c, latest_level(job), job->next);
    hexp_level_set_moment(job->next, own);
    return status;
}

static bool is_nonlinear_solve(const run *job, int j) {
    return stage_size(job, j) != 0 && !hexp_part_is_linear(&job->system->part[j]);
}

/* Between nonlinear solves the components go their own ways, each while it is in the cache. */
static hexp_status solve_parts(const run *job) {
    const int parts = job->system->parts;
    for (int first = 1, end = 1; first <= parts; first = ++end) {
        for (; end <= parts && !is_nonlinear_solve(job, end); end++)
            job->work->counts.solves += stage_size(job, end) != 0;
        for (int i = 0; i < job->system->components; i++) {
            job->component[i].x = job->next->u[i]->values;
            for (int j = first; j < end; j++)
                if (stage_size(job, j) != 0)
                    HEXP_TRY(solve_linear(job, j, i));
            if (end > parts)
                HEXP_TRY(run_pass(&job->component[i], (hexp_pass){.solver = NULL}));
        }
        if (end <= parts)
            HEXP_TRY(solve_nonlinear(job, end));
    }
    return HEXP_OK;
}

hexp_status hexp_stage_run(hexp_work *work, const hexp_stage_job *stage_job, hexp_level *next) {
    const hexp_system *system = work->system;
    const size_t components = (size_t)system->components;
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_moment *corrected[HEXP_MAX_PARTS + 1];
    if (stage_job->corrects_boundaries)
        HEXP_TRY(hexp_correction_find(scope, work, stage_job->stage, stage_job->dt,
                                      stage_job->levels, next->moment, corrected));
    const run job = {
        .work = work,
        .system = system,
        .stage = stage_job->stage,
        .dt = stage_job->dt,
        .levels = stage_job->levels,
        .next = next,
        .without_obstacles = stage_job->without_obstacles,
        .scope = scope,
        .corrected = stage_job->corrects_boundaries ? corrected : NULL,
        .solvers = hexp_new(scope, components * (size_t)(system->parts + 1), sizeof(hexp_solver *)),
        .component = hexp_new(scope, components, sizeof(progress))};
    HEXP_ALLOCATED(job.solvers && job.component);
    for (int j = 0; j <= system->parts; j++)
        HEXP_TRY(prepare_part(&job, j));
    for (int i = 0; i < system->components; i++) {
        HEXP_TRY(begin_component(&job, i));
        if (stage_job->last_is_spare && can_overwrite_last(&job, i))
            next->u[i] = hexp_retain(job.levels[job.stage->levels - 1]->u[i]);
    }
    HEXP_TRY(hexp_level_allocate(work, next));
    return solve_parts(&job);
}
