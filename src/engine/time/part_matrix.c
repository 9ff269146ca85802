#include "engine/time/part_matrix.h"

#include "engine/base/limits.h"
#include "engine/base/memory.h"
#include "engine/system/dense.h"
#include "engine/time/evaluation.h"

hexp_status hexp_part_matrix_new(hexp_problem *problem, int part, const double *t,
                                 hexp_part_matrix **matrix) {
    HEXP_TRY(hexp_problem_require_system(problem));
    HEXP_REQUIRE(part >= 0 && part <= problem->parts, "there is no part %d", part);
    const hexp_system *system = problem->work->system;
    const hexp_part *chosen = &system->part[part];
    HEXP_REQUIRE(hexp_part_is_linear(chosen), "%s is not linear, and so has no matrix",
                 chosen->name);
    HEXP_REQUIRE(t || chosen->kind == HEXP_STEADY,
                 "%s depends on time: say at which t you want its matrix", chosen->name);
    HEXP_SCOPED const hexp_operators *operators = NULL;
    HEXP_SCOPED hexp_level *level = NULL;
    if (chosen->kind == HEXP_VARYING)
        HEXP_TRY(hexp_level_new(problem->work, *t, &level));
    HEXP_TRY(hexp_part_operators(problem->work, part, level, &operators));
    HEXP_SCOPED hexp_part_matrix *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (hexp_part_matrix){.problem = problem, .operators = operators};
    HEXP_TRY(hexp_keep(made, problem));
    HEXP_TRY(hexp_keep(made, operators));
    for (int i = 0; i < system->components; i++)
        made->unknowns += system->domain[i]->layout.unknowns;
    *matrix = hexp_retain(made);
    return HEXP_OK;
}

static hexp_status apply_to_component(hexp_scratch *scratch, const hexp_linear *linear,
                                      const hexp_field *u, hexp_field **result) {
    HEXP_SCOPED hexp_array *in = NULL;
    HEXP_SCOPED hexp_array *out = NULL;
    HEXP_SCOPED hexp_field *whole = NULL;
    HEXP_TRY(hexp_array_take(scratch->pool, &in));
    HEXP_TRY(hexp_array_take(scratch->pool, &out));
    HEXP_TRY(hexp_layout_gather(&scratch->domain->layout, &u, 1, &in->values));
    HEXP_TRY(hexp_linear_apply(scratch, linear, in->values, NULL, NULL, out->values));
    HEXP_TRY(hexp_domain_show(scratch->domain, in, NULL, NULL, &whole));
    if (linear)
        HEXP_TRY(hexp_dense_add(linear, whole, out->values));
    return hexp_domain_show(scratch->domain, out, NULL, NULL, result);
}

hexp_status hexp_part_matrix_apply(const hexp_part_matrix *matrix, const hexp_field *const *u,
                                   hexp_field **result) {
    const hexp_problem *problem = matrix->problem;
    HEXP_TRY(hexp_problem_check_fields(problem, u));
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    const hexp_field *products[HEXP_MAX_COMPONENTS];
    for (int i = 0; i < problem->components; i++) {
        HEXP_SCOPED hexp_field *product = NULL;
        HEXP_TRY(apply_to_component(problem->work->scratch[i], matrix->operators->linear[i], u[i],
                                    &product));
        HEXP_TRY(hexp_keep(scope, product));
        products[i] = product;
    }
    for (int i = 0; i < problem->components; i++)
        result[i] = hexp_retain(products[i]);
    return HEXP_OK;
}

hexp_status hexp_part_matrix_assemble(const hexp_part_matrix *matrix, hexp_matrix **entries) {
    const hexp_system *system = matrix->problem->work->system;
    return hexp_matrix_new(&(hexp_matrix_config){.components = system->components,
                                                 .domains = system->domain,
                                                 .linear = matrix->operators->linear,
                                                 .with_dense = true,
                                                 .scale = 1},
                           entries);
}
