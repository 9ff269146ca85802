#include "engine/space/norm.h"

#include "engine/base/status.h"
#include "engine/space/evaluate.h"

#include <math.h>

static hexp_status find_box(const hexp_grid *grid, const hexp_region *region, hexp_box *nodes) {
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        size_t first = 0, end = grid->count[a];
        if (region && region->bounded[a]) {
            HEXP_TRY(hexp_grid_require_axis(grid, a));
            const hexp_axis *axis = grid->axis[a];
            while (first < end && !(axis->nodes[first] > region->low[a]))
                first++;
            while (first < end && !(axis->nodes[end - 1] < region->high[a]))
                end--;
            HEXP_REQUIRE(first < end, "the region holds no node: none has %g < %s < %g",
                         region->low[a], axis->name, region->high[a]);
        }
        nodes->first[a] = first;
        nodes->count[a] = end - first;
    }
    return HEXP_OK;
}

static double distance(const hexp_field *u, const hexp_field *reference, const size_t *node) {
    return fabs(hexp_field_value(u, node) - (reference ? hexp_field_value(reference, node) : 0));
}

static double node_weight(const hexp_grid *grid, const size_t *node) {
    double weight = 1;
    for (int a = 0; a < grid->dimensions; a++)
        weight *= hexp_axis_weight(grid->axis[a], node[a]);
    return weight;
}

hexp_status hexp_norm(hexp_norm_kind kind, const hexp_field *u, const hexp_field *reference,
                      const hexp_region *region, double *value) {
    HEXP_REQUIRE(u, "a norm needs a field");
    HEXP_TRY(hexp_field_require_untraced(u, "a norm"));
    HEXP_TRY(hexp_field_store(u));
    if (reference) {
        HEXP_TRY(hexp_grid_require_same(u->grid, reference->grid, "the field and the reference"));
        HEXP_TRY(hexp_field_require_untraced(reference, "a norm"));
        HEXP_TRY(hexp_field_store(reference));
    }
    hexp_box nodes;
    HEXP_TRY(find_box(u->grid, region, &nodes));
    size_t node[] = {nodes.first[0], nodes.first[1], nodes.first[2]};
    double largest = 0;
    do {
        const double size = distance(u, reference, node);
        if (size > largest || isnan(size))
            largest = size;
    } while (hexp_next_node(node, nodes.first, nodes.count));
    *value = largest;
    if (kind == HEXP_NORM_MAX || largest == 0 || !isfinite(largest))
        return HEXP_OK;
    /* Scaled, so that the squares of a run that blew up do not overflow. */
    double squares = 0, weights = 0;
    do {
        const double scaled = distance(u, reference, node) / largest;
        const double weight = kind == HEXP_NORM_WEIGHTED_L2 ? node_weight(u->grid, node) : 1;
        squares += weight * scaled * scaled;
        weights += weight;
    } while (hexp_next_node(node, nodes.first, nodes.count));
    *value *= sqrt(squares / weights);
    return HEXP_OK;
}

/* Neumaier's compensated sum keeps the rounding error from growing with the grid, so that an
 * integral which a scheme conserves is seen to be constant. */
hexp_status hexp_field_integral(const hexp_field *u, double *value) {
    HEXP_REQUIRE(u, "an integral needs a field");
    HEXP_TRY(hexp_field_require_untraced(u, "an integral"));
    HEXP_TRY(hexp_field_store(u));
    size_t node[HEXP_MAX_AXES] = {0};
    double sum = 0, lost = 0;
    do {
        const double term = node_weight(u->grid, node) * hexp_field_value(u, node);
        const double next = sum + term;
        lost += fabs(sum) >= fabs(term) ? (sum - next) + term : (term - next) + sum;
        sum = next;
    } while (hexp_next_node(node, NULL, u->grid->count));
    *value = isfinite(sum) ? sum + lost : sum;
    return HEXP_OK;
}

hexp_status hexp_field_range(const hexp_field *u, double *least, double *greatest) {
    HEXP_TRY(hexp_field_store(u));
    *least = *greatest = u->values[0];
    for (size_t i = 1; i < u->size; i++) {
        const double value = u->values[i];
        *least = value < *least || isnan(value) ? value : *least;
        *greatest = value > *greatest || isnan(value) ? value : *greatest;
    }
    return HEXP_OK;
}
