/* The public C interface, as a program linked to libhexp sees it. */
#include <hexp/hexp.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, HEXP_OK)

enum { CELLS = 20 };

static double sine(void *context, const double *x, double t) {
    (void)context;
    (void)t;
    return sin(M_PI * x[0]);
}

static hexp_status refuse(void *context, double t, const hexp_field *const *u,
                          hexp_field **result) {
    (void)context;
    (void)t;
    (void)u;
    (void)result;
    return HEXP_CALLBACK;
}

/* u_t = u_xx from a sine. Everything else is released at once, as the headers allow. */
static hexp_problem *heat(hexp_mapping reaction) {
    hexp_axis *axis = NULL;
    hexp_grid *grid = NULL;
    hexp_operator *second = NULL;
    hexp_field *initial = NULL;
    hexp_problem *problem = NULL;
    OK(hexp_axis_uniform(&(hexp_axis_config){.name = "x", .to = 1, .cells = CELLS}, &axis));
    OK(hexp_grid_new((const hexp_axis *[]){axis}, 1, &grid));
    OK(hexp_operator_derivative(grid, (int[]){0, 0}, 2, &second));
    OK(hexp_field_sample(grid, sine, NULL, 0, &initial));
    OK(hexp_problem_new(
        &(hexp_problem_config){.grid = grid,
                               .T = 0.1,
                               .implicit = (const hexp_operator *[]){second},
                               .parts = 1,
                               .boundary = {{{.kind = HEXP_DIRICHLET}, {.kind = HEXP_DIRICHLET}}},
                               .initial = initial,
                               .reaction = reaction},
        &problem));
    hexp_axis_release(axis);
    hexp_grid_release(grid);
    hexp_operator_release(second);
    hexp_field_release(initial);
    return problem;
}

static hexp_stepper *crank_nicolson(hexp_problem *problem, size_t steps) {
    hexp_scheme *scheme = NULL;
    hexp_stepper *stepper = NULL;
    OK(hexp_scheme_douglas(0.5, &scheme));
    OK(hexp_stepper_new(
        &(hexp_stepper_config){.problem = problem, .scheme = scheme, .steps = steps}, &stepper));
    hexp_scheme_release(scheme);
    hexp_problem_release(problem);
    return stepper;
}

static void a_sine_decays_by_the_known_factor(void **state) {
    (void)state;
    hexp_stepper *stepper = crank_nicolson(heat((hexp_mapping){.function = NULL}), 10);
    hexp_field *u = NULL;
    OK(hexp_stepper_step(stepper, 10));
    OK(hexp_stepper_solution(stepper, &u));
    const double z = -0.01 * pow(2 * CELLS * sin(M_PI / (2 * CELLS)), 2);
    const double expected = pow((1 + z / 2) / (1 - z / 2), 10);
    double at_node = 0, interpolated = 0, largest = 0;
    OK(hexp_field_get(u, (size_t[]){CELLS / 2}, &at_node));
    OK(hexp_field_at(u, (double[]){0.5}, &interpolated));
    OK(hexp_norm(HEXP_NORM_MAX, u, NULL, NULL, &largest));
    assert_true(fabs(at_node - expected) < 1e-14 && interpolated == at_node && largest == at_node);
    assert_true(hexp_stepper_time(stepper) == 0.1);
    assert_int_equal(hexp_stepper_step(stepper, 1), HEXP_INVALID);
    assert_int_equal(hexp_field_at(u, (double[]){1.5}, &interpolated), HEXP_INVALID);
    assert_non_null(strstr(hexp_last_error(), "outside the grid"));
    hexp_field_release(u);
    hexp_stepper_release(stepper);
}

/* u_t = u_xx + u_x on a circle, where sin(pi x) is exp(-pi^2 t) sin(pi (x + t)) later. */
static double error_of_order_4(size_t cells) {
    hexp_axis *axis = NULL;
    hexp_grid *grid = NULL;
    hexp_operator *second = NULL, *first = NULL;
    hexp_field *initial = NULL, *forward = NULL, *u = NULL;
    hexp_problem *problem = NULL;
    OK(hexp_axis_uniform(
        &(hexp_axis_config){.name = "x", .to = 2, .cells = cells, .periodic = true}, &axis));
    OK(hexp_grid_new((const hexp_axis *[]){axis}, 1, &grid));
    OK(hexp_field_constant(grid, 1, &forward));
    OK(hexp_operator_derivative_4(grid, (int[]){0, 0}, 2, &second));
    OK(hexp_operator_upwind_4(forward, 0, &first));
    OK(hexp_field_sample(grid, sine, NULL, 0, &initial));
    const hexp_operator *parts[] = {second, first};
    const hexp_problem_config config = {
        .grid = grid, .T = 0.1, .implicit = parts, .parts = 2, .initial = initial};
    OK(hexp_problem_new(&config, &problem));
    hexp_stepper *stepper = crank_nicolson(problem, 1000);
    double value = 0;
    OK(hexp_stepper_step(stepper, 1000));
    OK(hexp_stepper_solution(stepper, &u));
    OK(hexp_field_at(u, (double[]){0.5}, &value));
    hexp_axis_release(axis);
    hexp_grid_release(grid);
    hexp_operator_release(second);
    hexp_operator_release(first);
    hexp_field_release(initial);
    hexp_field_release(forward);
    hexp_field_release(u);
    hexp_stepper_release(stepper);
    return fabs(value - exp(-0.1 * M_PI * M_PI) * sin(0.6 * M_PI));
}

static void wide_differences_have_at_least_order_3(void **state) {
    (void)state;
    assert_true(error_of_order_4(80) < error_of_order_4(40) / 7);
}

static hexp_status variable_bdf2(void *calls, const double *ratios, int k,
                                 hexp_pair_formulas *formulas) {
    const double r = ratios[k - 2];
    formulas->a[0] = (1 + r) * (1 + r) / (1 + 2 * r);
    formulas->a[1] = 1 - formulas->a[0];
    formulas->b[0] = formulas->b[1] = 0;
    formulas->theta = (1 + r) / (1 + 2 * r);
    ++*(int *)calls;
    return HEXP_OK;
}

static void times_and_a_tolerance_come_close(void **state) {
    (void)state;
    enum { STEPS = 400 };
    int calls = 0;
    double times[STEPS], value = 0;
    for (int n = 0; n < STEPS; n++)
        times[n] = 0.1 * pow((n + 1.0) / STEPS, 2);
    hexp_problem *problem = heat((hexp_mapping){.function = NULL});
    hexp_scheme *scheme = NULL;
    OK(hexp_scheme_multistep(&(hexp_multistep_config){.k = 2,
                                                      .a = (double[]){4.0 / 3, -1.0 / 3},
                                                      .b = (double[]){0, 0},
                                                      .theta = 2.0 / 3,
                                                      .variable = variable_bdf2,
                                                      .context = &calls},
                             &scheme));
    const hexp_stepper_config configs[] = {
        {.problem = problem, .scheme = scheme, .times = times, .time_count = STEPS},
        {.problem = problem, .scheme = scheme, .tolerance = {1e-6, 1e-6}}};
    for (int m = 0; m < 2; m++) {
        hexp_stepper *stepper = NULL;
        hexp_field *u = NULL;
        calls = 0;
        OK(hexp_stepper_new(&configs[m], &stepper));
        OK(hexp_stepper_advance(stepper, 0.1));
        OK(hexp_stepper_solution(stepper, &u));
        OK(hexp_field_get(u, (size_t[]){CELLS / 2}, &value));
        assert_true(fabs(value - exp(-0.1 * pow(2 * CELLS * sin(M_PI / (2 * CELLS)), 2))) < 3e-6);
        assert_true(calls > 0);
        hexp_field_release(u);
        hexp_stepper_release(stepper);
    }
    hexp_scheme_release(scheme);
    hexp_problem_release(problem);
}

/* The implicit midpoint rule, which on a linear problem is the trapezoidal one. */
static void a_tableau_needs_no_explicit_part(void **state) {
    (void)state;
    const hexp_tableau midpoint = {.A = (double[]){0.5}, .b = (double[]){1}};
    const hexp_tableau_config config = {
        .stages = 1, .c = (double[]){0.5}, .implicit = &midpoint, .parts = 1};
    hexp_problem *problem = heat((hexp_mapping){.function = NULL});
    hexp_scheme *scheme = NULL;
    hexp_stepper *stepper = NULL;
    hexp_field *u = NULL;
    double value = 0;
    OK(hexp_scheme_tableau(&config, &scheme));
    OK(hexp_stepper_new(&(hexp_stepper_config){.problem = problem, .scheme = scheme, .steps = 1},
                        &stepper));
    OK(hexp_stepper_step(stepper, 1));
    OK(hexp_stepper_solution(stepper, &u));
    OK(hexp_field_get(u, (size_t[]){CELLS / 2}, &value));
    const double z = -0.1 * pow(2 * CELLS * sin(M_PI / (2 * CELLS)), 2);
    assert_true(fabs(value - (1 + z / 2) / (1 - z / 2)) < 1e-12); /* dt A magnifies rounding */
    hexp_field_release(u);
    hexp_stepper_release(stepper);
    hexp_scheme_release(scheme);
    hexp_problem_release(problem);
}

static void a_grid_gives_its_nodes_back(void **state) {
    (void)state;
    const double nodes[] = {-1, 0.5, 7};
    hexp_axis *axis = NULL;
    hexp_grid *grid = NULL;
    OK(hexp_axis_nodes("x", nodes, 3, &axis));
    OK(hexp_grid_new((const hexp_axis *[]){axis}, 1, &grid));
    hexp_axis_release(axis);
    size_t count = 0;
    assert_null(hexp_grid_nodes(grid, 1, &count));
    assert_null(hexp_grid_nodes(grid, -1, &count));
    assert_int_equal(count, 0);
    assert_memory_equal(hexp_grid_nodes(grid, 0, &count), nodes, sizeof nodes);
    assert_int_equal(count, 3);
    hexp_grid_release(grid);
}

static void a_failed_callback_stops_the_step(void **state) {
    (void)state;
    hexp_stepper *stepper = crank_nicolson(heat((hexp_mapping){.function = refuse}), 10);
    assert_int_equal(hexp_stepper_step(stepper, 3), HEXP_CALLBACK);
    assert_true(hexp_stepper_time(stepper) == 0);
    hexp_stepper_release(stepper);
}

static void bad_arguments_leave_the_outputs_alone(void **state) {
    (void)state;
    hexp_axis *axis = NULL;
    hexp_scheme *scheme = NULL;
    hexp_problem *problem = NULL;
    hexp_stepper *stepper = NULL;
    assert_int_equal(
        hexp_axis_uniform(&(hexp_axis_config){.name = "x", .to = 1, .cells = SIZE_MAX}, &axis),
        HEXP_INVALID);
    assert_int_equal(hexp_axis_nodes("x", (double[]){0, 2, 1}, 3, &axis), HEXP_INVALID);
    assert_non_null(strstr(hexp_last_error(), "must increase"));
    assert_int_equal(hexp_scheme_mcs(NAN, &scheme), HEXP_INVALID);
    assert_int_equal(hexp_problem_new(&(hexp_problem_config){.T = 1}, &problem), HEXP_INVALID);
    assert_int_equal(hexp_stepper_new(&(hexp_stepper_config){.steps = 1}, &stepper), HEXP_INVALID);
    assert_true(!axis && !scheme && !problem && !stepper);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_sine_decays_by_the_known_factor),
                                       cmocka_unit_test(wide_differences_have_at_least_order_3),
                                       cmocka_unit_test(times_and_a_tolerance_come_close),
                                       cmocka_unit_test(a_tableau_needs_no_explicit_part),
                                       cmocka_unit_test(a_grid_gives_its_nodes_back),
                                       cmocka_unit_test(a_failed_callback_stops_the_step),
                                       cmocka_unit_test(bad_arguments_leave_the_outputs_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
