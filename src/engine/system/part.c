#include "engine/system/part.h"

#include "engine/base/memory.h"
#include "engine/system/separate.h"

#include <stdio.h>
#include <stdlib.h>

static void survey_band(hexp_band *band, size_t count) {
    band->reach = 0;
    band->identity = true;
    for (size_t i = 0; i < count; i++) {
        unsigned char *group_reach = &band->group_reach[i / HEXP_LANES];
        for (int o = -HEXP_REACH; o <= HEXP_REACH; o++) {
            const double weight = hexp_band_weight(band, o, i);
            band->identity = band->identity && weight == (o == 0);
            if (weight != 0 && abs(o) > *group_reach)
                *group_reach = (unsigned char)abs(o);
        }
        if (*group_reach > band->reach)
            band->reach = *group_reach;
    }
}

/* factor may be NULL, for ones. Weights of Dirichlet nodes are left to the boundary's coupling. */
static hexp_status build_band(void *owner, const hexp_layout *layout, int axis,
                              hexp_difference difference, const double *factor, hexp_band *band) {
    const size_t count = layout->count[axis], length = layout->padded[axis];
    *band = (hexp_band){.length = length,
                        .weight = hexp_new(owner, HEXP_DIAGONALS * length, sizeof(double)),
                        .group_reach = hexp_new(owner, length / HEXP_LANES + 1, 1)};
    HEXP_ALLOCATED(band->weight && band->group_reach);
    for (size_t i = 0; i < count; i++) {
        const hexp_stencil stencil = hexp_stencil_at(
            layout->grid->axis[axis], i + layout->first[axis], difference, layout->ends[axis]);
        for (size_t o = 0; o < HEXP_DIAGONALS; o++)
            if (layout->periodic[axis] || (i + o >= HEXP_REACH && i + o < count + HEXP_REACH))
                band->weight[o * length + i] = stencil.weight[o] * (factor ? factor[i] : 1);
    }
    survey_band(band, count);
    return HEXP_OK;
}

static bool same_band(const hexp_band *one, const hexp_band *other) {
    for (size_t i = 0; i < HEXP_DIAGONALS * one->length; i++)
        if (one->weight[i] != other->weight[i])
            return false;
    return true;
}

/* Two products that differ along one axis at most are one product, and cost one pass. */
static bool merge(const hexp_layout *layout, hexp_product *into, const hexp_product *product) {
    if (into->coefficient || product->coefficient)
        return false;
    int differing = 0, axis = 0;
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        if (!same_band(&into->band[a], &product->band[a])) {
            differing++;
            axis = a;
        }
    }
    if (differing == 0)
        into->scale += product->scale;
    if (differing != 1)
        return differing == 0;
    hexp_band *band = &into->band[axis];
    for (size_t i = 0; i < HEXP_DIAGONALS * band->length; i++)
        band->weight[i] =
            into->scale * band->weight[i] + product->scale * product->band[axis].weight[i];
    into->scale = 1;
    survey_band(band, layout->count[axis]);
    return true;
}

static hexp_status add_term(void *owner, const hexp_layout *layout, const hexp_term *term,
                            hexp_part *part) {
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_SCOPED void *memory = hexp_new_scope(); /* kept only if the product is */
    HEXP_ALLOCATED(scope && memory);
    double *factor[HEXP_MAX_AXES];
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        HEXP_ALLOCATED(factor[a] = hexp_new(scope, layout->count[a], sizeof(double)));
    hexp_product product = {.scale = 0};
    if (!hexp_separate(layout, term->coefficient, &product.scale, factor)) {
        double *coefficient = hexp_layout_array(layout, memory);
        HEXP_ALLOCATED(coefficient);
        hexp_layout_gather(layout, term->coefficient, coefficient);
        product = (hexp_product){.scale = 1, .coefficient = coefficient};
        part->varies |= term->coefficient->varies;
    }
    if (product.scale == 0)
        return HEXP_OK;
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        HEXP_TRY(build_band(memory, layout, a, term->difference[a],
                            product.coefficient ? NULL : factor[a], &product.band[a]));
    for (int m = 0; m < part->count; m++)
        if (merge(layout, &part->products[m], &product))
            return HEXP_OK;
    part->products[part->count++] = product;
    return hexp_keep(owner, memory);
}

static void survey_part(hexp_part *part) {
    for (int m = 0; m < part->count; m++) {
        for (int a = 0; a < HEXP_MAX_AXES; a++) {
            const hexp_band *band = &part->products[m].band[a];
            part->couples |= (unsigned)(band->reach > 0) << a;
            part->varies |= (unsigned)!band->identity << a;
            if (band->reach > part->reach)
                part->reach = band->reach;
        }
    }
}

hexp_status hexp_part_build(void *owner, const hexp_layout *layout, const hexp_operator *op,
                            const char *name, hexp_part *part) {
    *part = (hexp_part){.count = 0};
    if (!op)
        return HEXP_OK;
    char what[100];
    (void)snprintf(what, sizeof what, "the problem and %s", name);
    HEXP_TRY(hexp_grid_require_same(layout->grid, op->grid, what));
    part->products = hexp_new(owner, (size_t)op->count, sizeof *part->products);
    part->dense_terms = hexp_new(owner, (size_t)op->count, sizeof *part->dense_terms);
    HEXP_ALLOCATED(part->products && part->dense_terms);
    (void)snprintf(what, sizeof what, "a coefficient of %s", name);
    for (int m = 0; m < op->count; m++) {
        const hexp_term *term = &op->terms[m];
        HEXP_TRY(hexp_layout_require_finite(layout, term->coefficient, what));
        if (term->matrix) {
            HEXP_TRY(hexp_keep(owner, term->matrix));
            HEXP_TRY(hexp_keep(owner, term->coefficient));
            part->dense_terms[part->dense_count++] = *term;
        } else {
            HEXP_TRY(add_term(owner, layout, term, part));
        }
    }
    survey_part(part);
    return HEXP_OK;
}
