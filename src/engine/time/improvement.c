#include "engine/time/improvement.h"

#include "engine/base/limits.h"
#include "engine/time/evaluation.h"
#include "engine/time/pass.h"
#include "engine/time/sum.h"

struct hexp_factorised {
    const hexp_solver *solvers[HEXP_MAX_COMPONENTS]; /* NULL where M is the identity */
    bool costly;
};

bool hexp_factorised_is_costly(const hexp_factorised *matrix) {
    return matrix->costly;
}

/* `each` has the operators of the parts, from the first of the equation on. */
static hexp_status add_operators(const hexp_equation *equation, const hexp_operators *const *each,
                                 const hexp_operators **total) {
    const int components = equation->work->system->components;
    HEXP_SCOPED hexp_operators *made = NULL;
    HEXP_TRY(hexp_operators_new(components, &made));
    for (int i = 0; i < components; i++) {
        const hexp_linear *summands[HEXP_MAX_PARTS + 1];
        int count = 0;
        for (int m = 0; m <= equation->parts.last - equation->parts.first; m++)
            if (each[m]->linear[i])
                summands[count++] = each[m]->linear[i];
        HEXP_SCOPED hexp_linear *sum = NULL;
        if (count > 0)
            HEXP_TRY(hexp_linear_sum(summands, count, &sum));
        HEXP_TRY(hexp_keep(made, sum));
        made->linear[i] = sum;
    }
    *total = hexp_retain(made);
    return HEXP_OK;
}

/* The sum of steady operators is kept, so that its factors are found again. */
static hexp_status total_operators(const hexp_equation *equation, const hexp_operators *const *each,
                                   const hexp_operators **total) {
    hexp_work *work = equation->work;
    const hexp_parts parts = equation->parts;
    bool steady = true;
    for (int j = parts.first; j <= parts.last; j++)
        steady = steady && !work->system->part[j].operators;
    if (!steady)
        return add_operators(equation, each, total);
    if (parts.first == parts.last) {
        *total = hexp_retain(each[0]);
        return HEXP_OK;
    }
    if (!work->unsplit)
        HEXP_TRY(add_operators(equation, each, &work->unsplit));
    *total = hexp_retain(work->unsplit);
    return HEXP_OK;
}

static hexp_status factorise(const hexp_equation *equation, const hexp_operators *const *each,
                             const hexp_level *v, hexp_factorised **matrix) {
    HEXP_SCOPED const hexp_operators *total = NULL;
    HEXP_SCOPED hexp_factorised *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    HEXP_TRY(total_operators(equation, each, &total));
    HEXP_TRY(hexp_work_solvers(made, equation->work, equation->parts, total, equation->c, v->t,
                               made->solvers));
    for (int i = 0; i < v->components; i++)
        made->costly |= total->linear[i] && hexp_linear_is_unsplit(total->linear[i]);
    *matrix = hexp_retain(made);
    return HEXP_OK;
}

static hexp_status find_residual(const hexp_equation *equation, const hexp_level *v, int component,
                                 double *residual) {
    const double *arrays[HEXP_MAX_PARTS + 3];
    double weights[HEXP_MAX_PARTS + 3];
    hexp_sum extra = {.array = arrays, .weight = weights};
    hexp_sum_include(&extra, equation->right_side[component]->values, 1);
    hexp_sum_include(&extra, v->u[component]->values, -1);
    return hexp_parts_add_up(equation->work, equation->parts, v, component, equation->c, &extra,
                             residual);
}

/* The unknowns of `better` go from the residual to v + M^-1 times it. */
static hexp_status correct(const hexp_equation *equation, const hexp_factorised *matrix,
                           const hexp_level *v, hexp_level *better) {
    for (int i = 0; i < v->components; i++) {
        const hexp_sum plus_v = {
            .count = 1, .array = (const double *[]){v->u[i]->values}, .weight = (double[]){1}};
        const hexp_solver *solver = matrix->solvers[i];
        const hexp_pass pass = {
            .solver = solver, .finish = solver ? &plus_v : NULL, .extra = solver ? NULL : &plus_v};
        const hexp_status status =
            hexp_pass_run(equation->work->scratch[i], &pass, better->u[i]->values);
        HEXP_TRY(hexp_explain_singular(status, equation->parts, equation->c, v->t));
    }
    return HEXP_OK;
}

hexp_status hexp_improve(const hexp_equation *equation, hexp_level *v, hexp_factorised **matrix,
                         hexp_level *better) {
    const hexp_parts parts = equation->parts;
    const hexp_operators *each[HEXP_MAX_PARTS + 1] = {NULL};
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    for (int j = parts.first; j <= parts.last; j++) {
        HEXP_SCOPED const hexp_operators *operators = NULL;
        HEXP_TRY(hexp_part_operators(equation->work, j, v, &operators));
        HEXP_TRY(hexp_keep(scope, operators));
        HEXP_TRY(hexp_part_prepare_terms(equation->work, j, v, operators));
        each[j - parts.first] = operators;
    }
    if (!*matrix)
        HEXP_TRY(factorise(equation, each, v, matrix));
    for (int i = 0; i < v->components; i++)
        HEXP_TRY(find_residual(equation, v, i, better->u[i]->values));
    return correct(equation, *matrix, v, better);
}
