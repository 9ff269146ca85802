#include "engine/time/recording.h"

#include "engine/base/memory.h"
#include "engine/space/arithmetic.h"
#include "engine/space/data.h"

#include <float.h>
#include <string.h>

/* The script's t + dt may miss the end of the step by rounding, and by the margin at an event. */
static const double SAME_TIME = 16 * DBL_EPSILON;

struct hexp_promise {
    hexp_recording *recording;
    int component;
    hexp_recipe recipe;
    const hexp_field *kept; /* its values, once they have been needed */
};

hexp_status hexp_recording_new(hexp_problem *problem, const hexp_level *origin, hexp_level *outcome,
                               hexp_recording **recording) {
    HEXP_SCOPED hexp_recording *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (hexp_recording){.problem = problem,
                             .origin = origin,
                             .outcome = outcome,
                             .span = problem->work->span,
                             .count = 1,
                             .level = {{.t = origin->t}}};
    HEXP_TRY(hexp_keep(made, problem));
    HEXP_TRY(hexp_keep(made, origin));
    HEXP_TRY(hexp_keep(made, outcome));
    *recording = hexp_retain(made);
    return HEXP_OK;
}

/* Makes a promise whose recipe is empty, and has room for so many terms. */
static hexp_status new_promise(hexp_recording *recording, int component, int room,
                               hexp_field **field) {
    HEXP_SCOPED hexp_field *made = NULL;
    HEXP_TRY(hexp_field_blank(recording->problem->grid, HEXP_ALL_AXES, &made));
    hexp_promise *promise =
        hexp_new(made, 1, sizeof *promise + (size_t)room * sizeof(hexp_recipe_term));
    HEXP_ALLOCATED(promise);
    HEXP_TRY(hexp_keep(made, recording));
    *promise = (hexp_promise){.recording = recording,
                              .component = component,
                              .recipe.terms = (hexp_recipe_term *)(promise + 1)};
    made->promise = promise;
    *field = hexp_retain(made);
    return HEXP_OK;
}

static hexp_status promise_term(hexp_recording *recording, int level, int part,
                                hexp_field **result) {
    const int components = recording->problem->components;
    hexp_field *made[HEXP_MAX_COMPONENTS];
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    for (int i = 0; i < components; i++) {
        HEXP_TRY(new_promise(recording, i, 1, &made[i]));
        HEXP_TRY(hexp_fields_keep(scope, &made[i], 1));
        hexp_recipe *recipe = &made[i]->promise->recipe;
        recipe->terms[recipe->count++] = (hexp_recipe_term){level, part, 1};
    }
    for (int i = 0; i < components; i++)
        result[i] = hexp_retain(made[i]);
    return HEXP_OK;
}

hexp_status hexp_recording_promise_origin(hexp_recording *recording, hexp_field **u) {
    return promise_term(recording, 0, HEXP_ITSELF, u);
}

static int compare_terms(const hexp_recipe_term *one, const hexp_recipe_term *other) {
    return one->level != other->level ? one->level - other->level : one->part - other->part;
}

static bool same_recipe(const hexp_recipe *one, const hexp_recipe *other) {
    const size_t bytes = (size_t)one->count * sizeof *one->terms; /* a term has no padding */
    return one->count == other->count &&
           (bytes == 0 || memcmp(one->terms, other->terms, bytes) == 0);
}

const hexp_recipe *hexp_recording_recipe(const hexp_recording *recording,
                                         const hexp_field *const *u) {
    for (int i = 0; i < recording->problem->components; i++) {
        const hexp_promise *promise = u[i]->promise;
        if (!promise || promise->recording != recording || promise->component != i ||
            !same_recipe(&promise->recipe, &u[0]->promise->recipe))
            return NULL;
    }
    return &u[0]->promise->recipe;
}

static double snap_to_ends(const hexp_recording *recording, double t) {
    const double from = recording->origin->t, to = recording->outcome->t;
    const double nearer = t - from < to - t ? from : to;
    return fabs(t - nearer) <= SAME_TIME * recording->problem->T ? nearer : t;
}

/* Finds a level like the wanted one, or adds it. *level is HEXP_NO_LEVEL if there is no room. */
static hexp_status add_level(hexp_recording *recording, hexp_recorded_level wanted, int *level) {
    for (*level = 1; *level < recording->count; ++*level) {
        const hexp_recorded_level *known = &recording->level[*level];
        if (known->t == wanted.t && known->c == wanted.c && known->part == wanted.part &&
            same_recipe(&known->right_side, &wanted.right_side))
            return HEXP_OK;
    }
    if (recording->count == HEXP_MAX_LEVELS) {
        *level = HEXP_NO_LEVEL;
        return HEXP_OK;
    }
    hexp_recipe *recipe = &wanted.right_side;
    HEXP_ALLOCATED(recipe->terms = hexp_copy(recording, recipe->terms, (size_t)recipe->count,
                                             sizeof *recipe->terms));
    recording->level[recording->count++] = wanted;
    return HEXP_OK;
}

hexp_status hexp_recording_level(hexp_recording *recording, const hexp_recipe *recipe, double t,
                                 int *level) {
    const hexp_recipe_term *only = recipe->terms;
    t = snap_to_ends(recording, t);
    if (recipe->count == 1 && only->part == HEXP_ITSELF && only->weight == 1 &&
        recording->level[only->level].t == t) {
        *level = only->level;
        return HEXP_OK;
    }
    return add_level(recording, (hexp_recorded_level){.t = t, .right_side = *recipe}, level);
}

hexp_status hexp_promise_part(hexp_problem *problem, int part, double t, const double *c,
                              const hexp_field *const *u, hexp_field **result) {
    hexp_recording *recording = problem->recording;
    const hexp_recipe *recipe = recording ? hexp_recording_recipe(recording, u) : NULL;
    const int first_part = c ? 1 : 0; /* no stage solves for F_0 */
    result[0] = NULL;
    if (!recipe || part < first_part || part > problem->parts)
        return HEXP_OK;
    int level = HEXP_NO_LEVEL;
    if (c && *c != 0) {
        const hexp_recorded_level solved = {
            .t = snap_to_ends(recording, t), .c = *c, .part = part, .right_side = *recipe};
        HEXP_TRY(add_level(recording, solved, &level));
    } else {
        HEXP_TRY(hexp_recording_level(recording, recipe, t, &level));
    }
    problem->parts_used[part] = true;
    if (level == HEXP_NO_LEVEL)
        return HEXP_OK;
    return promise_term(recording, level, c ? HEXP_ITSELF : part, result);
}

/* sum = a x + b y, by merging their sorted terms. Those that cancel are left out. */
static void add_recipes(double a, const hexp_recipe *x, double b, const hexp_recipe *y,
                        hexp_recipe *sum) {
    int in_x = 0, in_y = 0;
    while (in_x < x->count || in_y < y->count) {
        bool takes_x = in_x < x->count, takes_y = in_y < y->count;
        if (takes_x && takes_y) {
            const int order = compare_terms(&x->terms[in_x], &y->terms[in_y]);
            takes_x = order <= 0;
            takes_y = order >= 0;
        }
        hexp_recipe_term term = takes_x ? x->terms[in_x] : y->terms[in_y];
        term.weight = 0;
        if (takes_x)
            term.weight += a * x->terms[in_x++].weight;
        if (takes_y)
            term.weight += b * y->terms[in_y++].weight;
        if (term.weight != 0)
            sum->terms[sum->count++] = term;
    }
}

/* Whether it is of the step that is being recorded now, and not one that a script has saved. */
static bool is_current(const hexp_promise *promise) {
    return promise && promise->recording->problem->recording == promise->recording;
}

hexp_status hexp_promise_sum(double a, const hexp_field *x, double b, const hexp_field *y,
                             hexp_field **result) {
    static const hexp_recipe nothing = {.count = 0};
    const hexp_promise *first = x->promise, *second = y ? y->promise : first;
    *result = NULL;
    if (!is_current(first) || !second || first->recording != second->recording ||
        first->component != second->component || !isfinite(a))
        return HEXP_OK;
    const hexp_recipe *of_x = &first->recipe, *of_y = y ? &second->recipe : &nothing;
    HEXP_TRY(new_promise(first->recording, first->component, of_x->count + of_y->count, result));
    add_recipes(a, of_x, b, of_y, &(*result)->promise->recipe);
    return HEXP_OK;
}

static hexp_status compute_level(hexp_recording *recording, int index);

/* Computes the recipe as it is written: a field for each component, which the owner keeps. */
static hexp_status compute_recipe(void *owner, hexp_recording *recording, const hexp_recipe *recipe,
                                  const hexp_field **fields) {
    hexp_problem *problem = recording->problem;
    hexp_algebra algebra = {.owner = owner, .grid = problem->grid};
    for (const hexp_recipe_term *term = recipe->terms; term < recipe->terms + recipe->count;
         term++) {
        const hexp_recorded_level *level = &recording->level[term->level];
        hexp_field *rates[HEXP_MAX_COMPONENTS] = {NULL};
        HEXP_TRY(compute_level(recording, term->level));
        if (term->part != HEXP_ITSELF) {
            recording->values_were_needed = true;
            HEXP_TRY(hexp_problem_evaluate(problem, term->part, level->t, level->fields, rates));
            HEXP_TRY(hexp_fields_keep(owner, rates, problem->components));
        }
        for (int i = 0; i < problem->components; i++) {
            const hexp_field *value = term->part == HEXP_ITSELF ? level->fields[i] : rates[i];
            const hexp_field *scaled =
                hexp_times(&algebra, hexp_number(&algebra, term->weight), value);
            fields[i] =
                term == recipe->terms ? scaled : hexp_binary(&algebra, fields[i], HEXP_ADD, scaled);
        }
        HEXP_TRY(algebra.status);
    }
    for (int i = 0; recipe->count == 0 && i < problem->components; i++)
        fields[i] = hexp_number(&algebra, 0);
    return algebra.status;
}

static hexp_status compute_level(hexp_recording *recording, int index) {
    hexp_recorded_level *level = &recording->level[index];
    hexp_problem *problem = recording->problem;
    if (level->fields)
        return HEXP_OK;
    const hexp_field **fields =
        hexp_new(recording, (size_t)problem->components + 1, sizeof(hexp_field *));
    HEXP_ALLOCATED(fields);
    if (index == 0) {
        HEXP_TRY(hexp_level_show(recording, recording->origin, NULL, fields));
    } else {
        recording->values_were_needed = true;
        HEXP_TRY(compute_recipe(recording, recording, &level->right_side, fields));
    }
    if (level->c != 0) {
        hexp_field *solved[HEXP_MAX_COMPONENTS];
        HEXP_TRY(hexp_problem_correct(problem, level->part, level->t, level->c, fields, solved));
        HEXP_TRY(hexp_fields_keep(recording, solved, problem->components));
        for (int i = 0; i < problem->components; i++)
            fields[i] = solved[i];
    }
    level->fields = fields;
    return HEXP_OK;
}

hexp_status hexp_promise_keep(const hexp_field *field, const hexp_field **kept) {
    hexp_promise *promise = field->promise;
    if (promise && !promise->kept) {
        /* A script may have saved it from an earlier step, so the problem is set back to that step
         * meanwhile. */
        hexp_recording *recording = promise->recording;
        hexp_problem *problem = recording->problem;
        const hexp_level *origin = problem->origin;
        hexp_level *outcome = problem->outcome;
        const hexp_span span = problem->work->span;
        const hexp_field *fields[HEXP_MAX_COMPONENTS] = {NULL};
        problem->origin = recording->origin;
        problem->outcome = recording->outcome;
        problem->work->span = recording->span;
        const hexp_status status = compute_recipe(promise, recording, &promise->recipe, fields);
        problem->origin = origin;
        problem->outcome = outcome;
        problem->work->span = span;
        problem->runs_as_written |= recording->values_were_needed;
        HEXP_TRY(status);
        promise->kept = fields[promise->component];
    }
    *kept = promise ? promise->kept : field;
    return HEXP_OK;
}
