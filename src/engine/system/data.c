#include "engine/system/data.h"

#include "engine/base/memory.h"
#include "engine/space/evaluate.h"

#include <stdio.h>

static hexp_status accept(const hexp_field *field, const hexp_grid *grid, const char *name,
                          hexp_field **result) {
    HEXP_REQUIRE(field, "%s gave no field", name);
    if (field->grid != grid) {
        char what[160];
        (void)snprintf(what, sizeof what, "the problem and the field from %s", name);
        HEXP_TRY(hexp_grid_require_same(grid, field->grid, what));
    }
    HEXP_TRY(hexp_field_store(field));
    *result = hexp_retain(field);
    return HEXP_OK;
}

hexp_status hexp_data_evaluate(const hexp_data *data, const hexp_field *const *coordinates,
                               double t, const char *name, hexp_field **result) {
    const hexp_grid *grid = coordinates[0]->grid;
    if (data->function) {
        HEXP_SCOPED hexp_field *field = NULL;
        HEXP_TRY(data->function(data->context, t, coordinates, &field));
        return accept(field, grid, name, result);
    }
    if (data->point)
        return hexp_field_evaluate(coordinates, data->point, data->context, t, result);
    if (data->field)
        return accept(data->field, grid, name, result);
    return hexp_field_constant(grid, data->constant, result);
}

hexp_status hexp_mapping_apply(const hexp_mapping *mapping, double t, const hexp_field *u,
                               const char *name, hexp_field **result) {
    HEXP_SCOPED hexp_field *field = NULL;
    HEXP_TRY(mapping->function(mapping->context, t, &u, &field));
    return accept(field, u->grid, name, result);
}
