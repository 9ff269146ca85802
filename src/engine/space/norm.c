#include "hexp/norm.h"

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
    double squares = 0;
    do {
        const double scaled = distance(u, reference, node) / largest;
        squares += scaled * scaled;
    } while (hexp_next_node(node, nodes.first, nodes.count));
    *value *= sqrt(squares / (double)(nodes.count[0] * nodes.count[1] * nodes.count[2]));
    return HEXP_OK;
}
