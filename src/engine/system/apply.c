#include "engine/system/apply.h"

#include "engine/base/integers.h"
#include "engine/base/memory.h"

enum { SLAB_SIZE = HEXP_SLAB_ROWS * HEXP_SLAB_STRIDE, UNUSED = -1 };

/* The rows that the terms read in one plane: the unknowns with one index along the third axis. */
typedef struct plane {
    int halo;                             /* rows beyond the block on each side, or UNUSED */
    ptrdiff_t row_offset[HEXP_SLAB_ROWS]; /* in the arrays */
} plane;

/* The plane dk beyond that of the block has the index HEXP_REACH + dk. */
struct hexp_slabs {
    double sums[HEXP_DIAGONALS][2][SLAB_SIZE]; /* [plane][sum of the mixture] */
    plane planes[HEXP_DIAGONALS];
    int count;             /* of terms */
    hexp_slab_term *terms; /* one for each product and plane that it reads */
};

hexp_slabs *hexp_slabs_new(void *owner, int products) {
    hexp_slabs *slabs = hexp_new_uninitialised(owner, 1, sizeof *slabs);
    if (!slabs)
        return NULL;
    const size_t most = (size_t)products * HEXP_DIAGONALS;
    slabs->terms = hexp_new_uninitialised(slabs, most, sizeof *slabs->terms);
    return slabs->terms ? slabs : NULL;
}

/* The first of the block's own values, past the room for its neighbours. */
static double *origin(double *slab) {
    return slab + (size_t)HEXP_REACH * HEXP_SLAB_STRIDE + HEXP_LANES;
}

/* Adds the product's terms for the block that starts at row j of plane k. */
static void plan_product(const hexp_layout *layout, const hexp_product *product, int sum, size_t j,
                         size_t k, hexp_slabs *slabs) {
    const hexp_band *along = &product->band[0];
    const hexp_band *across = &product->band[1];
    const int reach = across->group_reach[j / HEXP_LANES];
    const bool wraps_in_padding = layout->periodic[0] && layout->count[0] < layout->padded[0];
    for (int dk = -product->band[2].reach; dk <= product->band[2].reach; dk++) {
        const double scale = product->scale * hexp_band_weight(&product->band[2], dk, k);
        if (scale == 0)
            continue;
        hexp_slab_term *next = &slabs->terms[slabs->count++];
        next->slab = origin(slabs->sums[HEXP_REACH + dk][sum]);
        /* Wrapped values lie in the padding of a periodic axis: zero weights must keep them out. */
        next->along = along->identity && !wraps_in_padding ? NULL : along->weight;
        next->along_stride = along->length;
        next->along_reach = along->group_reach;
        next->across_reach = reach;
        next->coefficient =
            product->coefficient
                ? product->coefficient + hexp_layout_offset(layout, (size_t[]){0, j, k})
                : NULL;
        next->ahead = NULL;
        for (int o = HEXP_REACH - reach; o <= HEXP_REACH + reach; o++)
            for (size_t row = 0; row < HEXP_LANES; row++)
                next->across[(size_t)o * HEXP_LANES + row] =
                    scale * across->weight[(size_t)o * across->length + j + row];
        if (slabs->planes[HEXP_REACH + dk].halo < reach)
            slabs->planes[HEXP_REACH + dk].halo = reach;
    }
}

/* Past the end of an axis, and past the wrap of a periodic one, the weights are zero, so any row
 * will do. */
static size_t neighbour(const hexp_layout *layout, int axis, ptrdiff_t index) {
    const size_t count = layout->count[axis];
    if (index >= 0 && (size_t)index < count)
        return (size_t)index;
    const bool wraps = layout->periodic[axis] && index < (ptrdiff_t)count + HEXP_INNER_REACH;
    if (wraps)
        return hexp_wrap(index, count);
    return index < 0 ? 0 : count - 1;
}

static void plan_block(const hexp_layout *layout, const hexp_application *application, size_t block,
                       hexp_slabs *slabs) {
    const size_t j = block * HEXP_LANES % layout->padded[1];
    const size_t k = block * HEXP_LANES / layout->padded[1];
    slabs->count = 0;
    for (int p = 0; p < HEXP_DIAGONALS; p++)
        slabs->planes[p].halo = UNUSED;
    for (int n = 0; n < application->count; n++) {
        const hexp_applied *applied = &application->applied[n];
        for (int m = 0; m < applied->linear->count; m++)
            plan_product(layout, &applied->linear->products[m], applied->sum, j, k, slabs);
    }
    for (int p = 0; p < HEXP_DIAGONALS; p++) {
        plane *needed = &slabs->planes[p];
        if (needed->halo == UNUSED)
            continue;
        const size_t start =
            neighbour(layout, 2, (ptrdiff_t)k + p - HEXP_REACH) * layout->stride[2];
        for (int row = 0; row < HEXP_LANES + 2 * needed->halo; row++) {
            const size_t source = neighbour(layout, 1, (ptrdiff_t)j + row - needed->halo);
            needed->row_offset[row] = (ptrdiff_t)(start + source * layout->stride[1]);
        }
    }
}

/* Gives the columns beyond the ends of a periodic first axis the values from the other end. */
static void wrap_columns(const hexp_layout *layout, const hexp_mixture *mixture, const plane *rows,
                         double *const slab[2], size_t first, size_t width) {
    const ptrdiff_t count = (ptrdiff_t)layout->count[0];
    for (ptrdiff_t o = -HEXP_INNER_REACH; o < HEXP_INNER_REACH; o++) {
        const ptrdiff_t column = o < 0 ? o : count + o; /* before the first, or behind the last */
        const ptrdiff_t i = column - (ptrdiff_t)first;
        if (i < -HEXP_INNER_REACH || i >= (ptrdiff_t)width + HEXP_INNER_REACH)
            continue;
        const ptrdiff_t from = (ptrdiff_t)hexp_wrap(column, layout->count[0]);
        for (int s = 0; s < 2 && mixture->weight[s]; s++) {
            for (ptrdiff_t row = 0; row < HEXP_LANES + 2 * rows->halo; row++) {
                double total = 0;
                for (int m = 0; m < mixture->count; m++)
                    total +=
                        mixture->weight[s][m] * mixture->array[m][rows->row_offset[row] + from];
                slab[s][row * HEXP_SLAB_STRIDE + i] = total;
            }
        }
    }
}

static void fill_planes(const hexp_domain *domain, const hexp_mixture *mixture, hexp_slabs *slabs,
                        size_t first, size_t width) {
    const double *shifted[HEXP_MAX_LEVELS];
    for (int m = 0; m < mixture->count; m++)
        shifted[m] = mixture->array[m] + first;
    hexp_mixture piece = *mixture;
    piece.array = shifted;
    for (int p = 0; p < HEXP_DIAGONALS; p++) {
        const plane *rows = &slabs->planes[p];
        if (rows->halo == UNUSED)
            continue;
        const ptrdiff_t above = (ptrdiff_t)rows->halo * HEXP_SLAB_STRIDE;
        double *const slab[] = {origin(slabs->sums[p][0]) - above,
                                origin(slabs->sums[p][1]) - above};
        domain->kernels->fill_slabs(slab, &piece, rows->row_offset, HEXP_LANES + 2 * rows->halo,
                                    width);
        if (domain->layout.periodic[0])
            wrap_columns(&domain->layout, mixture, rows, slab, first, width);
    }
}

/* The differences compute for long on data that are in the cache, so each term can fetch a block
 * meanwhile: first the rows of each array that the next block reads and this one does not, and
 * then those that the caller needs soon. */
static void plan_ahead(const hexp_layout *layout, const hexp_mixture *mixture, size_t block,
                       const double *const soon[2], hexp_slabs *slabs) {
    int farthest = HEXP_DIAGONALS - 1;
    while (farthest > HEXP_REACH && slabs->planes[farthest].halo == UNUSED)
        farthest--;
    const size_t next = (block + 1) * layout->block_size + layout->stride[1] +
                        (size_t)(farthest - HEXP_REACH) * layout->stride[2];
    hexp_slab_term *term = slabs->terms, *end = term + slabs->count;
    const bool has_next = next + layout->block_size <= layout->size;
    for (int m = 0; has_next && m < mixture->count && term < end; m++)
        term++->ahead = mixture->array[m] + next;
    for (int m = 0; m < 2 && term < end; m++)
        if (soon[m])
            term++->ahead = soon[m];
}

void hexp_apply_block(const hexp_domain *domain, const hexp_application *application, size_t block,
                      const double *const soon[2], hexp_slabs *slabs, double *rows) {
    plan_block(&domain->layout, application, block, slabs);
    plan_ahead(&domain->layout, &application->mixture, block, soon, slabs);
    const size_t length = domain->layout.padded[0];
    for (size_t first = 0; first < length; first += HEXP_SLAB_WIDTH) {
        const size_t width = hexp_smaller(length - first, HEXP_SLAB_WIDTH);
        fill_planes(domain, &application->mixture, slabs, first, width);
        const hexp_columns columns = {first, width, domain->layout.stride[1]};
        domain->kernels->apply_terms(rows, slabs->terms, slabs->count, columns);
    }
    for (int n = 0; n < application->count; n++) {
        const hexp_applied *applied = &application->applied[n];
        if (applied->boundary)
            hexp_coupling_add(&applied->linear->coupling, block, applied->boundary, rows);
    }
}
