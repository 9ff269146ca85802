#include "engine/space/shift.h"

#include "engine/base/memory.h"
#include "engine/space/data.h"
#include "engine/space/evaluate.h"

#include <string.h>

/* How a stored field lies in memory, seen from an axis along which it varies. */
typedef struct shape {
    size_t run;   /* the consecutive values of one node: those of the earlier axes */
    size_t count; /* the runs in a line: one for each node */
    size_t lines; /* those of the later axes */
} shape;

static shape shape_along(const hexp_field *field, int axis) {
    const size_t run = field->stride[axis], count = field->count[axis];
    return (shape){.run = run, .count = count, .lines = field->size / (run * count)};
}

/* Its view is the original's own memory, on the nodes from which the offset stays on the axis. */
typedef struct shifted_window {
    hexp_window base;
    const hexp_field *field;
    int axis, offset;
} shifted_window;

static void complete(const hexp_window *base, double *values) {
    const shifted_window *window = (const shifted_window *)base;
    const hexp_field *field = window->field;
    const shape along = shape_along(field, window->axis);
    const ptrdiff_t count = (ptrdiff_t)along.count, run = (ptrdiff_t)along.run;
    const ptrdiff_t offset = window->offset, first = (ptrdiff_t)base->view.box.first[window->axis];
    const ptrdiff_t end = first + (ptrdiff_t)base->view.box.count[window->axis];
    const bool periodic = hexp_axis_is_periodic(field->grid->axis[window->axis]);
    /* The nodes that the view lacks lie at one end. */
    const ptrdiff_t first_lacking = offset < 0 ? 0 : end, end_lacking = offset < 0 ? first : count;
    const size_t nearest_end = offset < 0 ? 0 : along.count - 1;
    for (size_t line = 0; line < along.lines; line++) {
        const double *from = field->values + line * along.count * along.run;
        double *to = values + line * along.count * along.run;
        memcpy(to + first * run, from + (first + offset) * run,
               (size_t)((end - first) * run) * sizeof *to);
        for (ptrdiff_t i = first_lacking; i < end_lacking; i++) {
            const size_t source = periodic ? hexp_wrap(i + offset, along.count) : nearest_end;
            memcpy(to + i * run, from + source * along.run, along.run * sizeof *to);
        }
    }
}

static hexp_status shift(const hexp_field *field, int axis, int offset, hexp_field **result) {
    HEXP_TRY(hexp_field_store(field));
    HEXP_SCOPED shifted_window *window = hexp_new(NULL, 1, sizeof *window);
    HEXP_ALLOCATED(window);
    HEXP_TRY(hexp_keep(window, field));
    *window =
        (shifted_window){.base.complete = complete, .field = field, .axis = axis, .offset = offset};
    hexp_view *view = &window->base.view;
    const size_t ahead = offset > 0 ? (size_t)offset : 0, behind = offset < 0 ? (size_t)-offset : 0;
    memcpy(view->stride, field->stride, sizeof field->stride);
    memcpy(view->box.count, field->grid->count, sizeof view->box.count);
    view->box.first[axis] = behind;
    view->box.count[axis] -= ahead + behind;
    view->values = field->values + ahead * field->stride[axis];
    return hexp_field_from_window(field->grid, field->varies, &window->base, NULL, result);
}

const hexp_field *hexp_shifted(hexp_algebra *algebra, const hexp_field *field, int axis,
                               int offset) {
    if (algebra->status != HEXP_OK || offset == 0 || field->stride[axis] == 0)
        return field;
    hexp_field *made = NULL;
    return hexp_algebra_adopt(algebra, shift(field, axis, offset, &made), &made);
}

static hexp_status slice(const hexp_field *field, int axis, size_t node, hexp_field **result) {
    HEXP_TRY(hexp_field_store(field));
    HEXP_TRY(hexp_field_new(field->grid, field->varies & ~(1U << axis), result));
    const shape along = shape_along(field, axis);
    for (size_t line = 0; line < along.lines; line++)
        memcpy((*result)->values + line * along.run,
               field->values + (line * along.count + node) * along.run, along.run * sizeof(double));
    return HEXP_OK;
}

const hexp_field *hexp_slice(hexp_algebra *algebra, const hexp_field *field, int axis,
                             size_t node) {
    if (algebra->status != HEXP_OK || field->stride[axis] == 0)
        return field;
    hexp_field *made = NULL;
    return hexp_algebra_adopt(algebra, slice(field, axis, node, &made), &made);
}

static hexp_status evaluate_at(void *owner, const hexp_grid *grid, const hexp_data *data, int axis,
                               const hexp_field *place, const char *name, hexp_field **result) {
    const hexp_field *coordinates[HEXP_MAX_AXES];
    HEXP_TRY(hexp_field_coordinates(owner, grid, coordinates));
    HEXP_TRY(hexp_field_store(place));
    coordinates[axis] = place;
    return hexp_data_evaluate(data, coordinates, 0, name, result);
}

const hexp_field *hexp_data_at(hexp_algebra *algebra, const hexp_data *data, int axis,
                               const hexp_field *place, const char *name) {
    if (algebra->status != HEXP_OK)
        return NULL;
    hexp_field *made = NULL;
    return hexp_algebra_adopt(
        algebra, evaluate_at(algebra->owner, algebra->grid, data, axis, place, name, &made), &made);
}

const hexp_field *hexp_data_slice(hexp_algebra *algebra, const hexp_data *data, int axis,
                                  size_t node, const char *name) {
    const hexp_field *place = hexp_number(algebra, algebra->grid->axis[axis]->nodes[node]);
    return hexp_slice(algebra, hexp_data_at(algebra, data, axis, place, name), axis, node);
}
