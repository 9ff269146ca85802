#include "engine/space/grid.h"

#include "engine/base/limits.h"
#include "engine/base/memory.h"

#include <stdio.h>
#include <string.h>

hexp_status hexp_grid_new(const hexp_axis *const *axes, int dimensions, hexp_grid **grid) {
    HEXP_REQUIRE(axes && dimensions >= 1 && dimensions <= HEXP_MAX_AXES,
                 "a grid has one to three axes, got %d", dimensions);
    HEXP_SCOPED hexp_grid *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    *made = (hexp_grid){.dimensions = dimensions, .count = {1, 1, 1}};
    double nodes = 1;
    for (int a = 0; a < dimensions; a++) {
        HEXP_REQUIRE(axes[a], "axis %d of the grid is missing", a + 1);
        for (int earlier = 0; earlier < a; earlier++)
            HEXP_REQUIRE(strcmp(axes[a]->name, axes[earlier]->name) != 0,
                         "two axes of the grid have the name '%s'", axes[a]->name);
        HEXP_TRY(hexp_keep(made, axes[a]));
        made->axis[a] = axes[a];
        made->count[a] = axes[a]->count;
        nodes *= (double)axes[a]->count;
    }
    HEXP_REQUIRE(nodes <= HEXP_MAX_NODES, "a grid of %.0f nodes is too large: the limit is %d",
                 nodes, HEXP_MAX_NODES);
    made->nodes = (size_t)nodes;
    *grid = hexp_retain(made);
    return HEXP_OK;
}

const double *hexp_grid_nodes(const hexp_grid *grid, int axis, size_t *count) {
    if (hexp_grid_require_axis(grid, axis) != HEXP_OK)
        return NULL;
    *count = grid->count[axis];
    return grid->axis[axis]->nodes;
}

hexp_status hexp_grid_require_axis(const hexp_grid *grid, int axis) {
    HEXP_REQUIRE(axis >= 0 && axis < grid->dimensions, "the axis must be from 0 to %d, got %d",
                 grid->dimensions - 1, axis);
    return HEXP_OK;
}

hexp_status hexp_grid_require_same(const hexp_grid *left, const hexp_grid *right,
                                   const char *what) {
    HEXP_REQUIRE(left->dimensions == right->dimensions,
                 "%s belong to different grids, of %d and %d axes", what, left->dimensions,
                 right->dimensions);
    for (int a = 0; a < left->dimensions; a++) {
        const hexp_axis *one = left->axis[a], *other = right->axis[a];
        if (one == other)
            continue;
        HEXP_REQUIRE(strcmp(one->name, other->name) == 0,
                     "%s belong to different grids: axis %d is '%s' in one and '%s' in the other",
                     what, a + 1, one->name, other->name);
        HEXP_REQUIRE(one->count == other->count,
                     "%s belong to different grids: axis '%s' has %zu nodes in one and %zu in the "
                     "other",
                     what, one->name, one->count, other->count);
        bool same = one->period == other->period;
        for (size_t i = 0; same && i < one->count; i++)
            same = one->nodes[i] == other->nodes[i];
        HEXP_REQUIRE(same, "%s belong to different grids: the nodes of axis '%s' are not the same",
                     what, one->name);
    }
    return HEXP_OK;
}

void hexp_grid_describe_node(const hexp_grid *grid, const size_t *node, char *text, size_t size) {
    text[0] = '\0';
    for (int a = 0; a < grid->dimensions; a++) {
        const size_t used = strlen(text);
        (void)snprintf(text + used, size - used, "%s%s = %g", a ? ", " : "", grid->axis[a]->name,
                       grid->axis[a]->nodes[node[a]]);
    }
}

void hexp_grid_release(const hexp_grid *grid) {
    hexp_release(grid);
}
