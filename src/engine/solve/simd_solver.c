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

/* The neighbouring lines of one group, while it is being packed. */
typedef struct members {
    size_t first, count; /* within their sheet */
    size_t sheet;
    hexp_line_factors *factors; /* of each */
} members;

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

/* Lane l takes member l, and the lanes past the last member repeat that. */
static size_t member_in(const members *group, size_t lane) {
    return hexp_smaller(lane, group->count - 1);
}

/* Writes the values that `packed` describes. */
static void pack(const members *group, const hexp_factors *packed, double *values) {
    const size_t lanes = packed->lanes;
    const size_t forward = packed->compact ? 0 : (size_t)packed->forward_bands;
    const size_t backward = packed->compact ? 0 : (size_t)packed->backward_bands;
    for (size_t i = 0; i < packed->steps; i++) {
        for (size_t lane = 0; lane < lanes; lane++) {
            const hexp_line_factors *line = &group->factors[member_in(group, lane)];
            const size_t at = i * line->stride;
            double *entry = values + i * (size_t)packed->entries * lanes + lane;
            const double inverse = 1 / line->upper[0][at];
            entry[0] = inverse;
            for (size_t m = 1; m <= forward && m <= i; m++)
                entry[m * lanes] = -line->upper[m][at] * inverse;
            for (size_t m = 1; m <= backward && i + m < packed->steps; m++)
                entry[(forward + m) * lanes] = -line->lower[m][at];
            if (packed->has_interchanges)
                entry[(forward + backward + 1) * lanes] = (double)((size_t)line->pivots[i] - 1 - i);
        }
    }
}

static hexp_corners pack_corners(const hexp_lines *lines, const members *group) {
    hexp_corners corners = {.weight = {{{{0}}}}};
    for (size_t lane = 0; lane < HEXP_LANES; lane++) {
        const hexp_line_factors *line = &group->factors[member_in(group, lane)];
        for (size_t to_come = 0; to_come < HEXP_CORNER_STEPS; to_come++) {
            const size_t low = to_come * line->stride;
            const size_t high = (lines->length - 1 - to_come) * line->stride;
            for (int m = HEXP_FIRST_FAR; m <= lines->bands; m++) {
                corners.weight[HEXP_FORWARD_SWEEP][to_come][m - HEXP_FIRST_FAR][lane] =
                    -line->upper[m][high] / line->upper[0][high];
                corners.weight[HEXP_BACKWARD_SWEEP][to_come][m - HEXP_FIRST_FAR][lane] =
                    -line->lower[m][low];
            }
        }
    }
    return corners;
}

/* Whether the off-diagonals of the lines along the rows are a short sum of separable terms. */
static bool find_off_diagonals(const hexp_lines *lines, const members *group,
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
                lines->c * product->scale * hexp_band_weight(&band[2], 0, group->sheet) *
                hexp_band_weight(&band[1], 0, group->first + member_in(group, lane));
        /* Spare terms have the scale 0, but must point somewhere. */
        for (int t = terms; t < HEXP_COMPACT_TERMS; t++) {
            found->below[t] = hexp_band_diagonal(&band[0], -1);
            found->above[t] = hexp_band_diagonal(&band[0], 1);
        }
        terms++;
    }
    return terms > 0;
}

/* Lines along the rows that have no interchanges may do with fewer numbers for each step. */
static hexp_status shorten(simd_solver *solver, const members *group, hexp_factors *packed) {
    const hexp_lines *lines = &solver->lines;
    hexp_off_diagonals compact;
    if (lines->bands == 1 && find_off_diagonals(lines, group, &compact))
        HEXP_ALLOCATED(packed->compact = hexp_copy(solver, &compact, 1, sizeof compact));
    const bool is_one_sided = lines->bands > HEXP_INNER_REACH && !lines->order;
    if (is_one_sided && lines->length >= HEXP_CORNER_STEPS + HEXP_REACH) {
        const hexp_corners corners = pack_corners(lines, group);
        HEXP_ALLOCATED(packed->corners = hexp_copy(solver, &corners, 1, sizeof corners));
        packed->forward_bands = packed->backward_bands = HEXP_INNER_REACH;
    }
    return HEXP_OK;
}

static int entries_of_a_step(const hexp_factors *packed) {
    if (packed->compact)
        return 1;
    return 1 + packed->forward_bands + packed->backward_bands + (packed->has_interchanges ? 1 : 0);
}

/* `work` has room for the factors of each member. */
static hexp_status factorise_group(simd_solver *solver, size_t index, hexp_line_factors *work) {
    const hexp_lines *lines = &solver->lines;
    const size_t lanes = solver->groups.lanes, per_sheet = solver->groups.count[0];
    const size_t first = index % per_sheet * lanes;
    const members group = {.first = first,
                           .count = hexp_smaller(lines->distinct[0] - first, lanes),
                           .sheet = index / per_sheet,
                           .factors = work};
    bool interchanges = false;
    for (size_t m = 0; m < group.count; m++) {
        HEXP_TRY(hexp_line_factorise(lines, first + m, group.sheet, HEXP_FOR_KERNELS, &work[m]));
        interchanges = interchanges || hexp_line_has_interchanges(lines, &work[m]);
    }
    hexp_factors *packed = &solver->groups.factors[index];
    *packed = (hexp_factors){.steps = lines->length,
                             .lanes = lanes,
                             .forward_bands = interchanges ? 2 * lines->bands : lines->bands,
                             .backward_bands = lines->bands,
                             .has_interchanges = interchanges,
                             .order = lines->order};
    if (lines->axis == 0 && !interchanges)
        HEXP_TRY(shorten(solver, &group, packed));
    packed->entries = entries_of_a_step(packed);
    const size_t steps = lines->layout->padded[lines->axis];
    double *values = hexp_new(solver, steps * (size_t)packed->entries, lanes * sizeof *values);
    HEXP_ALLOCATED(values);
    pack(&group, packed, values);
    packed->values = values;
    return HEXP_OK;
}

static size_t lanes_of_a_group(const hexp_lines *lines) {
    if (lines->axis == 0)
        return HEXP_LANES; /* the rows of a block */
    if (lines->distinct[0] == 1)
        return 1;
    return hexp_smaller(lines->layout->padded[0], DISTINCT_LINES_PER_STRIP);
}

hexp_status hexp_simd_solver_new(const hexp_linear *linear, double c, hexp_solver **solver) {
    HEXP_SCOPED simd_solver *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    const hexp_lines *lines = &made->lines;
    HEXP_TRY(hexp_lines_init(made, linear, c, &made->lines));
    if (lines->axis == 0)
        made->base = (hexp_solver){.block_factors = block_factors, .linear = linear};
    else
        made->base = (hexp_solver){.solve = solve_across, .linear = linear};
    hexp_groups *groups = &made->groups;
    groups->lanes = lanes_of_a_group(lines);
    groups->count[0] = hexp_divide_up(lines->distinct[0], groups->lanes);
    groups->count[1] = lines->distinct[1];
    const size_t count = groups->count[0] * groups->count[1];
    const size_t most_members = hexp_smaller(lines->distinct[0], groups->lanes);
    HEXP_SCOPED hexp_line_factors *work = hexp_new(NULL, most_members, sizeof *work);
    HEXP_ALLOCATED(work);
    HEXP_ALLOCATED(groups->factors = hexp_new(made, count, sizeof *groups->factors));
    for (size_t m = 0; m < most_members; m++)
        HEXP_TRY(hexp_line_factors_init(work, lines, &work[m]));
    for (size_t index = 0; index < count; index++)
        HEXP_TRY(factorise_group(made, index, work));
    *solver = hexp_retain(made);
    return HEXP_OK;
}
