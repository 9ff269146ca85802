/* Making fields. */
#include "engine/space/field.h"

#include "engine/base/memory.h"

#include <pthread.h>
#include <string.h>

/* Held only to look at a formula or to swap it for values, and not while those are computed. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void hexp_fields_lock(void) {
    (void)pthread_mutex_lock(&lock);
}

void hexp_fields_unlock(void) {
    (void)pthread_mutex_unlock(&lock);
}

static void drop_sources(hexp_field *field) {
    for (int m = 0; m < HEXP_MAX_OPERANDS; m++)
        hexp_release(field->formula.operands[m]);
    hexp_release(field->window);
    field->formula = (hexp_formula){.weight = 0};
    field->window = NULL;
}

static void finalize(void *object) {
    hexp_field *field = object;
    drop_sources(field);
    hexp_release(field->values);
    hexp_release(field->trace);
    hexp_release(field->grid);
}

hexp_status hexp_field_blank(const hexp_grid *grid, unsigned varies, hexp_field **field) {
    HEXP_REQUIRE(grid, "a field needs a grid");
    hexp_field *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->grid = hexp_retain(grid);
    made->varies = varies & ((1U << grid->dimensions) - 1);
    made->size = 1;
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        const bool stored = hexp_has_axis(made->varies, a);
        made->count[a] = stored ? grid->count[a] : 1;
        made->stride[a] = stored ? made->size : 0;
        made->size *= made->count[a];
    }
    hexp_on_release(made, finalize);
    *field = made;
    return HEXP_OK;
}

double *hexp_field_room(const hexp_field *field) {
    /* The kernels read whole vectors, and so a little past the last value. */
    double *values = hexp_new_uninitialised(NULL, field->size + HEXP_LANES, sizeof *values);
    if (values)
        memset(values + field->size, 0, HEXP_LANES * sizeof *values);
    return values;
}

void hexp_field_adopt(const hexp_field *field, double *values) {
    hexp_field *changing = (hexp_field *)field; /* the state changes, but not what it stands for */
    if (field->values) {
        hexp_release(values);
        return;
    }
    changing->values = values;
    drop_sources(changing);
}

hexp_status hexp_field_new(const hexp_grid *grid, unsigned varies, hexp_field **field) {
    HEXP_SCOPED hexp_field *made = NULL;
    HEXP_TRY(hexp_field_blank(grid, varies, &made));
    HEXP_ALLOCATED(made->values = hexp_field_room(made));
    *field = hexp_retain(made);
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

hexp_status hexp_field_from_window(const hexp_grid *grid, unsigned varies,
                                   const hexp_window *window, hexp_trace *trace,
                                   hexp_field **field) {
    HEXP_TRY(hexp_field_blank(grid, varies, field));
    (*field)->window = hexp_retain(window);
    (*field)->trace = hexp_retain(trace);
    return HEXP_OK;
}

hexp_status hexp_field_constant(const hexp_grid *grid, double value, hexp_field **field) {
    HEXP_TRY(hexp_field_new(grid, 0, field));
    (*field)->values[0] = value;
    return HEXP_OK;
}

hexp_status hexp_field_from_values(const hexp_grid *grid, const double *values, size_t count,
                                   hexp_field **field) {
    HEXP_REQUIRE(grid && values, "a field needs a grid and values");
    HEXP_REQUIRE(count == grid->nodes, "the grid has %zu nodes, but there are %zu values",
                 grid->nodes, count);
    HEXP_TRY(hexp_field_new(grid, HEXP_ALL_AXES, field));
    memcpy((*field)->values, values, count * sizeof *values);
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

void hexp_field_release(const hexp_field *field) {
    hexp_release(field);
}
