/* Systems, and parts of each kind, through the public C interface. */
#include <hexp/hexp.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, HEXP_OK)

enum { NODES = 11, STEPS = 200 };

static hexp_grid *line(void) {
    hexp_axis *axis = NULL;
    hexp_grid *grid = NULL;
    OK(hexp_axis_uniform(&(hexp_axis_config){.name = "x", .to = 1, .cells = NODES - 1}, &axis));
    OK(hexp_grid_new((const hexp_axis *[]){axis}, 1, &grid));
    hexp_axis_release(axis);
    return grid;
}

/* Runs MCS up to T, and gives the values of each component. */
static void solve(const hexp_system_config *config, double values[][NODES]) {
    hexp_problem *problem = NULL;
    hexp_scheme *scheme = NULL;
    hexp_stepper *stepper = NULL;
    hexp_field *solution[2] = {NULL};
    OK(hexp_problem_new_system(config, &problem));
    OK(hexp_scheme_mcs(0.5, &scheme));
    OK(hexp_stepper_new(
        &(hexp_stepper_config){.problem = problem, .scheme = scheme, .steps = STEPS}, &stepper));
    OK(hexp_stepper_step(stepper, STEPS));
    OK(hexp_stepper_solution(stepper, solution));
    for (int i = 0; i < config->component_count; i++) {
        OK(hexp_field_values(solution[i], values[i], NODES));
        hexp_field_release(solution[i]);
    }
    hexp_stepper_release(stepper);
    hexp_scheme_release(scheme);
    hexp_problem_release(problem);
}

/* u' = u v and v' = 0, as a formula. */
static hexp_status grow_by_formula(void *grid, double t, const hexp_field *const *u,
                                   hexp_field **rates) {
    (void)t;
    const hexp_status status = hexp_field_compute(HEXP_MULTIPLY, u, &rates[0]);
    return status ? status : hexp_field_constant(grid, 0, &rates[1]);
}

/* The same on plain arrays, which hexp cannot look into. */
static hexp_status grow_by_values(void *grid, double t, const hexp_field *const *u,
                                  hexp_field **rates) {
    (void)t;
    double first[NODES], second[NODES];
    OK(hexp_field_values(u[0], first, NODES));
    OK(hexp_field_values(u[1], second, NODES));
    for (int i = 0; i < NODES; i++)
        first[i] *= second[i];
    OK(hexp_field_from_values(grid, first, NODES, &rates[0]));
    return hexp_field_constant(grid, 0, &rates[1]);
}

static void a_reaction_with_a_formula_or_without(void **state) {
    (void)state;
    hexp_grid *grid = line();
    hexp_field *x = NULL, *one = NULL;
    OK(hexp_field_coordinate(grid, 0, &x));
    OK(hexp_field_constant(grid, 1, &one));
    const hexp_component_config components[] = {
        {.initial = one, .boundary = {{{.kind = HEXP_PDE}, {.kind = HEXP_PDE}}}},
        {.initial = x, .boundary = {{{.kind = HEXP_DIRICHLET}, {.kind = HEXP_PDE}}}}};
    const hexp_field_function reactions[] = {grow_by_formula, grow_by_values};
    for (int m = 0; m < 2; m++) {
        double values[2][NODES];
        solve(&(hexp_system_config){.grid = grid,
                                    .T = 1,
                                    .components = components,
                                    .component_count = 2,
                                    .implicit = &(hexp_part_config){.reaction = reactions[m],
                                                                    .context = grid},
                                    .parts = 1},
              values);
        for (int i = 0; i < NODES; i++) { /* the trapezoidal rule */
            const double z = i / (NODES - 1.0) / STEPS;
            assert_true(fabs(values[0][i] - pow((1 + z / 2) / (1 - z / 2), STEPS)) < 1e-10);
        }
    }
    hexp_field_release(x);
    hexp_field_release(one);
    hexp_grid_release(grid);
}

static hexp_status diffuse_by_u(void *grid, double t, const hexp_field *const *u,
                                hexp_operator **result) {
    (void)t;
    return hexp_operator_diffusion(grid, 0, &(hexp_data){.field = u[0]}, result);
}

static hexp_status diffuse_by_t(void *grid, double t, const hexp_field *const *u,
                                hexp_operator **result) {
    assert_null(u);
    return hexp_operator_diffusion(grid, 0, &(hexp_data){.constant = t}, result);
}

static double rising_line(void *context, const double *x, double t) {
    (void)context;
    return 1 + x[0] + 2 * t;
}

static double robin_data(void *context, const double *x, double t) {
    return 3 * rising_line(context, x, t) + 2;
}

/* u = 1 + x + 2 t solves u' = (u u_x)_x + t u_xx + 1. */
static void operators_that_depend_on_time_and_on_u(void **state) {
    (void)state;
    hexp_grid *grid = line();
    hexp_field *initial = NULL;
    OK(hexp_field_sample(grid, rising_line, NULL, 0, &initial));
    const hexp_boundary robin = {
        .kind = HEXP_ROBIN, .a.constant = 3, .b.constant = 2, .data.point = robin_data};
    const hexp_component_config component = {
        .initial = initial,
        .boundary = {{{.kind = HEXP_DIRICHLET, .data.point = rising_line}, robin}}};
    const hexp_part_config parts[] = {
        {.quasilinear = diffuse_by_u, .context = grid},
        {.operators_at = diffuse_by_t,
         .context = grid,
         .sources = (const hexp_data *[]){&(hexp_data){.constant = 1}}}};
    double values[1][NODES];
    solve(&(hexp_system_config){.grid = grid,
                                .T = 0.1,
                                .components = &component,
                                .component_count = 1,
                                .implicit = parts,
                                .parts = 2},
          values);
    for (int i = 0; i < NODES; i++)
        assert_true(fabs(values[0][i] - (1.2 + i / (NODES - 1.0))) < 1e-5);
    hexp_field_release(initial);
    hexp_grid_release(grid);
}

/* Each row of the matrix is the mean over the nodes, so a constant grows as exp(t). */
static void a_dense_term_on_a_periodic_axis(void **state) {
    (void)state;
    double nodes[NODES], matrix[NODES * NODES], values[1][NODES], integral = 0;
    for (int i = 0; i < NODES * NODES; i++) {
        nodes[i % NODES] = pow(i % NODES, 2);
        matrix[i] = 1.0 / NODES;
    }
    hexp_axis *axis = NULL;
    hexp_grid *grid = NULL;
    hexp_field *one = NULL;
    hexp_operator *mean = NULL;
    OK(hexp_axis_periodic("x", nodes, NODES, 150, &axis));
    OK(hexp_grid_new((const hexp_axis *[]){axis}, 1, &grid));
    OK(hexp_field_constant(grid, 1, &one));
    OK(hexp_field_integral(one, &integral));
    OK(hexp_operator_dense(grid, 0, matrix, &mean));
    hexp_system_config config = {
        .grid = grid,
        .T = 1,
        .components = &(hexp_component_config){.initial = one},
        .component_count = 1,
        .explicit_part = {.operators = (const hexp_operator *[]){mean}},
        .implicit = &(hexp_part_config){.operators = (const hexp_operator *[]){NULL}},
        .parts = 1};
    solve(&config, values);
    assert_true(integral == 150 && fabs(values[0][4] - M_E) < 2e-5);
    hexp_problem *problem = NULL;
    config.explicit_part.reaction = grow_by_formula;
    assert_int_equal(hexp_problem_new_system(&config, &problem), HEXP_INVALID);
    assert_non_null(strstr(hexp_last_error(), "several kinds"));
    assert_int_equal(hexp_field_values(one, values[0], NODES - 1), HEXP_INVALID);
    hexp_operator_release(mean);
    hexp_field_release(one);
    hexp_grid_release(grid);
    hexp_axis_release(axis);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_reaction_with_a_formula_or_without),
                                       cmocka_unit_test(operators_that_depend_on_time_and_on_u),
                                       cmocka_unit_test(a_dense_term_on_a_periodic_axis)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
