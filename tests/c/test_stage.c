/* Stages with a time and weights of their own for each part, against the formula of scheme.h. */
#include "engine/analysis/stability.h"
#include "engine/base/memory.h"
#include "engine/time/scheme.h"
#include "hexp/stepper.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, HEXP_OK)

enum { PARTS = 4, STAGES = 3 };

/* F_j = RATE[j] u + (j + 1) t */
static const double RATE[PARTS + 1] = {-0.3, -1, -2.5, 0.4, -0.7};

/* The context points at the part's entry in RATE. */
static double source(void *context, const double *x, double t) {
    (void)x;
    const ptrdiff_t j = (const double *)context - RATE;
    return (double)(j + 1) * t;
}

static double F(int j, double t, double u, bool with_source) {
    return RATE[j] * u + (with_source ? (j + 1) * t : 0);
}

/* One step from u = 1 with dt = 1, by the formula as it is written. */
static double literal_step(const hexp_stage *stages, bool with_source) {
    double u[STAGES + 1] = {1}, t[STAGES + 1] = {0};
    for (int m = 0; m < STAGES; m++) {
        const hexp_stage *stage = &stages[m];
        double v = 0;
        t[m + 1] = stage->time;
        for (int l = 0; l <= m; l++) {
            v += stage->a[l] * u[l];
            for (int j = 0; j <= PARTS; j++)
                v += stage->weights[j].b[l] * F(j, t[l], u[l], with_source);
        }
        for (int j = 1; j <= PARTS; j++) {
            const double theta = stage->weights[j].theta;
            for (int l = 0; l <= m; l++)
                v -= theta * stage->weights[j].c[l] * F(j, t[l], u[l], with_source);
            v = (v + theta * F(j, stage->time, 0, with_source)) / (1 - theta * RATE[j]);
        }
        u[m + 1] = v;
    }
    return u[STAGES];
}

static hexp_problem *new_problem(void) {
    HEXP_SCOPED hexp_axis *axis = NULL;
    HEXP_SCOPED hexp_grid *grid = NULL;
    HEXP_SCOPED hexp_field *one = NULL;
    HEXP_SCOPED hexp_operator *identity = NULL;
    OK(hexp_axis_uniform(&(hexp_axis_config){.name = "x", .to = 1, .cells = 3, .periodic = true},
                         &axis));
    OK(hexp_grid_new((const hexp_axis *[]){axis}, 1, &grid));
    OK(hexp_field_constant(grid, 1, &one));
    OK(hexp_operator_derivative(grid, NULL, 0, &identity));
    hexp_operator *operators[PARTS + 1];
    hexp_data data[PARTS + 1];
    const hexp_data *sources[PARTS + 1];
    hexp_part_config parts[PARTS + 1];
    for (int j = 0; j <= PARTS; j++) {
        HEXP_SCOPED hexp_field *rate = NULL;
        OK(hexp_field_constant(grid, RATE[j], &rate));
        OK(hexp_operator_scale(rate, identity, &operators[j]));
        data[j] = (hexp_data){.point = source, .context = (void *)&RATE[j]};
        sources[j] = &data[j];
        parts[j] = (hexp_part_config){.operators = (const hexp_operator *const *)&operators[j],
                                      .sources = &sources[j]};
    }
    hexp_problem *problem = NULL;
    OK(hexp_problem_new_system(
        &(hexp_system_config){.grid = grid,
                              .T = 1,
                              .components = &(hexp_component_config){.initial = one},
                              .component_count = 1,
                              .explicit_part = parts[0],
                              .implicit = parts + 1,
                              .parts = PARTS},
        &problem));
    for (int j = 0; j <= PARTS; j++)
        hexp_release(operators[j]);
    return problem;
}

static void each_part_has_its_own_weights(void **state) {
    (void)state;
    hexp_weights weights[STAGES][PARTS + 1] = {{{.theta = 0}}};
    hexp_stage stages[STAGES];
    for (int m = 0; m < STAGES; m++) {
        stages[m] = (hexp_stage){.time = (m + 1.0) / STAGES,
                                 .levels = m + 1,
                                 .listed = PARTS + 1,
                                 .weights = weights[m]};
        for (int j = 0; j <= PARTS; j++) {
            /* The second stage solves for no part, and the third leaves out part 2. */
            const bool is_solved = j > 0 && m != 1 && j != m;
            weights[m][j].theta = is_solved ? 0.2 + 0.1 * j : 0;
            for (int l = 0; l <= m; l++) {
                stages[m].a[l] = cos(m + 2 * l);
                weights[m][j].b[l] = sin(1 + m + 3 * j + 7 * l);
                /* Parts 3 and 4 have the same c, and so are solved in the same increments. */
                weights[m][j].c[l] = j >= 3 ? cos(l) : cos(j + l);
            }
        }
    }
    HEXP_SCOPED hexp_problem *problem = new_problem();
    HEXP_SCOPED hexp_scheme *scheme = NULL;
    HEXP_SCOPED hexp_stepper *stepper = NULL;
    HEXP_SCOPED hexp_field *u = NULL;
    OK(hexp_scheme_staged(1, stages, STAGES, &scheme));
    OK(hexp_stepper_new(&(hexp_stepper_config){.problem = problem, .scheme = scheme, .steps = 1},
                        &stepper));
    OK(hexp_stepper_step(stepper, 1));
    OK(hexp_stepper_solution(stepper, &u));
    double value = 0;
    OK(hexp_field_get(u, (size_t[]){1}, &value));
    assert_true(fabs(value - literal_step(stages, true)) < 1e-13);
    /* Without the sources, the step is the factor that the analysis finds. */
    double complex z[PARTS + 1], factor = 0;
    for (int j = 0; j <= PARTS; j++)
        z[j] = RATE[j];
    OK(hexp_scheme_recursions(scheme, PARTS, z, 1, &factor));
    assert_true(cabs(factor - literal_step(stages, false)) < 1e-13);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_part_has_its_own_weights)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
