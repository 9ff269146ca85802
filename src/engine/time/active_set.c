/* The primal-dual active set method. Each node is either free, or held at the bound by a row of the
 * identity. After each solve, a free node that has fallen below the bound is held, and a held one
 * whose multiplier is negative is freed. For a diffusion, the rounds after the first only free
 * nodes: one on each side of the contact, in each line. */
#include "engine/time/active_set.h"

#include "engine/base/memory.h"
#include "engine/time/evaluation.h"
#include "engine/time/pass.h"

#include <string.h>

/* Other matrices may make it cycle, so a node that has been freed so often is not freed again. */
static const double MOST_TIMES_FREED = 4;
/* Relative to the right-hand side: a node that misses by less is left as it is. */
static const double ROUNDING = 1e-13;

typedef struct active_set_solver {
    hexp_solver base;
    hexp_active_set_config config;
} active_set_solver;

/* Takes an array from the pool, until the owner is released. */
static hexp_status take(void *owner, hexp_scratch *scratch, double **values) {
    HEXP_SCOPED hexp_array *array = NULL;
    HEXP_TRY(hexp_array_take(scratch->pool, &array));
    *values = array->values;
    return hexp_keep(owner, array);
}

/* x = the solution for the right-hand side x, with the rows of A multiplied by `is_free`. */
static hexp_status solve_free_rows(const hexp_active_set_config *config, const double *is_free,
                                   double *x) {
    hexp_scratch *scratch = config->work->scratch[config->component];
    const hexp_domain *domain = scratch->domain;
    HEXP_SCOPED hexp_linear *masked = NULL;
    HEXP_TRY(hexp_linear_sum(&config->linear, 1, &masked));
    masked->varies = HEXP_ALL_AXES;
    masked->fleeting = true;
    for (hexp_product *product = masked->products; product < masked->products + masked->count;
         product++) {
        const hexp_operand factors[] = {{is_free, 1}, {product->coefficient, 1}};
        double *coefficient = NULL;
        if (product->coefficient) {
            HEXP_TRY(take(masked, scratch, &coefficient));
            domain->kernels->compute(HEXP_MULTIPLY, coefficient, factors, domain->layout.size);
        }
        product->coefficient = coefficient ? coefficient : is_free;
    }
    HEXP_SCOPED hexp_solver *solver = NULL;
    HEXP_TRY(hexp_solver_new(
        &(hexp_solver_request){masked, config->c, config->work->solver_kind, true}, &solver));
    return hexp_pass_run(scratch, &(hexp_pass){.solver = solver}, x);
}

static hexp_status solve(const hexp_solver *base, double *x, const hexp_sum *finish) {
    const hexp_active_set_config *config = &((const active_set_solver *)base)->config;
    hexp_scratch *scratch = config->work->scratch[config->component];
    const hexp_kernels *kernels = scratch->domain->kernels;
    const size_t size = scratch->domain->layout.size;
    HEXP_SCOPED hexp_array *multiplier = NULL;
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    double *b = NULL, *least = NULL;
    HEXP_TRY(hexp_array_take(scratch->pool, &multiplier));
    HEXP_TRY(take(scope, scratch, &b));
    HEXP_TRY(take(scope, scratch, &least));
    /* These are not zero between the rows, as an array of the pool must be. */
    double *is_free = hexp_new_uninitialised(scope, size, sizeof *is_free);
    double *chances = hexp_new_uninitialised(scope, size, sizeof *chances);
    HEXP_ALLOCATED(is_free && chances);
    memcpy(b, x, size * sizeof *b);
    memset(least, 0, size * sizeof *least);
    kernels->add_sum(least, config->least, 0, size);
    const hexp_contact contact = {.length = size,
                                  .c = config->c,
                                  .slack = ROUNDING * kernels->distance(b, NULL, size),
                                  .b = b,
                                  .least = least,
                                  .x = x,
                                  .is_free = is_free,
                                  .chances = chances,
                                  .multiplier = multiplier->values};
    kernels->guess_contact(&contact, hexp_array_values(config->guess), MOST_TIMES_FREED);
    do {
        kernels->compute(HEXP_WHERE, x, (hexp_operand[]){{is_free, 1}, {b, 1}, {least, 1}}, size);
        HEXP_TRY(solve_free_rows(config, is_free, x));
        HEXP_TRY(hexp_linear_apply(scratch, config->linear, x, NULL, NULL, multiplier->values));
        config->work->counts.iterations++;
    } while (kernels->update_contact(&contact));
    if (finish)
        kernels->add_sum(x, finish, 0, size);
    hexp_release(*config->multiplier);
    *config->multiplier = hexp_retain(multiplier);
    return HEXP_OK;
}

hexp_status hexp_active_set_solver_new(void *owner, const hexp_active_set_config *config,
                                       const hexp_solver **solver) {
    active_set_solver *made = hexp_new(owner, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (active_set_solver){{.solve = solve, .linear = config->linear, .factorises_anew = true},
                                *config};
    *solver = &made->base;
    return HEXP_OK;
}
