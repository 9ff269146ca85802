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

#include "engine/time/active_set.h"
#include "engine/time/correction.h"
#include "engine/time/evaluation.h"
#include "engine/time/failure.h"
#include "engine/time/gathering.h"
#include "engine/time/implicit.h"
#include "engine/time/obstacle.h"
#include "engine/time/pass.h"
#include "engine/time/sum.h"

/* One component on its way through the stage. Work is put off so that it can share a pass with the
 * next solve, and meanwhile
 *
 *     v = x + application + extra + sum_l base_l u_l,
 *
 * where x counts as zero before the first pass. */
typedef struct progress {
    hexp_scratch *scratch;
    const double *u[HEXP_MAX_LEVELS];    /* of each level */
    double *x;                           /* the unknowns of the new level */
    const hexp_application *application; /* pending until the first pass, and then NULL */
    hexp_sum extra;                      /* pending until the next pass */
    hexp_sum finish;                     /* room for the sum that turns an increment into v again */
    const double *base; /* the weights c_l of w while x is an increment, and else NULL */
    double *data;       /* room for weighted boundary data */
} progress;

/* A hexp_stage_job, with all that is worked out for it. */
typedef struct stage_task {
    hexp_work *work;
    const hexp_system *system;
    const hexp_stage *stage;
    double dt;
    hexp_level *const *levels;
    hexp_level *next; /* the result */
    bool without_obstacles;
    void *scope;                 /* owns what is needed until the stage ends */
    const hexp_solver **solvers; /* [part * components + component], for linear parts; or NULL */
    progress *component;         /* of each */
    hexp_moment **corrected; /* the data for the solve of each part; or NULL for those of `next` */
} stage_task;

static bool is_steady(const stage_task *task, int j) {
    return task->system->part[j].kind == HEXP_STEADY;
}

static double theta_dt(const stage_task *task, int j) {
    return hexp_stage_weights(task->stage, j)->theta * task->dt;
}

static const hexp_solver *solver_of(const stage_task *task, int j, int i) {
    return task->solvers[j * task->system->components + i];
}

static bool is_nonlinear_solve(const stage_task *task, int j) {
    return theta_dt(task, j) != 0 && !hexp_part_is_linear(&task->system->part[j]);
}

/* Whether the multiplier of component i is a term of F_j. */
static bool has_multiplier(const stage_task *task, int j, int i) {
    return !task->without_obstacles && task->system->component[i].obstacle &&
           task->work->obstacle_part[i] == j;
}

/* Whether the solve for part j keeps component i above its obstacle. */
static bool meets_obstacle(const stage_task *task, int j, int i) {
    return !task->without_obstacles && hexp_obstacle_is_met_in(task->work, j, i);
}

/* Runs the part's callbacks, and factorises it if it is linear. */
static hexp_status prepare_part(const stage_task *task, int j) {
    const hexp_weights *weights = hexp_stage_weights(task->stage, j);
    const bool solved = weights->theta != 0;
    for (int l = 0; l < task->stage->levels; l++)
        if (weights->b[l] != 0 || (solved && weights->c[l] != 0))
            HEXP_TRY(hexp_part_prepare(task->work, j, task->levels[l]));
    if (!solved || !hexp_part_is_linear(&task->system->part[j]))
        return HEXP_OK;
    HEXP_TRY(hexp_moment_prepare_sources(task->next->moment, j, task->work->scratch));
    HEXP_SCOPED const hexp_operators *operators = NULL;
    HEXP_TRY(hexp_part_operators(task->work, j, task->next, &operators));
    return hexp_work_solvers(task->scope, task->work, (hexp_parts){j, j}, operators,
                             theta_dt(task, j), task->next->t,
                             task->solvers + (ptrdiff_t)j * task->system->components);
}

/* Adds scale times the sum of weight_l times the stored arrays of F_j(t_l, u_l). */
static void include_stored(const stage_task *task, int j, int i, double scale,
                           const double *weight) {
    hexp_sum *extra = &task->component[i].extra;
    for (int l = 0; l < task->stage->levels; l++) {
        const hexp_level *level = task->levels[l];
        hexp_sum_include(extra, hexp_level_terms(level, j, i), scale * weight[l]);
        hexp_sum_include(extra, hexp_moment_source(level->moment, j, i), scale * weight[l]);
        /* In F_0 the newest multiplier serves at every level. */
        const hexp_level *with_multiplier = j > 0 && level->multiplier[i] ? level : task->levels[0];
        if (has_multiplier(task, j, i))
            hexp_sum_include(extra, hexp_array_values(with_multiplier->multiplier[i]),
                             scale * weight[l]);
    }
}

/* sum += sign times the sum of weight_l u_l. NULL weights stand for zero. */
static void include_levels(const stage_task *task, const progress *state, double sign,
                           const double *weight, hexp_sum *sum) {
    for (int l = 0; weight && l < task->stage->levels; l++)
        hexp_sum_include(sum, state->u[l], sign * weight[l]);
}

/* Leaves all of v_0 pending. */
static hexp_status begin_component(const stage_task *task, int i) {
    const hexp_stage *stage = task->stage;
    const size_t levels = (size_t)stage->levels, parts = (size_t)task->system->parts + 1;
    progress *state = &task->component[i];
    state->scratch = task->work->scratch[i];
    /* A level has its unknowns and a multiplier, and for each part its terms and its source. */
    const size_t arrays_per_level = 2 + 2 * parts, levels_with_next = levels + 1;
    HEXP_TRY(hexp_sum_init(task->scope, levels_with_next * arrays_per_level, &state->extra));
    HEXP_TRY(hexp_sum_init(task->scope, levels, &state->finish));
    state->data =
        hexp_new_uninitialised(task->scope, task->system->domain[i]->faces.slots, sizeof(double));
    HEXP_ALLOCATED(state->data);
    for (int l = 0; l < stage->levels; l++)
        state->u[l] = task->levels[l]->u[i]->values;
    include_levels(task, state, 1, stage->a, &state->extra);
    for (int j = 0; j <= task->system->parts; j++)
        include_stored(task, j, i, task->dt, hexp_stage_weights(stage, j)->b);
    const hexp_gathering_job differences = {.scope = task->scope,
                                            .work = task->work,
                                            .stage = stage,
                                            .dt = task->dt,
                                            .levels = task->levels,
                                            .component = i};
    return hexp_gather_differences(&differences, &state->application, &state->extra);
}

/* Whether a solve may fail, on any component: a nonlinear one, or one that factorises as
 * it goes. */
static bool solves_may_fail(const stage_task *task) {
    for (int j = 1; j <= task->system->parts; j++) {
        if (is_nonlinear_solve(task, j))
            return true;
        for (int i = 0; i < task->system->components; i++) {
            const hexp_solver *solver = solver_of(task, j, i);
            if (solver && (solver->factorises_anew || meets_obstacle(task, j, i)))
                return true;
        }
    }
    return false;
}

/* Whether the result may go where the last level was, because the first pass is the last to read
 * that. A step then keeps one array fewer in the cache. */
static bool can_overwrite_last(const stage_task *task, int i) {
    const int last = task->stage->levels - 1;
    const hexp_solver *first = NULL;
    for (int j = 1; j <= task->system->parts; j++) {
        const hexp_weights *weights = hexp_stage_weights(task->stage, j);
        if (weights->theta != 0 && (!is_steady(task, j) || weights->c[last] != 0))
            return false;
        if (!first)
            first = solver_of(task, j, i);
    }
    return last > 0 && first && hexp_pass_can_overwrite(first) &&
           !hexp_is_shared(task->levels[last]->u[i]);
}

/* Runs the pass on x, together with all that is pending. */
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
static bool base_is_kept(const stage_task *task, int j, int i) {
    for (int later = j + 1; later <= task->system->parts; later++) {
        const hexp_weights *weights = hexp_stage_weights(task->stage, later);
        if (weights->theta != 0 && !is_steady(task, later))
            return false;
        if (solver_of(task, later, i))
            return hexp_stage_same_weights(task->stage, task->component[i].base, weights->c);
    }
    return false;
}

static const hexp_level *latest_level(const stage_task *task) {
    const hexp_level *latest = task->levels[0];
    for (int l = 1; l < task->stage->levels; l++)
        latest = task->levels[l]->t >= latest->t ? task->levels[l] : latest;
    return latest;
}

/* Replaces the part's solver by one that keeps v above the obstacle, and so x above the obstacle
 * less w. A part after the first takes the latest multiplier out of its right-hand side. */
static hexp_status heed_obstacle(const stage_task *task, int j, int i, const hexp_solver **solver) {
    progress *state = &task->component[i];
    const hexp_array *latest =
        task->next->multiplier[i] ? task->next->multiplier[i] : task->levels[0]->multiplier[i];
    if (!has_multiplier(task, j, i))
        hexp_sum_include(&state->extra, latest->values, -theta_dt(task, j));
    hexp_sum *least = hexp_new(task->scope, 1, sizeof *least);
    HEXP_ALLOCATED(least);
    HEXP_TRY(hexp_sum_init(least, (size_t)task->stage->levels + 1, least));
    hexp_sum_include(least, task->system->component[i].obstacle->values, 1);
    include_levels(task, state, -1, state->base, least);
    const hexp_active_set_config config = {.work = task->work,
                                           .component = i,
                                           .linear = (*solver)->linear,
                                           .c = theta_dt(task, j),
                                           .least = least,
                                           .guess = latest,
                                           .multiplier = &task->next->multiplier[i]};
    return hexp_active_set_solver_new(task->scope, &config, solver);
}

static hexp_moment *moment_for_solve(const stage_task *task, int j) {
    return task->corrected ? task->corrected[j] : task->next->moment;
}

/* Adds all that is pending to x, without a solve. */
static hexp_status finish_pending(progress *state) {
    return run_pass(state, (hexp_pass){.solver = NULL});
}

/* The correction of part j on component i. If the part has no operator there, it stays pending. */
static hexp_status solve_linear(const stage_task *task, int j, int i) {
    const hexp_weights *weights = hexp_stage_weights(task->stage, j);
    const double c = theta_dt(task, j);
    progress *state = &task->component[i];
    include_stored(task, j, i, -c, weights->c);
    hexp_sum_include(&state->extra, hexp_moment_source(task->next->moment, j, i), c);
    hexp_pass pass = {.solver = solver_of(task, j, i), .data = state->data};
    if (!pass.solver)
        return HEXP_OK;
    if (is_steady(task, j) && !state->base) {
        state->base = weights->c;
        include_levels(task, state, -1, state->base, &state->extra);
    }
    if (meets_obstacle(task, j, i) && c > 0)
        HEXP_TRY(heed_obstacle(task, j, i, &pass.solver));
    const double *g = moment_for_solve(task, j)->boundary[i];
    for (size_t slot = 0; slot < task->system->domain[i]->faces.slots; slot++)
        state->data[slot] = c * g[slot];
    hexp_levels_add_boundaries(task->levels, task->stage->levels, i, -c, state->base, state->data);
    if (state->base && !base_is_kept(task, j, i)) {
        state->finish.count = 0;
        include_levels(task, state, 1, state->base, &state->finish);
        pass.finish = &state->finish;
        state->base = NULL;
    }
    return hexp_explain_singular(run_pass(state, pass), (hexp_parts){j, j}, c, task->next->t);
}

static hexp_status solve_nonlinear(const stage_task *task, int j) {
    const double c = theta_dt(task, j);
    for (int i = 0; i < task->system->components; i++) {
        include_stored(task, j, i, -c, hexp_stage_weights(task->stage, j)->c);
        HEXP_TRY(finish_pending(&task->component[i]));
    }
    HEXP_SCOPED hexp_moment *own = hexp_retain(task->next->moment);
    hexp_level_set_moment(task->next, moment_for_solve(task, j));
    const hexp_status status =
        hexp_implicit_solve(task->work, (hexp_parts){j, j}, c, latest_level(task), task->next);
    hexp_level_set_moment(task->next, own);
    return status;
}

/* Makes the corrections of the parts from `first` up to `end`, none of which is a nonlinear solve.
 * Each component goes through them all while it is in the cache. */
static hexp_status solve_linear_parts(const stage_task *task, int first, int end) {
    const bool ends_stage = end > task->system->parts;
    for (int j = first; j < end; j++)
        if (theta_dt(task, j) != 0)
            task->work->counts.solves++;
    for (int i = 0; i < task->system->components; i++) {
        /* It is set anew, since a nonlinear solve may have replaced the array. */
        task->component[i].x = task->next->u[i]->values;
        for (int j = first; j < end; j++)
            if (theta_dt(task, j) != 0)
                HEXP_TRY(solve_linear(task, j, i));
        if (ends_stage)
            HEXP_TRY(finish_pending(&task->component[i]));
    }
    return HEXP_OK;
}

/* A nonlinear solve needs all components at once. Between those, the components go their
 * own ways. */
static hexp_status solve_parts(const stage_task *task) {
    const int parts = task->system->parts;
    int first = 1; /* the first part that is not done */
    for (int j = 1; j <= parts; j++) {
        if (!is_nonlinear_solve(task, j))
            continue;
        HEXP_TRY(solve_linear_parts(task, first, j));
        HEXP_TRY(solve_nonlinear(task, j));
        first = j + 1;
    }
    return first <= parts ? solve_linear_parts(task, first, parts + 1) : HEXP_OK;
}

hexp_status hexp_stage_run(hexp_work *work, const hexp_stage_job *job, hexp_level *next) {
    const hexp_system *system = work->system;
    const size_t components = (size_t)system->components;
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_moment *corrected[HEXP_MAX_PARTS + 1];
    if (job->corrects_boundaries)
        HEXP_TRY(hexp_correction_find(scope, work, job->stage, job->dt, job->levels, next->moment,
                                      corrected));
    const stage_task task = {
        .work = work,
        .system = system,
        .stage = job->stage,
        .dt = job->dt,
        .levels = job->levels,
        .next = next,
        .without_obstacles = job->without_obstacles,
        .scope = scope,
        .corrected = job->corrects_boundaries ? corrected : NULL,
        .solvers = hexp_new(scope, components * (size_t)(system->parts + 1), sizeof(hexp_solver *)),
        .component = hexp_new(scope, components, sizeof(progress))};
    HEXP_ALLOCATED(task.solvers && task.component);
    for (int j = 0; j <= system->parts; j++)
        HEXP_TRY(prepare_part(&task, j));
    /* A stage that fails must leave all levels as they were. */
    const bool may_overwrite = job->last_is_spare && !solves_may_fail(&task);
    for (int i = 0; i < system->components; i++) {
        HEXP_TRY(begin_component(&task, i));
        if (may_overwrite && can_overwrite_last(&task, i))
            next->u[i] = hexp_retain(task.levels[task.stage->levels - 1]->u[i]);
    }
    HEXP_TRY(hexp_level_allocate(work, next));
    return solve_parts(&task);
}
