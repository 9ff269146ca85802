/* Making fields, and reading them. */
#include "engine/space/field.h"

#include "engine/base/memory.h"

#include <string.h>

static void release_grid(void *field) {
    hexp_release(((hexp_field *)field)->grid);
}

hexp_status hexp_field_new(const hexp_grid *grid, unsigned varies, hexp_field **field) {
    HEXP_REQUIRE(grid, "a field needs a grid");
    hexp_field shape = {.varies = varies & ((1U << grid->dimensions) - 1), .size = 1};
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        const bool stored = shape.varies >> a & 1;
        shape.count[a] = stored ? grid->count[a] : 1;
        shape.stride[a] = stored ? shape.size : 0;
        shape.size *= shape.count[a];
    }
    hexp_field *made =
        hexp_new_uninitialised(NULL, sizeof shape / sizeof(double) + shape.size, sizeof(double));
    HEXP_ALLOCATED(made);
    *made = shape;
    made->grid = hexp_retain(grid);
    hexp_on_release(made, release_grid);
    *field = made;
    return HEXP_OK;
}

hexp_status hexp_field_constant(const hexp_grid *grid, double value, hexp_field **field) {
    HEXP_TRY(hexp_field_new(grid, 0, field));
    (*field)->values[0] = value;
    return HEXP_OK;
}

hexp_status hexp_field_coordinate(const hexp_grid *grid, int axis, hexp_field **field) {
    HEXP_TRY(hexp_grid_require_axis(grid, axis));
    HEXP_TRY(hexp_field_new(grid, 1U << axis, field));
    memcpy((*field)->values, grid->axis[axis]->nodes, grid->count[axis] * sizeof(double));
    return HEXP_OK;
}

hexp_status hexp_field_coordinates(void *owner, const hexp_grid *grid,
                                   const hexp_field *coordinates[HEXP_MAX_AXES]) {
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        HEXP_SCOPED hexp_field *coordinate = NULL;
        HEXP_TRY(a < grid->dimensions ? hexp_field_coordinate(grid, a, &coordinate)
                                      : hexp_field_constant(grid, 0, &coordinate));
        HEXP_TRY(hexp_keep(owner, coordinate));
        coordinates[a] = coordinate;
    }
    return HEXP_OK;
}

hexp_status hexp_field_like(const hexp_field *const *arguments, int count, hexp_field **field) {
    unsigned varies = arguments[0]->varies;
    for (int m = 1; m < count; m++) {
        HEXP_TRY(hexp_grid_require_same(arguments[0]->grid, arguments[m]->grid, "the fields"));
        varies |= arguments[m]->varies;
    }
    return hexp_field_new(arguments[0]->grid, varies, field);
}

hexp_status hexp_field_evaluate(const hexp_field *const *coordinates, hexp_point_function function,
                                void *context, double t, hexp_field **field) {
    HEXP_TRY(hexp_field_like(coordinates, HEXP_MAX_AXES, field));
    size_t node[HEXP_MAX_AXES] = {0};
    double *value = (*field)->values;
    do {
        double x[HEXP_MAX_AXES] = {0};
        for (int a = 0; a < HEXP_MAX_AXES; a++)
            x[a] = hexp_field_value(coordinates[a], node);
        *value++ = function(context, x, t);
    } while (hexp_next_node(node, NULL, (*field)->count));
    return HEXP_OK;
}

hexp_status hexp_field_sample(const hexp_grid *grid, hexp_point_function function, void *context,
                              double t, hexp_field **field) {
    HEXP_REQUIRE(grid && function, "sampling needs a grid and a function");
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    const hexp_field *coordinates[HEXP_MAX_AXES];
    HEXP_TRY(hexp_field_coordinates(scope, grid, coordinates));
    return hexp_field_evaluate(coordinates, function, context, t, field);
}

hexp_status hexp_field_get(const hexp_field *field, const size_t *index, double *value) {
    const hexp_grid *grid = field->grid;
    size_t node[HEXP_MAX_AXES] = {0};
    for (int a = 0; a < grid->dimensions; a++) {
        HEXP_REQUIRE(index[a] < grid->count[a], "the index along '%s' must be below %zu, got %zu",
                     grid->axis[a]->name, grid->count[a], index[a]);
        node[a] = index[a];
    }
    *value = hexp_field_value(field, node);
    return HEXP_OK;
}

void hexp_field_release(const hexp_field *field) {
    hexp_release(field);
}
