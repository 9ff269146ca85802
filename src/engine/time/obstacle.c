#include "engine/time/obstacle.h"

#include "engine/base/memory.h"
#include "engine/time/evaluation.h"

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

/* If a scheme does not, the multipliers of its stages lift the result off the obstacle. */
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
