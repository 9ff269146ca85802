#include "engine/analysis/test_problem.h"

#include "engine/base/memory.h"

#include <string.h>

/* A script is told that the step starts here, since it may take its first steps in another way. */
static const double LATER = 16;

typedef struct test_problem {
    hexp_problem base;
    hexp_test_equation equation;
} test_problem;

/* F if c is NULL, else correct. */
static hexp_status call(const hexp_problem *problem, int part, double t, const double *c,
                        const hexp_field *u, hexp_field **result) {
    const hexp_test_equation *equation = &((const test_problem *)problem)->equation;
    HEXP_SCOPED double *values = hexp_new_uninitialised(NULL, equation->size, sizeof *values);
    HEXP_ALLOCATED(values);
    HEXP_TRY(hexp_field_values(u, values, equation->size));
    HEXP_TRY(hexp_field_new(problem->grid, HEXP_ALL_AXES, result));
    if (c)
        equation->correct(equation->model, part, t - LATER, *c, values, (*result)->values);
    else
        equation->evaluate(equation->model, part, t - LATER, values, (*result)->values);
    return HEXP_OK;
}

static hexp_status evaluate(hexp_problem *problem, int part, double t, const hexp_field *const *u,
                            hexp_field **result) {
    return call(problem, part, t, NULL, u[0], result);
}

static hexp_status correct(hexp_problem *problem, int part, double t, double c,
                           const hexp_field *const *right_side, hexp_field **result) {
    return call(problem, part, t, &c, right_side[0], result);
}

static hexp_status run_scripted(const hexp_test_equation *equation, const hexp_scheme *scheme,
                                double *u) {
    static const hexp_problem_methods methods = {.evaluate = evaluate, .correct = correct};
    HEXP_SCOPED hexp_axis *axis = NULL;
    HEXP_SCOPED hexp_grid *grid = NULL;
    HEXP_SCOPED hexp_field *before = NULL;
    HEXP_SCOPED hexp_field *after = NULL;
    HEXP_TRY(hexp_axis_uniform(
        &(hexp_axis_config){.name = "test equation", .to = 1, .cells = equation->size - 1}, &axis));
    HEXP_TRY(hexp_grid_new((const hexp_axis *[]){axis}, 1, &grid));
    HEXP_TRY(hexp_field_new(grid, HEXP_ALL_AXES, &before));
    memcpy(before->values, u, equation->size * sizeof *u);
    HEXP_SCOPED test_problem *problem = hexp_new(NULL, 1, sizeof *problem);
    HEXP_ALLOCATED(problem);
    *problem = (test_problem){{.methods = &methods,
                               .grid = grid,
                               .T = 2 * LATER,
                               .components = 1,
                               .parts = equation->parts},
                              *equation};
    HEXP_TRY(hexp_keep(problem, grid));
    HEXP_TRY(hexp_keep(problem, equation->model));
    HEXP_TRY(scheme->step(scheme->context, &problem->base, LATER, 1, (const hexp_field *[]){before},
                          &after));
    HEXP_TRY(
        hexp_grid_require_same(grid, after->grid, "the test equation and the field from 'step'"));
    return hexp_field_values(after, u, equation->size);
}

static void add_scaled(double *to, double weight, const double *from, size_t size) {
    for (size_t i = 0; i < size; i++)
        to[i] += weight * from[i];
}

/* Level 0 is the origin, and each later one the result of a stage. */
static double time_of_level(const hexp_scheme *scheme, int l) {
    return l > 0 ? scheme->stage[l - 1].time : 0;
}

/* Computes stage m by the formula of scheme.h. `levels` holds the origin and the earlier stages,
 * one after another, and then zeros where this one goes. */
static void run_stage(const hexp_test_equation *equation, const hexp_scheme *scheme, int m,
                      double *levels, double *scratch) {
    const size_t size = equation->size;
    const hexp_stage *stage = &scheme->stage[m];
    double *v = levels + (size_t)stage->levels * size;
    for (int l = 0; l < stage->levels; l++) {
        const double *u = levels + (size_t)l * size, t = time_of_level(scheme, l);
        add_scaled(v, stage->a[l], u, size);
        for (int j = 0; j <= equation->parts; j++) {
            equation->evaluate(equation->model, j, t, u, scratch);
            add_scaled(v, hexp_stage_weights(stage, j)->b[l], scratch, size);
        }
    }
    for (int j = 1; j <= equation->parts; j++) {
        const hexp_weights *weights = hexp_stage_weights(stage, j);
        for (int l = 0; l < stage->levels; l++) {
            const double *u = levels + (size_t)l * size, t = time_of_level(scheme, l);
            equation->evaluate(equation->model, j, t, u, scratch);
            add_scaled(v, -weights->theta * weights->c[l], scratch, size);
        }
        equation->correct(equation->model, j, stage->time, weights->theta, v, scratch);
        memcpy(v, scratch, size * sizeof *v);
    }
}

hexp_status hexp_test_step(const hexp_test_equation *equation, const hexp_scheme *scheme,
                           double *u) {
    if (scheme->kind == HEXP_SCRIPTED)
        return run_scripted(equation, scheme, u);
    HEXP_REQUIRE(scheme->kind == HEXP_STAGED && scheme->k == 1,
                 "this scheme cannot run on a test equation");
    const size_t size = equation->size, stages = (size_t)scheme->stages;
    HEXP_SCOPED double *scratch = hexp_new(NULL, size, sizeof *scratch);
    HEXP_SCOPED double *levels = hexp_new(NULL, (stages + 1) * size, sizeof *levels);
    HEXP_ALLOCATED(scratch && levels);
    memcpy(levels, u, size * sizeof *u);
    for (int m = 0; m < scheme->stages; m++)
        run_stage(equation, scheme, m, levels, scratch);
    memcpy(u, levels + stages * size, size * sizeof *u);
    return HEXP_OK;
}
