/* The solver for operators that change in every step. The kernels eliminate a bundle of lines at a
 * time while it is in the cache. A bundle that needs interchanges is left to LAPACK. */
#include "engine/base/integers.h"
#include "engine/base/limits.h"
#include "engine/base/memory.h"
#include "engine/base/parallel.h"
#include "engine/solve/line.h"
#include "engine/solve/solver.h"

/* Enough lines to hide the latency of a division, and few enough for the L2 cache. */
enum { BUNDLE_LANES = 32 };

typedef struct bundle_solver {
    hexp_solver base;
    hexp_lines lines;
    double **weights; /* of each product, as a hexp_bundle_term has them */
    size_t per_sheet; /* the bundles in a sheet */
    size_t bundles;   /* in all */
} bundle_solver;

/* The work space of one thread. */
typedef struct share {
    hexp_bundle_term *terms; /* one for each product */
    double *scales;          /* BUNDLE_LANES for each product */
    double *transposed;      /* for lines along the rows: x, and then each product's coefficient */
    double *scratch;         /* for the kernel */
} share;

typedef struct job {
    const bundle_solver *solver;
    double *x;       /* the right-hand side, and then the solution */
    bool *left_over; /* of each bundle: it needs interchanges, and is still unsolved */
    size_t share_count;
    share *shares;
} job;

/* Sets the unknown at which the bundle's first line starts, and gives its number of lanes. */
static size_t locate(const bundle_solver *solver, size_t bundle, size_t *start) {
    const hexp_lines *lines = &solver->lines;
    start[lines->axis] = 0;
    start[lines->other[0]] = bundle % solver->per_sheet * BUNDLE_LANES;
    start[lines->other[1]] = bundle / solver->per_sheet;
    const size_t left = lines->layout->padded[lines->other[0]] - start[lines->other[0]];
    return hexp_smaller(left, BUNDLE_LANES);
}

static void fill_terms(const bundle_solver *solver, const size_t *start, size_t lanes,
                       const share *space) {
    const hexp_lines *lines = &solver->lines;
    const int across = lines->other[0], sheet = lines->other[1];
    for (int m = 0; m < lines->linear->count; m++) {
        const hexp_product *product = &lines->linear->products[m];
        const double common =
            -lines->c * product->scale * hexp_band_weight(&product->band[sheet], 0, start[sheet]);
        double *scale = space->scales + (size_t)m * BUNDLE_LANES;
        for (size_t lane = 0; lane < lanes; lane++)
            scale[lane] =
                common * hexp_band_weight(&product->band[across], 0, start[across] + lane);
        space->terms[m] = (hexp_bundle_term){.weight = solver->weights[m], .scale = scale};
        if (product->coefficient)
            space->terms[m].coefficient =
                product->coefficient + hexp_layout_offset(lines->layout, start);
    }
}

/* The kernel needs lines that run across the rows, so those along them are transposed and back. */
static bool solve_transposed(const hexp_lines *lines, hexp_bundle bundle, const share *space) {
    const hexp_kernels *kernels = lines->linear->domain->kernels;
    const size_t row_stride = lines->layout->stride[1], length = lines->layout->padded[0];
    double *rows = bundle.x, *next = space->transposed;
    bundle.x = next;
    bundle.stride = bundle.lanes;
    kernels->transpose(bundle.x, bundle.lanes, rows, row_stride, bundle.lanes, length);
    for (hexp_bundle_term *term = space->terms; term < space->terms + bundle.count; term++) {
        if (!term->coefficient)
            continue;
        next += length * bundle.lanes;
        kernels->transpose(next, bundle.lanes, term->coefficient, row_stride, bundle.lanes, length);
        term->coefficient = next;
    }
    if (!kernels->solve_bundle(&bundle))
        return false;
    kernels->transpose(rows, row_stride, bundle.x, bundle.lanes, length, bundle.lanes);
    return true;
}

static void run_share(const void *context, size_t index) {
    const job *work = context;
    const bundle_solver *solver = work->solver;
    const hexp_lines *lines = &solver->lines;
    const share *space = &work->shares[index];
    const size_t first = hexp_share_start(solver->bundles, index, work->share_count);
    const size_t end = hexp_share_start(solver->bundles, index + 1, work->share_count);
    for (size_t at = first; at < end; at++) {
        size_t start[HEXP_MAX_AXES];
        const size_t lanes = locate(solver, at, start);
        fill_terms(solver, start, lanes, space);
        const hexp_bundle bundle = {.x = work->x + hexp_layout_offset(lines->layout, start),
                                    .stride = lines->layout->stride[lines->axis],
                                    .lanes = lanes,
                                    .steps = lines->length,
                                    .order = lines->order,
                                    .bands = hexp_bundle_bands(lines->bands),
                                    .is_narrow_inside = !lines->order,
                                    .count = lines->linear->count,
                                    .terms = space->terms,
                                    .smallest_pivot = HEXP_SMALLEST_PIVOT,
                                    .scratch = space->scratch};
        const bool solved = lines->axis == 0
                                ? solve_transposed(lines, bundle, space)
                                : lines->linear->domain->kernels->solve_bundle(&bundle);
        work->left_over[at] = !solved;
    }
}

static size_t arrays_to_transpose(const hexp_lines *lines) {
    if (lines->axis != 0)
        return 0;
    size_t count = 1; /* x */
    for (int m = 0; m < lines->linear->count; m++)
        if (lines->linear->products[m].coefficient)
            count++;
    return count;
}

static hexp_status make_share(void *owner, const hexp_lines *lines, share *space) {
    const size_t products = (size_t)lines->linear->count;
    const size_t bands = (size_t)hexp_bundle_bands(lines->bands);
    const size_t lanes = hexp_smaller(lines->layout->padded[lines->other[0]], BUNDLE_LANES);
    const size_t row = lanes * sizeof(double); /* a value for each lane */
    space->terms = hexp_new_uninitialised(owner, products, sizeof *space->terms);
    space->scales = hexp_new_uninitialised(owner, products * BUNDLE_LANES, sizeof(double));
    space->transposed =
        hexp_new_uninitialised(owner, arrays_to_transpose(lines) * lines->layout->padded[0], row);
    space->scratch = hexp_new_uninitialised(owner, (lines->length + 2 * bands) * (bands + 1), row);
    HEXP_ALLOCATED(space->terms && space->scales && space->transposed && space->scratch);
    return HEXP_OK;
}

static hexp_status solve_by_lapack(const bundle_solver *solver, size_t bundle, double *x) {
    const hexp_lines *lines = &solver->lines;
    const int across = lines->other[0];
    hexp_line_factors factors;
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    HEXP_TRY(hexp_line_factors_init(scope, lines, &factors));
    size_t start[HEXP_MAX_AXES];
    const size_t lanes = locate(solver, bundle, start), sheet = start[lines->other[1]];
    const size_t end = hexp_smaller(start[across] + lanes, lines->layout->count[across]);
    for (; start[across] < end; start[across]++) {
        HEXP_TRY(hexp_line_factorise(lines, start[across], sheet, HEXP_FOR_LAPACK, &factors));
        HEXP_TRY(hexp_line_solve(lines, &factors, x + hexp_layout_offset(lines->layout, start)));
    }
    return HEXP_OK;
}

static hexp_status solve(const hexp_solver *base, double *x, const hexp_sum *finish) {
    const bundle_solver *solver = (const bundle_solver *)base;
    const hexp_layout *layout = solver->lines.layout;
    const int threads = hexp_threads_for(layout->size);
    HEXP_SCOPED share *shares = hexp_new(NULL, (size_t)threads, sizeof *shares);
    HEXP_ALLOCATED(shares);
    job work = {.solver = solver,
                .left_over = hexp_new(shares, solver->bundles, sizeof(bool)),
                .share_count = (size_t)threads,
                .shares = shares};
    work.x = x;
    HEXP_ALLOCATED(work.left_over);
    for (int m = 0; m < threads; m++)
        HEXP_TRY(make_share(shares, &solver->lines, &shares[m]));
    hexp_parallel(threads, work.share_count, run_share, &work);
    for (size_t bundle = 0; bundle < solver->bundles; bundle++)
        if (work.left_over[bundle])
            HEXP_TRY(solve_by_lapack(solver, bundle, x));
    if (finish)
        base->linear->domain->kernels->add_sum(x, finish, 0, layout->size);
    return HEXP_OK;
}

/* The band as the weights of a hexp_bundle_term; NULL if memory runs out. */
static double *order_weights(void *owner, const hexp_lines *lines, const hexp_band *band) {
    const size_t bands = (size_t)hexp_bundle_bands(lines->bands), width = 2 * bands + 1;
    double *weights = hexp_new(owner, lines->length * width, sizeof *weights);
    if (!weights)
        return NULL;
    for (size_t i = 0; i < lines->length; i++) {
        double *diagonal = weights + hexp_lines_step(lines, i) * width + bands;
        for (int o = -band->reach; o <= band->reach; o++)
            diagonal[hexp_lines_neighbour(lines, i, o)] += hexp_band_weight(band, o, i);
    }
    return weights;
}

hexp_status hexp_bundle_solver_new(const hexp_linear *linear, double c, hexp_solver **solver) {
    HEXP_SCOPED bundle_solver *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->base = (hexp_solver){.solve = solve, .linear = linear, .factorises_anew = true};
    const hexp_lines *lines = &made->lines;
    HEXP_TRY(hexp_lines_init(made, linear, c, &made->lines));
    made->per_sheet = hexp_divide_up(lines->layout->padded[lines->other[0]], BUNDLE_LANES);
    made->bundles = made->per_sheet * lines->layout->count[lines->other[1]];
    HEXP_ALLOCATED(made->weights = hexp_new(made, (size_t)linear->count, sizeof(double *)));
    for (int m = 0; m < linear->count; m++) {
        made->weights[m] = order_weights(made, lines, &linear->products[m].band[lines->axis]);
        HEXP_ALLOCATED(made->weights[m]);
    }
    *solver = hexp_retain(made);
    return HEXP_OK;
}
