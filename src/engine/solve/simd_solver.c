/* The fast solver: LAPACK's factors, packed so that the kernels solve many lines at once. */
#include "engine/base/integers.h"
#include "engine/base/memory.h"
#include "engine/solve/solver.h"
#include "engine/solve/strips.h"

/* Lines across the rows with a factorisation each are solved this many at a time. */
enum { DISTINCT_LINES_PER_STRIP = 64 };

typedef struct simd_solver {
    hexp_solver base;
    hexp_lines lines;
    hexp_groups groups;
} simd_solver;

static const hexp_factors *block_factors(const hexp_solver *base, size_t block) {
    const size_t per_plane = base->linear->domain->layout.padded[1] / HEXP_LANES;
    return hexp_group_at(&((const simd_solver *)base)->groups, block % per_plane,
                         block / per_plane);
}

static hexp_status solve_across(const hexp_solver *base, double *x, const hexp_sum *finish) {
    const simd_solver *solver = (const simd_solver *)base;
    hexp_solve_strips(&solver->lines, &solver->groups, x, finish);
    return HEXP_OK;
}

/* Lane l takes line l, and the lanes past the last line repeat it. */
static void pack(const hexp_line_factors *lines, size_t count, const hexp_factors *group,
                 double *values) {
    const size_t lanes = group->lanes;
    const size_t below = group->compact ? 0 : (size_t)group->forward_bands;
    const size_t above = group->compact ? 0 : (size_t)group->backward_bands;
    for (size_t i = 0; i < group->steps; i++) {
        for (size_t lane = 0; lane < lanes; lane++) {
            const hexp_line_factors *line = &lines[lane < count ? lane : count - 1];
            const size_t at = i * line->step;
            double *entry = values + i * (size_t)group->entries * lanes + lane;
            const double inverse = 1 / line->upper[0][at];
            entry[0] = inverse;
            for (size_t m = 1; m <= below && m <= i; m++)
                entry[m * lanes] = -line->upper[m][at] * inverse;
            for (size_t m = 1; m <= above && i + m < group->steps; m++)
                entry[(below + m) * lanes] = -line->lower[m][at];
            if (group->has_interchanges)
                entry[(below + above + 1) * lanes] = (double)((size_t)line->pivots[i] - 1 - i);
        }
    }
}

static hexp_corners pack_corners(const hexp_lines *shape, const hexp_line_factors *lines,
                                 size_t count) {
    hexp_corners corners = {.weight = {{{{0}}}}};
    for (size_t lane = 0; lane < HEXP_LANES; lane++) {
        const hexp_line_factors *line = &lines[lane < count ? lane : count - 1];
        for (size_t to_come = 0; to_come < HEXP_CORNER_STEPS; to_come++) {
            const size_t low = to_come * line->step;
            const size_t high = (shape->length - 1 - to_come) * line->step;
            for (int m = 3; m <= shape->bands; m++) {
                corners.weight[0][to_come][m - 3][lane] =
                    -line->upper[m][high] / line->upper[0][high];
                corners.weight[1][to_come][m - 3][lane] = -line->lower[m][low];
            }
        }
    }
    return corners;
}

/* Whether the off-diagonals of the lines along the rows are a short sum of separable terms. */
static bool find_off_diagonals(const hexp_lines *lines, size_t first, size_t count, size_t sheet,
                               hexp_off_diagonals *found) {
    const hexp_linear *linear = lines->linear;
    int terms = 0;
    *found = (hexp_off_diagonals){.below = {NULL}};
    for (int m = 0; m < linear->count; m++) {
        const hexp_product *product = &linear->products[m];
        const hexp_band *band = product->band;
        if (band[0].reach == 0)
            continue;
        if (product->coefficient || terms == HEXP_COMPACT_TERMS)
            return false;
        for (size_t lane = 0; lane < HEXP_LANES; lane++)
            found->scale[terms][lane] =
                lines->c * product->scale * hexp_band_weight(&band[2], 0, sheet) *
                hexp_band_weight(&band[1], 0, first + (lane < count ? lane : count - 1));
        for (int t = terms++; t < HEXP_COMPACT_TERMS; t++) { /* a spare term has the scale 0 */
            found->below[t] = hexp_band_diagonal(&band[0], -1);
            found->above[t] = hexp_band_diagonal(&band[0], 1);
        }
    }
    return terms > 0;
}

static hexp_status factorise_group(simd_solver *solver, size_t index, hexp_line_factors *work) {
    const hexp_lines *lines = &solver->lines;
    const size_t first = index % solver->groups.count[0] * solver->groups.lanes,
                 left = lines->distinct[0] - first;
    const size_t count = left < solver->groups.lanes ? left : solver->groups.lanes;
    bool pivots = false;
    for (size_t lane = 0; lane < count; lane++) {
        HEXP_TRY(hexp_line_factorise(lines, first + lane, index / solver->groups.count[0], true,
                                     &work[lane]));
        pivots = pivots || hexp_line_has_interchanges(lines, &work[lane]);
    }
    hexp_factors *group = &solver->groups.factors[index];
    *group = (hexp_factors){.steps = lines->length,
                            .lanes = solver->groups.lanes,
                            .forward_bands = pivots ? 2 * lines->bands : lines->bands,
                            .backward_bands = lines->bands,
                            .has_interchanges = pivots,
                            .order = lines->order};
    hexp_off_diagonals compact;
    if (lines->axis == 0 && lines->bands == 1 && !pivots &&
        find_off_diagonals(lines, first, count, index / solver->groups.count[0], &compact))
        HEXP_ALLOCATED(group->compact = hexp_copy(solver, &compact, 1, sizeof compact));
    const bool holds_corners = lines->length >= HEXP_CORNER_STEPS + HEXP_REACH;
    if (lines->axis == 0 && lines->bands > 2 && !lines->order && !pivots && holds_corners) {
        const hexp_corners corners = pack_corners(lines, work, count);
        HEXP_ALLOCATED(group->corners = hexp_copy(solver, &corners, 1, sizeof corners));
        group->forward_bands = group->backward_bands = 2;
    }
    group->entries = group->compact ? 1 : 1 + group->forward_bands + group->backward_bands + pivots;
    const size_t steps = lines->layout->padded[lines->axis];
    double *values =
        hexp_new(solver, steps * (size_t)group->entries, solver->groups.lanes * sizeof *values);
    HEXP_ALLOCATED(values);
    pack(work, count, group, values);
    group->values = values;
    return HEXP_OK;
}

hexp_status hexp_simd_solver_new(const hexp_linear *linear, double c, hexp_solver **solver) {
    HEXP_SCOPED simd_solver *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    const hexp_lines *lines = &made->lines;
    HEXP_TRY(hexp_lines_init(made, linear, c, &made->lines));
    if (lines->axis == 0) {
        made->base = (hexp_solver){.block_factors = block_factors, .linear = linear};
        made->groups.lanes = HEXP_LANES;
    } else {
        const size_t width = lines->layout->padded[0];
        made->base = (hexp_solver){.solve = solve_across, .linear = linear};
        made->groups.lanes = lines->distinct[0] == 1            ? 1
                             : width < DISTINCT_LINES_PER_STRIP ? width
                                                                : DISTINCT_LINES_PER_STRIP;
    }
    made->groups.count[0] = hexp_divide_up(lines->distinct[0], made->groups.lanes);
    made->groups.count[1] = lines->distinct[1];
    const size_t groups = made->groups.count[0] * made->groups.count[1];
    const size_t at_once =
        lines->distinct[0] < made->groups.lanes ? lines->distinct[0] : made->groups.lanes;
    HEXP_SCOPED hexp_line_factors *work = hexp_new(NULL, at_once, sizeof *work);
    HEXP_ALLOCATED(work &&
                   (made->groups.factors = hexp_new(made, groups, sizeof *made->groups.factors)));
    for (size_t lane = 0; lane < at_once; lane++)
        HEXP_TRY(hexp_line_factors_init(work, lines, &work[lane]));
    for (size_t index = 0; index < groups; index++)
        HEXP_TRY(factorise_group(made, index, work));
    *solver = hexp_retain(made);
    return HEXP_OK;
}
