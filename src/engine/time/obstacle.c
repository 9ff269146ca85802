/* The primal-dual active set method. A node that is held has the row of the identity. After each
 * solve, a free node that has fallen below is held, and a held one that is being pulled down is
 * freed. For a diffusion, all rounds after the first only free nodes, one a line on each side. */
#include "engine/time/obstacle.h"

#include "engine/base/memory.h"
#include "engine/time/evaluation.h"
#include "engine/time/pass.h"

#include <string.h>

/* Other matrices may make it cycle, so a node that has been freed so often is not freed again. */
static const double MOST_TIMES_FREED = 4;
/* Relative to the right-hand side: a node that misses by less is left as it is. */
static const double ROUNDING = 1e-13;

typedef struct obstacle_solver {
    hexp_solver base;
    hexp_obstacle_config config;
} obstacle_solver;

static hexp_status take(void *owner, hexp_scratch *scratch, double **values) {
    HEXP_SCOPED hexp_array *array = NULL;
    HEXP_TRY(hexp_array_take(scratch->pool, &array));
    *values = array->values;
    return hexp_keep(owner, array);
}

/* x = the solution for the right-hand side x, with the rows of A multiplied by `is_free`. */
static hexp_status solve_free_rows(const hexp_obstacle_config *config, const double *is_free,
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
    const hexp_obstacle_config *config = &((const obstacle_solver *)base)->config;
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

hexp_status hexp_obstacle_solver_new(void *owner, const hexp_obstacle_config *config,
                                     const hexp_solver **solver) {
    obstacle_solver *made = hexp_new(owner, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (obstacle_solver){{.solve = solve, .linear = config->linear, .factorises_anew = true},
                              *config};
    *solver = &made->base;
    return HEXP_OK;
}

static hexp_status choose_part(hexp_work *work, const hexp_level *initial, int i) {
    const hexp_system *system = work->system;
    for (int j = 1; j <= system->parts && work->obstacle_part[i] == 0; j++) {
        HEXP_SCOPED const hexp_operators *operators = NULL;
        if (!hexp_part_is_linear(&system->part[j]))
            continue;
        HEXP_TRY(hexp_part_operators(work, j, initial, &operators));
        work->obstacle_part[i] = operators->linear[i] ? j : 0;
    }
    HEXP_REQUIRE(work->obstacle_part[i] > 0,
                 "obstacle_solver = \"implicit\" needs a linear implicit part, but there is none "
                 "for the obstacle%s",
                 system->domain[i]->whose);
    return HEXP_OK;
}

/* Otherwise the multipliers of its stages would lift the result off the obstacle. */
static bool ends_with_solve(const hexp_scheme *scheme, int parts) {
    bool found = scheme->kind != HEXP_STAGED;
    for (int j = 1; j <= parts && !found; j++)
        found = hexp_stage_weights(&scheme->stage[scheme->stages - 1], j)->theta > 0;
    return found;
}

hexp_status hexp_obstacle_choose_parts(hexp_work *work, const hexp_scheme *scheme,
                                       const hexp_level *initial) {
    HEXP_REQUIRE(!hexp_system_has_obstacle(work->system) ||
                     ends_with_solve(scheme, work->system->parts),
                 "obstacle_solver = \"implicit\" needs a scheme whose result is that of an "
                 "implicit stage: in a tableau, b must be the last row of A, and the last c 1");
    for (int i = 0; i < work->system->components; i++)
        if (work->system->component[i].obstacle)
            HEXP_TRY(choose_part(work, initial, i));
    return HEXP_OK;
}

hexp_status hexp_obstacle_let_go(hexp_work *work, hexp_level *level) {
    static const double zero[HEXP_LANES] = {0};
    for (int i = 0; i < level->components; i++) {
        if (work->obstacle_part[i] == 0)
            continue;
        const hexp_domain *domain = work->system->domain[i];
        HEXP_SCOPED hexp_array *result = NULL;
        HEXP_TRY(hexp_array_take(work->scratch[i]->pool, &result));
        const hexp_operand gap[] = {{level->u[i]->values, 1},
                                    {work->system->component[i].obstacle->values, 1}};
        const hexp_operand choice[] = {
            {result->values, 1}, {zero, 0}, {level->multiplier[i]->values, 1}};
        domain->kernels->compute(HEXP_SUBTRACT, result->values, gap, domain->layout.size);
        domain->kernels->compute(HEXP_WHERE, result->values, choice, domain->layout.size);
        hexp_level_set_multiplier(level, i, result);
    }
    return HEXP_OK;
}
