#include "engine/time/problem.h"

#include "engine/base/limits.h"
#include "engine/space/data.h"
#include "engine/space/evaluate.h"
#include "engine/time/evaluation.h"
#include "engine/time/implicit.h"
#include "engine/time/sum.h"

static void hand_over(const hexp_field *const *fields, int count, hexp_field **result) {
    for (int i = 0; i < count; i++)
        result[i] = hexp_retain(fields[i]);
}

/* A time within this share of a scripted step from its start counts as the start. */
static const double AT_THE_START = 1e-3;

/* The multiplier that a script's F has at t: that of the origin at the start of the step, and later
 * the newest that a solve has found. */
static const double *multiplier_at(const hexp_problem *problem, int component, double t) {
    const hexp_level *origin = problem->origin, *outcome = problem->outcome;
    const bool is_later = t - origin->t > AT_THE_START * (outcome->t - origin->t);
    const bool is_new = is_later && outcome->multiplier[component];
    return hexp_array_values((is_new ? outcome : origin)->multiplier[component]);
}

static hexp_status evaluate(hexp_problem *problem, int part, double t, const hexp_field *const *u,
                            hexp_field **result) {
    hexp_work *work = problem->work;
    HEXP_SCOPED hexp_level *level = NULL;
    HEXP_TRY(hexp_level_from_fields(work, t, u, &level));
    HEXP_TRY(hexp_part_prepare(work, part, level));
    const hexp_field *fields[HEXP_MAX_COMPONENTS];
    for (int i = 0; i < problem->components; i++) {
        enum { ROOM = 3 }; /* for the source, the multiplier and the terms */
        const double *arrays[ROOM];
        double weights[ROOM];
        hexp_sum extra = {.array = arrays, .weight = weights};
        hexp_sum_include(&extra, hexp_moment_source(level->moment, part, i), 1);
        if (problem->origin && part == work->obstacle_part[i])
            hexp_sum_include(&extra, multiplier_at(problem, i, t), 1);
        HEXP_SCOPED hexp_array *rate = NULL;
        HEXP_SCOPED hexp_field *field = NULL;
        HEXP_TRY(hexp_array_take(work->scratch[i]->pool, &rate));
        HEXP_TRY(
            hexp_parts_add_up(work, (hexp_parts){part, part}, level, i, 1, &extra, rate->values));
        HEXP_TRY(hexp_domain_show(work->system->domain[i], rate, NULL, NULL, &field));
        HEXP_TRY(hexp_keep(level, field));
        fields[i] = field;
    }
    hand_over(fields, problem->components, result);
    return HEXP_OK;
}

static hexp_status correct(hexp_problem *problem, int part, double t, double c,
                           const hexp_field *const *right_side, hexp_field **result) {
    HEXP_SCOPED hexp_level *level = NULL;
    HEXP_TRY(hexp_level_from_fields(problem->work, t, right_side, &level));
    if (problem->origin) {
        hexp_level_take_multipliers(level, problem->origin);
        hexp_level_take_multipliers(level, problem->outcome);
    }
    HEXP_TRY(
        hexp_implicit_solve(problem->work, (hexp_parts){part, part}, c, problem->origin, level));
    for (int i = 0; problem->origin && i < problem->components; i++)
        if (level->multiplier[i] != problem->origin->multiplier[i])
            hexp_level_set_multiplier(problem->outcome, i, level->multiplier[i]);
    hexp_arguments fields;
    HEXP_TRY(hexp_level_show(level, level, NULL, fields));
    hand_over(fields, problem->components, result);
    return HEXP_OK;
}

static hexp_status wrap_system(const hexp_system *system, hexp_solver_kind solver, bool in_run,
                               hexp_problem **problem) {
    static const hexp_problem_methods methods = {.evaluate = evaluate, .correct = correct};
    HEXP_SCOPED hexp_problem *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (hexp_problem){.methods = &methods,
                           .grid = system->grid,
                           .T = system->T,
                           .components = system->components,
                           .parts = system->parts};
    HEXP_TRY(hexp_work_new(made, system, solver, in_run, &made->work));
    *problem = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_problem_new_system(const hexp_system_config *config, hexp_problem **problem) {
    HEXP_SCOPED hexp_system *system = NULL;
    HEXP_TRY(hexp_system_new(config, &system));
    return wrap_system(system, HEXP_SOLVER_SIMD, false, problem);
}

hexp_status hexp_problem_new(const hexp_problem_config *config, hexp_problem **problem) {
    hexp_component_config component = {.initial = config->initial,
                                       .source = config->source,
                                       .exact = config->exact,
                                       .obstacle = config->obstacle};
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        for (int side = 0; side < 2; side++)
            component.boundary[a][side] = config->boundary[a][side];
    hexp_part_config implicit[HEXP_MAX_PARTS] = {{.operators = NULL}};
    for (int j = 0; config->implicit && j < config->parts && j < HEXP_MAX_PARTS; j++)
        implicit[j].operators = config->implicit[j] ? &config->implicit[j] : NULL;
    const hexp_system_config system = {.grid = config->grid,
                                       .T = config->T,
                                       .components = &component,
                                       .component_count = 1,
                                       .implicit = implicit,
                                       .parts = config->parts,
                                       .explicit_part = {.operators = &config->explicit_part},
                                       .reaction = config->reaction,
                                       .events = config->events};
    return hexp_problem_new_system(&system, problem);
}

hexp_status hexp_problem_require_system(const hexp_problem *problem) {
    HEXP_REQUIRE(problem->work,
                 "this problem is a test equation of the analysis, and has only F and correct");
    return HEXP_OK;
}

const void *hexp_problem_identity(const hexp_problem *problem) {
    return problem->work ? problem->work->system : NULL;
}

hexp_status hexp_problem_for_run(const hexp_problem *problem, hexp_solver_kind solver,
                                 hexp_problem **copy) {
    HEXP_TRY(hexp_problem_require_system(problem));
    return wrap_system(problem->work->system, solver, true, copy);
}

hexp_status hexp_problem_initial_level(hexp_problem *problem, hexp_level **level) {
    HEXP_TRY(hexp_problem_require_system(problem));
    const hexp_field *initial[HEXP_MAX_COMPONENTS];
    for (int i = 0; i < problem->components; i++)
        initial[i] = problem->work->system->component[i].initial;
    HEXP_TRY(hexp_level_from_fields(problem->work, 0, initial, level));
    hexp_level_raise_to_obstacles(*level);
    return HEXP_OK;
}

hexp_status hexp_problem_initial(hexp_problem *problem, hexp_field **result) {
    HEXP_SCOPED hexp_level *level = NULL;
    HEXP_TRY(hexp_problem_initial_level(problem, &level));
    return hexp_level_to_fields(level, result);
}

static hexp_status evaluate_exact(void *owner, const hexp_problem *problem, double t,
                                  const hexp_field **fields) {
    HEXP_TRY(hexp_problem_require_system(problem));
    const hexp_system *system = problem->work->system;
    HEXP_REQUIRE(system->component[0].exact, "the problem has no 'exact' solution");
    for (int i = 0; i < system->components; i++) {
        const hexp_domain *domain = system->domain[i];
        HEXP_SCOPED hexp_field *exact = NULL;
        HEXP_TRY(hexp_data_evaluate(system->component[i].exact, domain->coordinates,
                                    hexp_span_limit(problem->work->span, t), "'exact'", &exact));
        HEXP_TRY(hexp_layout_require_finite(&domain->layout, exact, "'exact'"));
        HEXP_TRY(hexp_keep(owner, exact));
        fields[i] = exact;
    }
    return HEXP_OK;
}

hexp_status hexp_problem_exact(const hexp_problem *problem, double t, hexp_field **result) {
    const hexp_field *fields[HEXP_MAX_COMPONENTS] = {NULL};
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    HEXP_TRY(evaluate_exact(scope, problem, t, fields));
    hand_over(fields, problem->components, result);
    return HEXP_OK;
}

hexp_status hexp_problem_exact_level(hexp_problem *problem, double t, hexp_level **level) {
    const hexp_field *fields[HEXP_MAX_COMPONENTS];
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    HEXP_TRY(evaluate_exact(scope, problem, t, fields));
    return hexp_level_from_fields(problem->work, t, fields, level);
}

hexp_status hexp_problem_check_fields(const hexp_problem *problem, const hexp_field *const *u) {
    for (int i = 0; i < problem->components; i++) {
        HEXP_TRY(hexp_grid_require_same(problem->grid, u[i]->grid, "the operator and the field"));
        HEXP_TRY(hexp_field_require_untraced(u[i], "a part of a problem"));
    }
    return HEXP_OK;
}

static hexp_status check_call(hexp_problem *problem, int part, const hexp_field *const *u) {
    HEXP_REQUIRE(part >= 0 && part <= problem->parts, "the part must be from 0 to %d, got %d",
                 problem->parts, part);
    problem->parts_used[part] = true;
    return hexp_problem_check_fields(problem, u);
}

hexp_status hexp_problem_evaluate(hexp_problem *problem, int part, double t,
                                  const hexp_field *const *u, hexp_field **result) {
    HEXP_TRY(check_call(problem, part, u));
    problem->failure = problem->methods->evaluate(problem, part, t, u, result);
    return problem->failure;
}

hexp_status hexp_problem_correct(hexp_problem *problem, int part, double t, double c,
                                 const hexp_field *const *right_side, hexp_field **result) {
    HEXP_TRY(check_call(problem, part, right_side));
    problem->failure = problem->methods->correct(problem, part, t, c, right_side, result);
    return problem->failure;
}

void hexp_problem_release(const hexp_problem *problem) {
    hexp_release(problem);
}
