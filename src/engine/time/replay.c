/* Each recorded level could be a stage by itself. But a script writes the stabilizing corrections
 * of a stage as one level after another, and here they are joined again. */
#include "engine/time/replay.h"

#include "engine/base/memory.h"
#include "engine/time/stage.h"

#include <float.h>

enum { NONE = -1 };

/* Weights that a script has summed up in another order differ by this much. A stage is faster if
 * they are equal. */
static const double ROUNDING = 16 * DBL_EPSILON;

typedef struct replay {
    const hexp_recording *recording;
    int uses[HEXP_MAX_LEVELS]; /* of each recorded level, by the terms of those that are needed */
    int continues[HEXP_MAX_LEVELS]; /* the level of which it is a further correction, or NONE */
    int place[HEXP_MAX_LEVELS];     /* among the computed levels; NONE for one within a stage */
    int count;                      /* of the computed levels */
    hexp_level *computed[HEXP_MAX_LEVELS]; /* the origin, and the result of each stage so far */
} replay;

static void count_uses(replay *job, int wanted) {
    job->uses[wanted] = 1;
    for (int index = wanted; index > 0; index--) {
        const hexp_recipe *recipe = &job->recording->level[index].right_side;
        for (int m = 0; job->uses[index] > 0 && m < recipe->count; m++)
            job->uses[recipe->terms[m].level]++;
    }
}

/* Gives the level v_{j-1} if this one has the form of a further stabilizing correction, v_j =
 * v_{j-1} + c F_j(t, v_j) + (terms of F_j alone), and nothing else uses v_{j-1}. Otherwise it gives
 * NONE. */
static int corrected_level(const replay *job, const hexp_recorded_level *level) {
    int found = NONE;
    for (int m = 0; m < level->right_side.count; m++) {
        const hexp_recipe_term *term = &level->right_side.terms[m];
        if (term->part == level->part)
            continue;
        if (term->part != HEXP_ITSELF || term->weight != 1 || found != NONE)
            return NONE;
        found = term->level;
    }
    if (found == NONE || level->c == 0)
        return NONE;
    const hexp_recorded_level *earlier = &job->recording->level[found];
    const bool fits = earlier->c != 0 && earlier->part < level->part && earlier->t == level->t;
    return fits && job->uses[found] == 1 ? found : NONE;
}

/* Makes the weights equal to those of the model, if only rounding parts them. */
static void equalise(const double *model, int count, double *weights) {
    double size = 0, distance = 0;
    for (int l = 0; l < count; l++) {
        size = fmax(size, fabs(model[l]));
        distance = fmax(distance, fabs(weights[l] - model[l]));
    }
    for (int l = 0; distance <= ROUNDING * size && l < count; l++)
        weights[l] = model[l];
}

/* Sets the weights from the stage's first recorded level. Its right side is all of v_0, with the
 * -theta c_l F_j(t_l, u_l) of its own correction mixed in. So any c_l serves, if b_l makes up for
 * it; taking those of the `next` correction lets the two solve in the same increments. */
static void weigh_first(const replay *job, const hexp_recorded_level *first,
                        const hexp_weights *next, hexp_stage *stage, hexp_weights *weights) {
    for (int m = 0; m < first->right_side.count; m++) {
        const hexp_recipe_term *term = &first->right_side.terms[m];
        double *list = term->part == HEXP_ITSELF ? stage->a : weights[term->part].b;
        list[job->place[term->level]] = term->weight;
    }
    const bool is_steady =
        job->recording->problem->work->system->part[first->part].kind == HEXP_STEADY;
    hexp_weights *own = &weights[first->part];
    own->theta = first->c;
    for (int l = 0; next && is_steady && l < stage->levels; l++) {
        own->c[l] = next->c[l];
        own->b[l] += first->c * next->c[l];
    }
    for (int j = 1; j < stage->listed; j++) {
        equalise(weights[j - 1].b, stage->levels, weights[j].b);
        equalise(weights[0].b, stage->levels, weights[j].b);
    }
}

/* Computes the stage that ends in the recorded level `last`. Its weights are for dt = 1. */
static hexp_status run_stage(void *owner, replay *job, int last) {
    const hexp_recording *recording = job->recording;
    hexp_work *work = recording->problem->work;
    const int listed = work->system->parts + 1;
    HEXP_SCOPED hexp_weights *weights = hexp_new(NULL, (size_t)listed, sizeof *weights);
    HEXP_ALLOCATED(weights);
    hexp_stage stage = {.levels = job->count, .listed = listed, .weights = weights};
    const hexp_weights *next = NULL;
    int index = last;
    for (; job->continues[index] != NONE; index = job->continues[index]) {
        const hexp_recorded_level *level = &recording->level[index];
        hexp_weights *own = &weights[level->part];
        own->theta = level->c;
        for (int m = 0; m < level->right_side.count; m++) {
            const hexp_recipe_term *term = &level->right_side.terms[m];
            if (term->part == level->part)
                own->c[job->place[term->level]] = -term->weight / level->c;
        }
        if (next)
            equalise(next->c, stage.levels, own->c);
        next = own;
    }
    weigh_first(job, &recording->level[index], next, &stage, weights);
    HEXP_SCOPED hexp_level *result = NULL;
    HEXP_TRY(hexp_level_new(work, recording->level[last].t, &result));
    HEXP_TRY(hexp_keep(owner, result));
    HEXP_TRY(hexp_stage_run(
        work, &(hexp_stage_job){.stage = &stage, .dt = 1, .levels = job->computed}, result));
    job->place[last] = job->count;
    job->computed[job->count++] = result;
    return HEXP_OK;
}

hexp_status hexp_replay(const hexp_recording *recording, int wanted, hexp_level **result) {
    replay job = {
        .recording = recording, .count = 1, .computed = {(hexp_level *)recording->origin}};
    count_uses(&job, wanted);
    for (int index = 1; index <= wanted; index++) {
        job.continues[index] =
            job.uses[index] > 0 ? corrected_level(&job, &recording->level[index]) : NONE;
        if (job.continues[index] != NONE)
            job.place[job.continues[index]] = NONE;
    }
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    for (int index = 1; index <= wanted; index++)
        if (job.uses[index] > 0 && job.place[index] != NONE)
            HEXP_TRY(run_stage(scope, &job, index));
    *result = hexp_retain(job.computed[job.count - 1]);
    return HEXP_OK;
}
