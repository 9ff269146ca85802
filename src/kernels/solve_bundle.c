/* Gaussian elimination on lines whose matrix serves only once, a vector of lines at a time.
 * Each row is assembled, eliminated and forgotten, so no matrix is ever stored. */
#include "kernels/vector.h"

/* How many times its pivot an entry to the right of it may be. Partial pivoting would keep this at
 * 1; a little more lets one-sided ends pass, and entries can still grow only 4^bands times. */
static const double LARGEST_RATIO = 3;

enum {
    STEPS_AHEAD = 6,            /* how early a row is fetched */
    WIDE_STEPS = 2 + HEXP_REACH /* at an end: its two outer rows, and those that they reach */
};

HEXP_INLINE size_t place_of(const hexp_bundle *bundle, size_t step) {
    return (bundle->order ? bundle->order[step] : step) * bundle->stride;
}

/* What is kept of an eliminated row, divided by its pivot. Entry 0 is the right-hand side, and
 * later the solution; entry m lies m places right of the diagonal. */
HEXP_INLINE double *kept(const int bands, const hexp_bundle *bundle, ptrdiff_t step, int entry) {
    return bundle->scratch + ((step + bands) * (bands + 1) + entry) * (ptrdiff_t)bundle->lanes;
}

/* From here on, the bundle has room for `bands`, and the row at hand has `used` of them.
 * This sums the terms' entries, so that row[used] is the diagonal, still without the 1 of I. */
HEXP_INLINE void assemble_row(const int bands, const int used, const hexp_bundle *bundle,
                              size_t step, size_t lane, vector *row) {
    const size_t at = place_of(bundle, step) + lane;
    HEXP_UNROLL
    for (int m = 0; m <= 2 * used; m++)
        row[m] = splat(0);
    for (int t = 0; t < bundle->count; t++) {
        const hexp_bundle_term *term = &bundle->terms[t];
        const double *weight = term->weight + step * (size_t)(2 * bands + 1) + (bands - used);
        vector factor = load(term->scale + lane);
        if (term->coefficient)
            factor *= load(term->coefficient + at);
        HEXP_UNROLL
        for (int m = 0; m <= 2 * used; m++)
            row[m] += weight[m] * factor;
    }
}

/* Gives the lanes in which the pivot is large enough to do without an interchange. */
HEXP_INLINE mask eliminate_row(const int bands, const int used, const hexp_bundle *bundle,
                               size_t step, size_t lane) {
    vector row[HEXP_MAX_BANDS + 1], right = load(bundle->x + place_of(bundle, step) + lane);
    assemble_row(bands, used, bundle, step, lane, row);
    const vector smallest_pivot = bundle->smallest_pivot * (1 + magnitude(row[used]));
    row[used] += 1;
    HEXP_UNROLL
    for (int m = 0; m < used; m++) {
        const ptrdiff_t earlier = (ptrdiff_t)step - used + m;
        right -= row[m] * load(kept(bands, bundle, earlier, 0) + lane);
        HEXP_UNROLL
        for (int entry = 1; entry <= used; entry++)
            row[m + entry] -= row[m] * load(kept(bands, bundle, earlier, entry) + lane);
    }
    const vector inverse = 1 / row[used];
    mask sound = (mask)(magnitude(row[used]) > smallest_pivot);
    store(kept(bands, bundle, (ptrdiff_t)step, 0) + lane, right * inverse);
    HEXP_UNROLL
    for (int entry = 1; entry <= used; entry++) {
        const vector ratio = row[used + entry] * inverse;
        sound &= (mask)(magnitude(ratio) <= LARGEST_RATIO);
        store(kept(bands, bundle, (ptrdiff_t)step, entry) + lane, ratio);
    }
    const bool is_read_by_wide_rows = step + WIDE_STEPS + HEXP_REACH >= bundle->steps;
    for (int entry = used + 1; is_read_by_wide_rows && entry <= bands; entry++)
        store(kept(bands, bundle, (ptrdiff_t)step, entry) + lane, splat(0));
    return sound;
}

HEXP_INLINE void substitute_row(const int bands, const int used, const hexp_bundle *bundle,
                                ptrdiff_t step, size_t lane) {
    vector value = load(kept(bands, bundle, step, 0) + lane);
    HEXP_UNROLL
    for (int entry = used; entry >= 1; entry--)
        value -= load(kept(bands, bundle, step, entry) + lane) *
                 load(kept(bands, bundle, step + entry, 0) + lane);
    store(kept(bands, bundle, step, 0) + lane, value);
    store(bundle->x + place_of(bundle, (size_t)step) + lane, value);
}

/* Whether the row of this step needs only HEXP_INNER_REACH of the bands. */
HEXP_INLINE bool is_narrow(const int bands, const hexp_bundle *bundle, size_t step) {
    return bands > HEXP_INNER_REACH && bundle->is_narrow_inside && step >= WIDE_STEPS &&
           step + WIDE_STEPS < bundle->steps;
}

/* The processor does not foresee the jump from one row to the next. */
HEXP_INLINE void fetch_step(const hexp_bundle *bundle, size_t step) {
    for (size_t lane = 0; lane < bundle->lanes; lane += HEXP_LANES) {
        const size_t at = place_of(bundle, step) + lane;
        fetch(bundle->x + at);
        for (int t = 0; t < bundle->count; t++)
            if (bundle->terms[t].coefficient)
                fetch(bundle->terms[t].coefficient + at);
    }
}

HEXP_INLINE bool solve_with(const int bands, const hexp_bundle *shared) {
    /* A local copy cannot change with a store, and so stays in registers. */
    const hexp_bundle copy = *shared, *bundle = &copy;
    const size_t steps = bundle->steps, lanes = bundle->lanes;
    /* With `bands` rows of zeros beyond each end, the outer steps are like any other. */
    for (size_t i = 0; i < (size_t)(bands * (bands + 1)) * lanes; i++)
        kept(bands, bundle, -bands, 0)[i] = kept(bands, bundle, (ptrdiff_t)steps, 0)[i] = 0;
    mask sound = ~(mask){0};
    for (size_t step = 0; step < steps; step++) {
        if (bundle->stride > lanes && step + STEPS_AHEAD < steps)
            fetch_step(bundle, step + STEPS_AHEAD);
        for (size_t lane = 0; lane < lanes; lane += WIDTH)
            sound &= is_narrow(bands, bundle, step)
                         ? eliminate_row(bands, HEXP_INNER_REACH, bundle, step, lane)
                         : eliminate_row(bands, bands, bundle, step, lane);
    }
    if (any(~sound))
        return false;
    for (ptrdiff_t step = (ptrdiff_t)steps - 1; step >= 0; step--) {
        for (size_t lane = 0; lane < lanes; lane += WIDTH) {
            if (is_narrow(bands, bundle, (size_t)step))
                substitute_row(bands, HEXP_INNER_REACH, bundle, step, lane);
            else
                substitute_row(bands, bands, bundle, step, lane);
        }
    }
    return true;
}

bool KERNEL(solve_bundle)(const hexp_bundle *bundle) {
    if (bundle->bands == 1)
        return solve_with(1, bundle);
    if (bundle->bands == 2)
        return solve_with(2, bundle);
    return solve_with(HEXP_LINE_BANDS, bundle);
}
