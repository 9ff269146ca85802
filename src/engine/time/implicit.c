#include "engine/time/implicit.h"

#include "engine/base/limits.h"
#include "engine/time/active_set.h"
#include "engine/time/evaluation.h"
#include "engine/time/failure.h"
#include "engine/time/iteration.h"
#include "engine/time/newton.h"
#include "engine/time/obstacle.h"
#include "engine/time/pass.h"
#include "engine/time/sum.h"

/* What does not depend on v joins the right-hand side. */
static hexp_status add_sources(hexp_work *work, hexp_parts parts, double c,
                               const hexp_level *origin, hexp_level *level) {
    for (int j = parts.first; j <= parts.last; j++)
        HEXP_TRY(hexp_moment_prepare_sources(level->moment, j, work->scratch));
    for (int i = 0; i < level->components; i++) {
        enum { ROOM = HEXP_MAX_PARTS + 2 }; /* for the sources of F_0 ... F_s, and a multiplier */
        const double *arrays[ROOM];
        double weights[ROOM];
        hexp_sum sources = {.array = arrays, .weight = weights};
        for (int j = parts.first; j <= parts.last; j++)
            hexp_sum_include(&sources, hexp_moment_source(level->moment, j, i), c);
        if (origin && parts.first == 0 && work->obstacle_part[i] <= parts.last)
            hexp_sum_include(&sources, hexp_array_values(origin->multiplier[i]), c);
        if (sources.count > 0)
            HEXP_TRY(hexp_pass_run(work->scratch[i], &(hexp_pass){.extra = &sources},
                                   level->u[i]->values));
    }
    return HEXP_OK;
}

/* Has the pass keep component i above its obstacle, and replace the level's multiplier. */
static hexp_status heed_obstacle(void *owner, hexp_work *work, int j, int i, double c,
                                 hexp_level *level, hexp_pass *pass) {
    hexp_sum *least = hexp_new(owner, 1, sizeof *least);
    hexp_sum *latest_multiplier = hexp_new(owner, 1, sizeof *latest_multiplier);
    HEXP_ALLOCATED(least && latest_multiplier);
    HEXP_TRY(hexp_sum_init(owner, 1, least));
    HEXP_TRY(hexp_sum_init(owner, 1, latest_multiplier));
    hexp_sum_include(least, work->system->component[i].obstacle->values, 1);
    if (j > work->obstacle_part[i])
        hexp_sum_include(latest_multiplier, level->multiplier[i]->values, -c);
    pass->extra = latest_multiplier;
    const hexp_active_set_config config = {.work = work,
                                           .component = i,
                                           .linear = pass->solver->linear,
                                           .c = c,
                                           .least = least,
                                           .guess = level->multiplier[i],
                                           .multiplier = &level->multiplier[i]};
    return hexp_active_set_solver_new(owner, &config, &pass->solver);
}

/* (I - c A) v = u + c B g */
static hexp_status solve_linear(hexp_work *work, int j, double c, hexp_level *level) {
    const hexp_parts part = {j, j};
    const hexp_solver *solvers[HEXP_MAX_COMPONENTS];
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_SCOPED const hexp_operators *operators = NULL;
    HEXP_ALLOCATED(scope);
    HEXP_TRY(hexp_part_operators(work, j, level, &operators));
    HEXP_TRY(hexp_work_solvers(scope, work, part, operators, c, level->t, solvers));
    for (int i = 0; i < level->components; i++) {
        if (!solvers[i])
            continue;
        const size_t slots = work->system->domain[i]->faces.slots;
        double *data = hexp_new_uninitialised(scope, slots, sizeof *data);
        HEXP_ALLOCATED(data);
        for (size_t slot = 0; slot < slots; slot++)
            data[slot] = c * level->moment->boundary[i][slot];
        hexp_pass pass = {.solver = solvers[i], .data = data};
        if (level->multiplier[i] && c > 0 && hexp_obstacle_is_met_in(work, j, i))
            HEXP_TRY(heed_obstacle(scope, work, j, i, c, level, &pass));
        const hexp_status status = hexp_pass_run(work->scratch[i], &pass, level->u[i]->values);
        HEXP_TRY(hexp_explain_singular(status, part, c, level->t));
    }
    return HEXP_OK;
}

/* A reaction with a formula is solved node by node; one without must be called again and again. */
static hexp_status solve_reaction(hexp_work *work, int j, double c, const hexp_level *guess,
                                  hexp_level *level) {
    HEXP_SCOPED hexp_level *start = NULL;
    HEXP_SCOPED hexp_reaction *reaction = NULL;
    HEXP_TRY(hexp_level_beside(level, guess->u, &start));
    HEXP_TRY(hexp_reaction_at(&work->system->part[j], start, &reaction));
    if (!reaction->has_formula)
        return hexp_iterate(work, (hexp_parts){j, j}, c, guess, level);
    /* The solution takes the place of the right-hand side, unless the formula shows that too. */
    for (int i = 0; guess == level && i < level->components; i++) {
        HEXP_SCOPED const hexp_array *shown = level->u[i];
        level->u[i] = NULL;
        HEXP_TRY(hexp_array_copy(work->scratch[i]->pool, shown, &level->u[i]));
    }
    return hexp_newton_solve(work, j, reaction, c, start, level);
}

hexp_status hexp_implicit_solve(hexp_work *work, hexp_parts parts, double c,
                                const hexp_level *origin, hexp_level *level) {
    work->counts.solves++;
    if (c == 0)
        return HEXP_OK;
    HEXP_TRY(add_sources(work, parts, c, origin, level));
    const hexp_part *part = &work->system->part[parts.first];
    const bool is_one_part = parts.first == parts.last;
    if (is_one_part && hexp_part_is_solved_directly(part))
        return solve_linear(work, parts.first, c, level);
    const hexp_level *guess = origin ? origin : level;
    if (is_one_part && hexp_part_is_implicit_reaction(part))
        return solve_reaction(work, parts.first, c, guess, level);
    return hexp_iterate(work, parts, c, guess, level);
}
