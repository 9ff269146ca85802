#include "engine/space/data.h"

#include "engine/base/limits.h"
#include "engine/base/memory.h"

#include <stdio.h>

hexp_status hexp_data_check_result(const hexp_field *field, const hexp_grid *grid,
                                   const char *name) {
    HEXP_REQUIRE(field, "%s gave no field", name);
    if (field->grid == grid)
        return HEXP_OK;
    char what[240];
    (void)snprintf(what, sizeof what, "the problem and the field from %s", name);
    return hexp_grid_require_same(grid, field->grid, what);
}

static hexp_status accept(const hexp_field *field, const hexp_grid *grid, const char *name,
                          hexp_field **result) {
    HEXP_TRY(hexp_data_check_result(field, grid, name));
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

hexp_status hexp_fields_keep(void *owner, hexp_field *const *fields, int count) {
    hexp_status status = HEXP_OK;
    for (int m = 0; m < count; m++) {
        if (status == HEXP_OK)
            status = hexp_keep(owner, fields[m]);
        hexp_release(fields[m]);
    }
    return status;
}

/* One reaction has run another, which gives a formula in the first one's arguments. Neither trace
 * then shows all that its own results depend on. */
static void break_crossed_traces(const hexp_field *argument, const hexp_field *result) {
    if (!hexp_field_is_traced(result) || result->trace == argument->trace)
        return;
    result->trace->broken = true;
    if (hexp_field_is_traced(argument))
        argument->trace->broken = true;
}

hexp_status hexp_mapping_apply(void *owner, const hexp_mapping *mapping, double t,
                               const hexp_field *const *u, int components, const char *name,
                               const hexp_field **results) {
    hexp_field *made[HEXP_MAX_COMPONENTS] = {NULL};
    const hexp_status status = mapping->function(mapping->context, t, u, made);
    const hexp_status kept = hexp_fields_keep(owner, made, components);
    HEXP_TRY(status);
    HEXP_TRY(kept);
    for (int m = 0; m < components; m++) {
        HEXP_TRY(hexp_data_check_result(made[m], u[0]->grid, name));
        break_crossed_traces(u[0], made[m]);
        results[m] = made[m];
    }
    return HEXP_OK;
}
