#include "engine/time/reaction.h"

#include "engine/base/memory.h"
#include "engine/space/derivative.h"
#include "engine/time/evaluation.h"

#include <math.h>

/* The relative size of a difference: near the square root of the rounding error, as usual. */
static const double NUDGE = 3e-8;
/* A value below this share of its component's largest is nudged as if it were that large. */
static const double SMALLEST_SHARE = 1e-3;

static hexp_status differentiate(hexp_reaction *reaction, int components) {
    HEXP_SCOPED hexp_tape *tape = NULL;
    HEXP_TRY(hexp_tape_new(reaction->rates, components, &tape));
    hexp_algebra algebra = {.owner = reaction, .grid = reaction->u[0]->grid};
    for (int m = 0; m < components; m++)
        hexp_tape_differentiate(tape, &algebra, reaction->u[m], reaction->slopes + m, components);
    HEXP_TRY(algebra.status);
    reaction->divisor_count = hexp_tape_divisors(tape, NULL);
    reaction->divisors = hexp_new(reaction, (size_t)reaction->divisor_count, sizeof(hexp_field *));
    HEXP_ALLOCATED(reaction->divisors);
    (void)hexp_tape_divisors(tape, reaction->divisors);
    return hexp_keep(reaction, tape);
}

hexp_status hexp_reaction_at(const hexp_part *part, const hexp_level *level,
                             hexp_reaction **reaction) {
    const size_t components = (size_t)level->components;
    HEXP_SCOPED hexp_reaction *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    HEXP_ALLOCATED(made->slopes = hexp_new(made, components * components, sizeof(hexp_field *)));
    HEXP_TRY(hexp_part_react_to_level(made, part, level, made->u, made->rates));
    hexp_trace *trace = made->u[0]->trace;
    if (!trace->broken)
        HEXP_TRY(differentiate(made, level->components));
    /* It is asked again, because derivatives that grow too large break the trace. */
    made->has_formula = !trace->broken;
    *reaction = hexp_retain(made);
    return HEXP_OK;
}

static const hexp_field *nudge_for(hexp_algebra *algebra, const hexp_level *level, int component,
                                   const hexp_field *u) {
    const double size = hexp_level_component_size(level, component);
    const hexp_field *least = hexp_number(algebra, SMALLEST_SHARE * (size > 0 ? size : 1));
    return hexp_times(algebra, hexp_number(algebra, NUDGE),
                      hexp_binary(algebra, hexp_unary(algebra, HEXP_ABS, u), HEXP_MAXIMUM, least));
}

hexp_status hexp_reaction_complete(hexp_reaction *reaction, const hexp_part *part,
                                   const hexp_level *level) {
    const int components = level->components;
    hexp_algebra algebra = {.owner = reaction, .grid = reaction->u[0]->grid};
    reaction->u[0]->trace->active = false;
    if (reaction->has_formula)
        return HEXP_OK;
    reaction->divisor_count = 0;
    for (int m = 0; m < components; m++) {
        hexp_arguments nudged = {NULL};
        const hexp_field *rates[HEXP_MAX_COMPONENTS];
        const hexp_field *nudge = nudge_for(&algebra, level, m, reaction->u[m]);
        for (int i = 0; i < components; i++)
            nudged[i] =
                i == m ? hexp_binary(&algebra, reaction->u[i], HEXP_ADD, nudge) : reaction->u[i];
        HEXP_TRY(algebra.status);
        HEXP_TRY(hexp_part_react(reaction, part, level->moment->t, nudged, components, rates));
        for (int i = 0; i < components; i++) {
            const hexp_field *change =
                hexp_binary(&algebra, rates[i], HEXP_SUBTRACT, reaction->rates[i]);
            reaction->slopes[i * components + m] =
                hexp_binary(&algebra, change, HEXP_DIVIDE, nudge);
        }
    }
    return algebra.status;
}
