#include "engine/time/improvement.h"

#include "engine/base/limits.h"
#include "engine/solve/sparse_solver.h"
#include "engine/space/arithmetic.h"
#include "engine/space/evaluate.h"
#include "engine/time/evaluation.h"
#include "engine/time/failure.h"
#include "engine/time/newton.h"
#include "engine/time/pass.h"
#include "engine/time/sum.h"

#include <string.h>

struct hexp_factorised {
    const hexp_solver *solvers[HEXP_MAX_COMPONENTS]; /* NULL where M is the identity */
    const hexp_sparse *coupled; /* in their place, if reactions link the components */
    bool costly;                /* it took a sparse factorisation */
};

bool hexp_factorised_is_costly(const hexp_factorised *matrix) {
    return matrix && matrix->costly;
}

/* each[j] has the operators of part j. */
static hexp_status add_operators(const hexp_equation *equation, const hexp_operators *const *each,
                                 const hexp_operators **total) {
    const int components = equation->work->system->components;
    const hexp_parts parts = equation->parts;
    HEXP_SCOPED hexp_operators *made = NULL;
    HEXP_TRY(hexp_operators_new(components, &made));
    for (int i = 0; i < components; i++) {
        const hexp_linear *summands[HEXP_MAX_PARTS + 1];
        int count = 0;
        for (int j = parts.first; j <= parts.last; j++)
            if (each[j]->linear[i])
                summands[count++] = each[j]->linear[i];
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
        *total = hexp_retain(each[parts.first]);
        return HEXP_OK;
    }
    if (!work->unsplit)
        HEXP_TRY(add_operators(equation, each, &work->unsplit));
    *total = hexp_retain(work->unsplit);
    return HEXP_OK;
}

/* Sets *slopes to the sum of the Jacobians of all implicit reactions, as stored fields that the
 * owner keeps. It stays NULL if there is no such reaction. */
static hexp_status total_slopes(void *owner, const hexp_equation *equation, const hexp_level *v,
                                const hexp_field ***slopes) {
    const size_t count = (size_t)v->components * (size_t)v->components;
    hexp_algebra algebra = {.owner = owner, .grid = equation->work->system->grid};
    for (int j = equation->parts.first; j <= equation->parts.last; j++) {
        const hexp_part *part = &equation->work->system->part[j];
        if (!hexp_part_is_implicit_reaction(part))
            continue;
        HEXP_SCOPED hexp_reaction *reaction = NULL;
        HEXP_TRY(hexp_reaction_at(part, v, &reaction));
        HEXP_TRY(hexp_reaction_complete(reaction, part, v));
        HEXP_TRY(hexp_keep(owner, reaction));
        if (!*slopes) {
            *slopes = hexp_copy(owner, reaction->slopes, count, sizeof(hexp_field *));
            HEXP_ALLOCATED(*slopes);
            continue;
        }
        for (size_t m = 0; m < count; m++)
            (*slopes)[m] = hexp_binary(&algebra, (*slopes)[m], HEXP_ADD, reaction->slopes[m]);
        HEXP_TRY(algebra.status);
    }
    for (size_t m = 0; *slopes && m < count; m++)
        HEXP_TRY(hexp_field_store((*slopes)[m]));
    return HEXP_OK;
}

static hexp_status factorise_coupled(const hexp_equation *equation, const hexp_operators *total,
                                     const hexp_field *const *slopes, double t,
                                     hexp_factorised *matrix) {
    const hexp_system *system = equation->work->system;
    const hexp_matrix_config config = {.components = system->components,
                                       .domains = system->domain,
                                       .linear = total->linear,
                                       .slopes = slopes,
                                       .shift = 1,
                                       .scale = -equation->c};
    HEXP_SCOPED hexp_sparse *coupled = NULL;
    HEXP_TRY(
        hexp_explain_singular(hexp_sparse_new(&config, &coupled), equation->parts, equation->c, t));
    equation->work->counts.factorizations++;
    matrix->coupled = coupled;
    matrix->costly = true;
    return hexp_keep(matrix, coupled);
}

static hexp_status factorise(const hexp_equation *equation, const hexp_operators *const *each,
                             const hexp_level *v, hexp_factorised **matrix) {
    const hexp_field **slopes = NULL;
    HEXP_SCOPED const hexp_operators *total = NULL;
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_SCOPED hexp_factorised *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(scope && made);
    HEXP_TRY(total_operators(equation, each, &total));
    HEXP_TRY(total_slopes(scope, equation, v, &slopes));
    if (slopes)
        HEXP_TRY(factorise_coupled(equation, total, slopes, v->t, made));
    else
        HEXP_TRY(hexp_work_solvers(made, equation->work, equation->parts, total, equation->c, v->t,
                                   made->solvers));
    for (int i = 0; i < v->components; i++)
        made->costly |= total->linear[i] && hexp_linear_is_unsplit(total->linear[i]);
    *matrix = hexp_retain(made);
    return HEXP_OK;
}

static hexp_status find_residual(const hexp_equation *equation, const hexp_level *v, int component,
                                 double *residual) {
    enum { ROOM = HEXP_MAX_PARTS + 3 }; /* for the terms of F_0 ... F_s, r and v */
    const double *arrays[ROOM];
    double weights[ROOM];
    hexp_sum extra = {.array = arrays, .weight = weights};
    hexp_sum_include(&extra, equation->right_side[component]->values, 1);
    hexp_sum_include(&extra, v->u[component]->values, -1);
    return hexp_parts_add_up(equation->work, equation->parts, v, component, equation->c, &extra,
                             residual);
}

/* The unknowns of `better` go from the residual to v + M^-1 times it. */
static hexp_status correct(const hexp_equation *equation, const hexp_factorised *matrix,
                           const hexp_level *v, hexp_level *better) {
    if (matrix->coupled) {
        double *x[HEXP_MAX_COMPONENTS];
        for (int i = 0; i < v->components; i++)
            x[i] = better->u[i]->values;
        HEXP_TRY(hexp_sparse_solve(matrix->coupled, x));
    }
    for (int i = 0; i < v->components; i++) {
        const hexp_sum plus_v = {
            .count = 1, .array = (const double *[]){v->u[i]->values}, .weight = (double[]){1}};
        hexp_pass pass = {.solver = matrix->solvers[i]};
        if (pass.solver)
            pass.finish = &plus_v;
        else
            pass.extra = &plus_v;
        const hexp_status status =
            hexp_pass_run(equation->work->scratch[i], &pass, better->u[i]->values);
        HEXP_TRY(hexp_explain_singular(status, equation->parts, equation->c, v->t));
    }
    return HEXP_OK;
}

/* For a reaction by itself, M links no nodes, and needs no factors. */
static hexp_status improve_reaction(const hexp_equation *equation, const hexp_level *v,
                                    hexp_level *better) {
    const hexp_part *part = &equation->work->system->part[equation->parts.first];
    HEXP_SCOPED hexp_reaction *reaction = NULL;
    HEXP_TRY(hexp_reaction_at(part, v, &reaction));
    HEXP_TRY(hexp_reaction_complete(reaction, part, v));
    for (int i = 0; i < v->components; i++)
        memcpy(better->u[i]->values, equation->right_side[i]->values,
               equation->work->system->domain[i]->layout.size * sizeof(double));
    return hexp_newton_step(equation->work, reaction, equation->c, v, better);
}

hexp_status hexp_improve(const hexp_equation *equation, hexp_level *v, hexp_factorised **matrix,
                         hexp_level *better) {
    const hexp_parts parts = equation->parts;
    if (parts.first == parts.last &&
        hexp_part_is_implicit_reaction(&equation->work->system->part[parts.first]))
        return improve_reaction(equation, v, better);
    const hexp_operators *each[HEXP_MAX_PARTS + 1] = {NULL};
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    for (int j = parts.first; j <= parts.last; j++) {
        HEXP_SCOPED const hexp_operators *operators = NULL;
        HEXP_TRY(hexp_part_operators(equation->work, j, v, &operators));
        HEXP_TRY(hexp_keep(scope, operators));
        HEXP_TRY(hexp_part_prepare_terms(equation->work, j, v, operators));
        each[j] = operators;
    }
    if (!*matrix)
        HEXP_TRY(factorise(equation, each, v, matrix));
    for (int i = 0; i < v->components; i++)
        HEXP_TRY(find_residual(equation, v, i, better->u[i]->values));
    return correct(equation, *matrix, v, better);
}
