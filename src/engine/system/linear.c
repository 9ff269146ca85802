#include "engine/system/linear.h"

#include "engine/base/memory.h"
#include "engine/space/evaluate.h"
#include "engine/space/shift.h"
#include "engine/system/separate.h"

#include <stdio.h>
#include <string.h>

/* A coefficient on the unknowns: an array, or else a scale times one factor for each axis. */
typedef struct coefficient {
    const double *array;           /* or NULL */
    double scale;                  /* 1 with an array */
    double *factor[HEXP_MAX_AXES]; /* a value for each unknown along the axis */
} coefficient;

/* A pattern with its coefficient. Each term gives one, and more if it reads a Robin face. */
typedef struct piece {
    const hexp_pattern *pattern;
    coefficient times;
    struct piece *next;
} piece;

typedef struct builder {
    const hexp_linear_config *config;
    hexp_linear *linear;        /* which is being built */
    void *scope;                /* owns what is not needed afterwards */
    char coefficient_name[160]; /* for messages */
    int count;                  /* of pieces */
    piece *first, **end;        /* their list, and the link for the next one */
} builder;

static hexp_status gather_coefficient(builder *build, const hexp_field *field, coefficient *made) {
    HEXP_SCOPED hexp_array *array = NULL;
    HEXP_TRY(hexp_array_take(build->config->pool, &array));
    HEXP_TRY(hexp_layout_gather_finite(&build->config->domain->layout, field,
                                       build->coefficient_name, array->values));
    *made = (coefficient){.array = array->values, .scale = 1};
    build->linear->varies |= field->varies;
    return hexp_keep(build->linear, array);
}

static hexp_status read_coefficient(builder *build, const hexp_field *field, coefficient *made) {
    const hexp_layout *layout = &build->config->domain->layout;
    /* To find out whether such a coefficient separates would cost more than it can save. */
    if (build->config->fleeting && hexp_has_several_axes(field->varies))
        return gather_coefficient(build, field, made);
    HEXP_TRY(hexp_layout_require_finite(layout, field, build->coefficient_name));
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        HEXP_ALLOCATED(made->factor[a] = hexp_new(build->scope, layout->count[a], sizeof(double)));
    return hexp_separate(layout, field, &made->scale, made->factor)
               ? HEXP_OK
               : gather_coefficient(build, field, made);
}

static hexp_status add_piece(builder *build, const hexp_pattern_key *key, const hexp_field *field) {
    piece *next = hexp_new(build->scope, 1, sizeof *next);
    HEXP_ALLOCATED(next);
    HEXP_TRY(read_coefficient(build, field, &next->times));
    if (next->times.scale == 0)
        return HEXP_OK;
    HEXP_TRY(hexp_patterns_find(build->config->patterns, key, &next->pattern));
    *build->end = next;
    build->end = &next->next;
    build->count++;
    return HEXP_OK;
}

static hexp_status add_dense_term(builder *build, const hexp_term *term) {
    hexp_linear *linear = build->linear;
    HEXP_TRY(hexp_layout_require_finite(&linear->domain->layout, term->coefficient,
                                        build->coefficient_name));
    HEXP_TRY(hexp_keep(linear, term->matrix));
    HEXP_TRY(hexp_keep(linear, term->coefficient));
    linear->dense_terms[linear->dense_count++] = *term;
    return HEXP_OK;
}

/* If the term reads u' on this face, and that is a Robin one, adds the pieces for the multiple of
 * u in u'. See hexp_pattern_key. */
static hexp_status add_feedback(builder *build, const hexp_term *term, hexp_pattern_key key,
                                int axis, int side) {
    const hexp_layout *layout = &build->config->domain->layout;
    const hexp_field *feedback = build->config->domain->faces.face[axis][side].feedback;
    const hexp_axis *across = layout->grid->axis[axis];
    const size_t end = hexp_axis_end(across, side);
    if (!feedback ||
        hexp_stencil_at(across, end, key.difference[axis], layout->ends[axis]).datum == 0)
        return HEXP_OK;
    int along_face = axis, reach = 0;
    for (int other = 0; other < HEXP_MAX_AXES; other++) {
        if (other != axis && key.difference[other] != HEXP_VALUE) {
            along_face = other;
            reach = key.difference[other] == HEXP_FIRST_4 ? HEXP_REACH : HEXP_INNER_REACH;
        }
    }
    hexp_algebra algebra = {.owner = build->scope, .grid = layout->grid};
    /* HEXP_SECOND_4 reads u' from the node next to the face too. Other differences read it on the
     * face alone, so their coefficient matters only there. */
    const hexp_field *on_face = key.difference[axis] == HEXP_SECOND_4
                                    ? term->coefficient
                                    : hexp_slice(&algebra, term->coefficient, axis, end);
    key.feedback.is_set = true;
    key.feedback.axis = axis;
    key.feedback.side = side;
    for (int neighbour = -reach; neighbour <= reach; neighbour++) {
        const hexp_field *there = hexp_shifted(&algebra, feedback, along_face, neighbour);
        const hexp_field *both = hexp_times(&algebra, on_face, there);
        HEXP_TRY(algebra.status);
        key.feedback.neighbour = neighbour;
        HEXP_TRY(add_piece(build, &key, both));
    }
    return HEXP_OK;
}

/* The k' of a diffusion counts at a one-sided end alone, and elsewhere need not even be finite. */
static bool is_idle_slope(const hexp_layout *layout, const hexp_term *term) {
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        if (term->difference[a] == HEXP_SLOPE_AT_LOW_END)
            return layout->ends[a][HEXP_LOW_SIDE] != HEXP_PDE;
        if (term->difference[a] == HEXP_SLOPE_AT_HIGH_END)
            return layout->ends[a][HEXP_HIGH_SIDE] != HEXP_PDE;
    }
    return false;
}

static hexp_status add_term(builder *build, const hexp_term *term) {
    const hexp_layout *layout = &build->config->domain->layout;
    if (term->matrix)
        return add_dense_term(build, term);
    if (is_idle_slope(layout, term))
        return HEXP_OK;
    hexp_pattern_key key = {.difference = {HEXP_VALUE}};
    memcpy(key.difference, term->difference, sizeof key.difference);
    HEXP_TRY(add_piece(build, &key, term->coefficient));
    for (int axis = 0; axis < layout->grid->dimensions; axis++)
        for (int side = 0; side < 2; side++)
            HEXP_TRY(add_feedback(build, term, key, axis, side));
    return HEXP_OK;
}

/* Adds a product into another, if they differ along one axis at most: the sum is then a product
 * too, and costs no more than either. Tells whether it has. */
static bool merge(const hexp_layout *layout, hexp_product *into, const hexp_product *product) {
    if (into->coefficient)
        return false;
    int differing = 0, axis = 0;
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        if (!hexp_band_equals(&into->band[a], &product->band[a])) {
            differing++;
            axis = a;
        }
    }
    if (differing > 1)
        return false;
    if (differing == 0) {
        into->scale += product->scale;
        return true;
    }
    hexp_band *band = &into->band[axis];
    const hexp_band *added = &product->band[axis];
    const int reach = band->reach > added->reach ? band->reach : added->reach;
    for (int o = -reach; o <= reach; o++) {
        double *weight = hexp_band_diagonal(band, o);
        for (size_t i = 0; i < band->length; i++)
            weight[i] = into->scale * weight[i] + product->scale * hexp_band_weight(added, o, i);
    }
    into->scale = 1;
    hexp_band_survey(band, layout->count[axis], reach);
    return true;
}

static hexp_status add_separable_product(hexp_linear *linear, const piece *from) {
    const hexp_layout *layout = &linear->domain->layout;
    HEXP_SCOPED void *memory = hexp_new_scope(); /* kept only if the product is */
    HEXP_ALLOCATED(memory);
    hexp_product product = {.scale = from->times.scale};
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        const hexp_band *unit = &from->pattern->band[a];
        hexp_band *band = &product.band[a];
        HEXP_TRY(hexp_band_init(memory, unit->length, band));
        for (int o = -unit->reach; o <= unit->reach; o++)
            for (size_t i = 0; i < layout->count[a]; i++)
                hexp_band_diagonal(band, o)[i] =
                    hexp_band_weight(unit, o, i) * from->times.factor[a][i];
        hexp_band_survey(band, layout->count[a], unit->reach);
    }
    for (int m = 0; m < linear->count; m++)
        if (merge(layout, &linear->products[m], &product))
            return HEXP_OK;
    linear->products[linear->count++] = product;
    return hexp_keep(linear, memory);
}

static hexp_status add_product(hexp_linear *linear, const piece *from) {
    if (!from->times.array)
        return add_separable_product(linear, from);
    hexp_product *product = &linear->products[linear->count++];
    *product = (hexp_product){.scale = 1, .coefficient = from->times.array};
    memcpy(product->band, from->pattern->band, sizeof product->band);
    return hexp_keep(linear, from->pattern);
}

/* `offset` is the place of an unknown within the block. */
static double coefficient_at(const hexp_layout *layout, const coefficient *times, size_t block,
                             size_t offset) {
    if (times->array)
        return times->array[block * layout->block_size + offset];
    const size_t row = block * HEXP_LANES + offset / layout->stride[1];
    const size_t i = offset % layout->stride[1], j = row % layout->padded[1],
                 k = row / layout->padded[1];
    return times->scale * times->factor[0][i] * times->factor[1][j] * times->factor[2][k];
}

static hexp_status build_coupling(const builder *build) {
    const hexp_layout *layout = &build->linear->domain->layout;
    hexp_coupling *coupling = &build->linear->coupling;
    size_t most = 0, count = 0;
    for (const piece *from = build->first; from; from = from->next)
        most += from->pattern->coupling.first_link[layout->blocks];
    coupling->links = hexp_new_uninitialised(build->linear, most, sizeof *coupling->links);
    coupling->first_link = hexp_new(build->linear, layout->blocks + 1, sizeof(size_t));
    HEXP_ALLOCATED(coupling->links && coupling->first_link);
    for (size_t block = 0; block < layout->blocks; block++) {
        for (const piece *from = build->first; from; from = from->next) {
            const hexp_coupling *unit = &from->pattern->coupling;
            for (size_t m = unit->first_link[block]; m < unit->first_link[block + 1]; m++) {
                hexp_link link = unit->links[m];
                link.weight *= coefficient_at(layout, &from->times, block, link.offset);
                if (link.weight != 0)
                    coupling->links[count++] = link;
            }
        }
        coupling->first_link[block + 1] = count;
    }
    return HEXP_OK;
}

static void survey(hexp_linear *linear) {
    for (int m = 0; m < linear->count; m++) {
        for (int a = 0; a < HEXP_MAX_AXES; a++) {
            const hexp_band *band = &linear->products[m].band[a];
            if (band->reach > 0)
                linear->coupled_axes |= 1U << a;
            if (!band->identity)
                linear->varies |= 1U << a;
            if (band->reach > linear->reach)
                linear->reach = band->reach;
        }
    }
}

static hexp_status check_grid(const hexp_linear_config *config) {
    const hexp_grid *grid = config->domain->layout.grid;
    if (config->op->grid == grid)
        return HEXP_OK;
    char what[160];
    (void)snprintf(what, sizeof what, "the problem and %s", config->name);
    return hexp_grid_require_same(grid, config->op->grid, what);
}

hexp_status hexp_linear_new(const hexp_linear_config *config, hexp_linear **linear) {
    HEXP_TRY(check_grid(config));
    const hexp_operator *op = config->op;
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_SCOPED hexp_linear *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(scope && made);
    *made = (hexp_linear){.domain = config->domain, .fleeting = config->fleeting};
    HEXP_TRY(hexp_keep(made, config->domain));
    HEXP_ALLOCATED(made->dense_terms = hexp_new(made, (size_t)op->count, sizeof(hexp_term)));
    builder build = {.config = config, .linear = made, .scope = scope};
    build.end = &build.first;
    (void)snprintf(build.coefficient_name, sizeof build.coefficient_name, "a coefficient of %s",
                   config->name);
    for (int m = 0; m < op->count; m++)
        HEXP_TRY(add_term(&build, &op->terms[m]));
    HEXP_ALLOCATED(made->products = hexp_new(made, (size_t)build.count, sizeof(hexp_product)));
    for (const piece *from = build.first; from; from = from->next)
        HEXP_TRY(add_product(made, from));
    HEXP_TRY(build_coupling(&build));
    survey(made);
    *linear = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_linear_sum(const hexp_linear *const *summands, int count, hexp_linear **sum) {
    size_t products = 0;
    for (int m = 0; m < count; m++)
        products += (size_t)summands[m]->count;
    HEXP_SCOPED hexp_linear *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made && (made->products = hexp_new(made, products, sizeof(hexp_product))));
    made->domain = summands[0]->domain;
    for (int m = 0; m < count; m++) {
        const hexp_linear *summand = summands[m];
        HEXP_TRY(hexp_keep(made, summand));
        memcpy(made->products + made->count, summand->products,
               (size_t)summand->count * sizeof(hexp_product));
        made->count += summand->count;
        made->varies |= summand->varies;
        made->fleeting |= summand->fleeting;
    }
    survey(made);
    *sum = hexp_retain(made);
    return HEXP_OK;
}
