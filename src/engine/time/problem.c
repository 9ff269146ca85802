#include "engine/time/problem.h"

#include "engine/base/memory.h"
#include "engine/system/data.h"
#include "engine/system/dense.h"
#include "engine/time/implicit.h"
#include "engine/time/stage.h"

static hexp_status evaluate(hexp_problem *problem, int part, double t, const hexp_field *u,
                            hexp_field **result) {
    hexp_workspace *work = problem->work;
    HEXP_SCOPED hexp_level *level = NULL;
    HEXP_SCOPED hexp_level *out = NULL;
    HEXP_TRY(hexp_level_from_field(work, t, u, &level));
    HEXP_TRY(hexp_level_new(work, &out));
    hexp_sum extra = {.count = 0};
    if (part == 0) {
        HEXP_TRY(hexp_level_add_forcing(work, level, 1, &extra));
        hexp_sum_include(&extra, work->multiplier, 1);
    }
    HEXP_TRY(hexp_stage_apply(work, part, level->u, level->boundary, &extra, out->u));
    return hexp_layout_scatter(&work->system->layout, out->u, result);
}

static hexp_status correct(hexp_problem *problem, int part, double t, double c,
                           const hexp_field *right_side, hexp_field **result) {
    hexp_workspace *work = problem->work;
    HEXP_SCOPED hexp_level *level = NULL;
    HEXP_TRY(hexp_level_from_field(work, t, right_side, &level));
    HEXP_TRY(hexp_implicit_solve(work, (hexp_parts){part, part}, c, level));
    return hexp_level_to_field(work, level, result);
}

static hexp_status wrap_system(const hexp_system *system, double T, hexp_solver_kind solver,
                               hexp_problem **problem) {
    static const hexp_problem_methods methods = {.evaluate = evaluate, .correct = correct};
    HEXP_SCOPED hexp_problem *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (hexp_problem){
        .methods = &methods, .grid = system->layout.grid, .T = T, .parts = system->parts};
    HEXP_TRY(hexp_workspace_new(made, system, solver, &made->work));
    *problem = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_problem_new(const hexp_problem_config *config, hexp_problem **problem) {
    HEXP_SCOPED hexp_system *system = NULL;
    HEXP_TRY(hexp_system_new(config, &system));
    return wrap_system(system, config->T, HEXP_SOLVER_SIMD, problem);
}

hexp_status hexp_problem_require_system(const hexp_problem *problem) {
    HEXP_REQUIRE(problem->work,
                 "this problem is a test equation of the analysis, and has only F and correct");
    return HEXP_OK;
}

hexp_status hexp_problem_for_run(const hexp_problem *problem, hexp_solver_kind solver,
                                 hexp_problem **copy) {
    HEXP_TRY(hexp_problem_require_system(problem));
    HEXP_SCOPED hexp_problem *made = NULL;
    HEXP_TRY(wrap_system(problem->work->system, problem->T, solver, &made));
    HEXP_TRY(hexp_workspace_prepare_run(made->work));
    *copy = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_problem_initial(hexp_problem *problem, hexp_field **result) {
    HEXP_TRY(hexp_problem_require_system(problem));
    HEXP_SCOPED hexp_level *level = NULL;
    HEXP_TRY(hexp_level_from_field(problem->work, 0, problem->work->system->initial, &level));
    return hexp_level_to_field(problem->work, level, result);
}

hexp_status hexp_problem_exact(const hexp_problem *problem, double t, hexp_field **result) {
    HEXP_TRY(hexp_problem_require_system(problem));
    const hexp_system *system = problem->work->system;
    HEXP_REQUIRE(system->exact, "the problem has no 'exact' solution");
    HEXP_SCOPED hexp_field *exact = NULL;
    HEXP_TRY(hexp_data_evaluate(system->exact, system->coordinates, t, "'exact'", &exact));
    HEXP_TRY(hexp_layout_require_finite(&system->layout, exact, "'exact'"));
    *result = hexp_retain(exact);
    return HEXP_OK;
}

static hexp_status check_call(const hexp_problem *problem, int part, const hexp_field *u) {
    HEXP_REQUIRE(part >= 0 && part <= problem->parts, "the part must be from 0 to %d, got %d",
                 problem->parts, part);
    return hexp_grid_require_same(problem->grid, u->grid, "the operator and the field");
}

hexp_status hexp_problem_evaluate(hexp_problem *problem, int part, double t, const hexp_field *u,
                                  hexp_field **result) {
    HEXP_TRY(check_call(problem, part, u));
    return problem->methods->evaluate(problem, part, t, u, result);
}

hexp_status hexp_problem_correct(hexp_problem *problem, int part, double t, double c,
                                 const hexp_field *right_side, hexp_field **result) {
    HEXP_TRY(check_call(problem, part, right_side));
    return problem->methods->correct(problem, part, t, c, right_side, result);
}

hexp_status hexp_problem_apply(hexp_problem *problem, int part, const hexp_field *u,
                               hexp_field **result) {
    HEXP_TRY(hexp_problem_require_system(problem));
    HEXP_TRY(check_call(problem, part, u));
    const hexp_system *system = problem->work->system;
    HEXP_SCOPED hexp_level *in = NULL;
    HEXP_SCOPED hexp_level *out = NULL;
    HEXP_TRY(hexp_level_new(problem->work, &in));
    HEXP_TRY(hexp_level_new(problem->work, &out));
    HEXP_TRY(hexp_field_store(u));
    hexp_layout_gather(&system->layout, u, in->u);
    HEXP_TRY(hexp_stage_apply(problem->work, part, in->u, NULL, &(hexp_sum){.count = 0}, out->u));
    if (system->part[part].dense_count > 0) {
        HEXP_SCOPED hexp_field *whole = NULL;
        HEXP_TRY(hexp_layout_scatter(&system->layout, in->u, &whole));
        HEXP_TRY(hexp_dense_add(system, whole, out->u));
    }
    return hexp_layout_scatter(&system->layout, out->u, result);
}

void hexp_problem_release(const hexp_problem *problem) {
    hexp_release(problem);
}
