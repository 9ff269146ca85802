/* SuperLU runs out of memory, although the engine found enough. The linker's --wrap sends the
 * engine's calls of dgstrf here. */
#include "engine/base/memory.h"
#include "hexp/hexp.h"

#include <math.h>
#include <setjmp.h>
#include <slu_ddefs.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, HEXP_OK)

static bool is_short_of_memory;

__typeof__(dgstrf) __real_dgstrf, __wrap_dgstrf;

void __wrap_dgstrf(superlu_options_t *options, SuperMatrix *matrix, int relax, int panel, int *tree,
                   void *room, int_t bytes, int *column_order, int *row_order, SuperMatrix *lower,
                   SuperMatrix *upper, GlobalLU_t *work, SuperLUStat_t *statistics, int_t *info) {
    if (is_short_of_memory)
        *info = matrix->ncol + 1000; /* the bytes that it had got, and no factors */
    else
        __real_dgstrf(options, matrix, relax, panel, tree, room, bytes, column_order, row_order,
                      lower, upper, work, statistics, info);
}

static double wave(void *context, const double *x, double t) {
    (void)context;
    (void)t;
    return cos(M_PI_2 * x[0]) * cos(M_PI_2 * x[1]);
}

/* One step of backward Euler for u' = u_xx + u_yy, unsplit. The wave has the eigenvalue -4. */
static hexp_stepper *unsplit_heat(void) {
    hexp_axis *axes[2] = {NULL};
    hexp_operator *second[2] = {NULL}, *laplacian = NULL;
    hexp_grid *grid = NULL;
    hexp_field *initial = NULL;
    hexp_problem *problem = NULL;
    hexp_scheme *scheme = NULL;
    hexp_stepper *stepper = NULL;
    for (int a = 0; a < 2; a++)
        OK(hexp_axis_periodic(a ? "y" : "x", (double[]){0, 1, 2, 3}, 4, 4, &axes[a]));
    OK(hexp_grid_new((const hexp_axis *const *)axes, 2, &grid));
    for (int a = 0; a < 2; a++)
        OK(hexp_operator_derivative(grid, (int[]){a, a}, 2, &second[a]));
    OK(hexp_operator_add(second[0], second[1], &laplacian));
    OK(hexp_field_sample(grid, wave, NULL, 0, &initial));
    const hexp_operator *parts[] = {laplacian};
    const hexp_problem_config config = {
        .grid = grid, .T = 1, .implicit = parts, .parts = 1, .initial = initial};
    OK(hexp_problem_new(&config, &problem));
    OK(hexp_scheme_douglas(1, &scheme));
    OK(hexp_stepper_new(&(hexp_stepper_config){.problem = problem, .scheme = scheme, .steps = 1},
                        &stepper));
    const void *made[] = {axes[0], axes[1], second[0], second[1], laplacian,
                          grid,    initial, problem,   scheme};
    for (size_t m = 0; m < sizeof made / sizeof *made; m++)
        hexp_release(made[m]);
    return stepper;
}

static void the_step_fails_and_can_be_taken_later(void **state) {
    (void)state;
    const size_t before = hexp_memory_in_use();
    hexp_stepper *stepper = unsplit_heat();
    is_short_of_memory = true;
    assert_int_equal(hexp_stepper_step(stepper, 1), HEXP_NO_MEMORY);
    assert_string_equal(hexp_last_error(), "not enough memory to factorise the unsplit system");
    assert_true(hexp_stepper_time(stepper) == 0);
    is_short_of_memory = false;
    hexp_field *u = NULL;
    double value = 0;
    OK(hexp_stepper_step(stepper, 1));
    OK(hexp_stepper_solution(stepper, &u));
    OK(hexp_field_get(u, (size_t[]){0, 0}, &value));
    assert_true(fabs(value - 0.2) < 1e-15);
    hexp_field_release(u);
    hexp_stepper_release(stepper);
    assert_int_equal(hexp_memory_in_use(), before);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_step_fails_and_can_be_taken_later)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
