#include "engine/system/boundary.h"

#include "engine/base/memory.h"
#include "engine/space/data.h"
#include "engine/space/evaluate.h"
#include "engine/space/shift.h"

#include <math.h>
#include <stdio.h>

static hexp_status check_robin(const hexp_field *a, const hexp_field *b, int axis, size_t end,
                               const char *name) {
    HEXP_TRY(hexp_field_store(a));
    HEXP_TRY(hexp_field_store(b));
    const hexp_grid *grid = a->grid;
    size_t first[HEXP_MAX_AXES] = {0}, node[HEXP_MAX_AXES] = {0};
    size_t count[] = {grid->count[0], grid->count[1], grid->count[2]};
    first[axis] = node[axis] = end;
    count[axis] = 1;
    do {
        const double on_u = hexp_field_value(a, node), on_slope = hexp_field_value(b, node);
        if (isfinite(on_slope) && isfinite(on_u / on_slope))
            continue;
        char place[200];
        hexp_grid_describe_node(grid, node, place, sizeof place);
        return HEXP_FAIL(HEXP_INVALID,
                         "%s has a = %g and b = %g at %s: both must be finite, and b not 0 (which "
                         "would be a Dirichlet condition)",
                         name, on_u, on_slope, place);
    } while (hexp_next_node(node, first, count));
    return HEXP_OK;
}

static hexp_status build_robin(void *owner, const hexp_grid *grid, int axis, int side,
                               const hexp_boundary *boundary, const char *whose, hexp_face *face) {
    char name[200];
    (void)snprintf(name, sizeof name, "the Robin condition%s at the %s end of '%.60s'", whose,
                   hexp_side_name(side), grid->axis[axis]->name);
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_algebra algebra = {.owner = scope, .grid = grid};
    const size_t end = hexp_axis_end(grid->axis[axis], side);
    const hexp_field *a = hexp_data_slice(&algebra, &boundary->a, axis, end, name);
    const hexp_field *b = hexp_data_slice(&algebra, &boundary->b, axis, end, name);
    const hexp_field *ratio = hexp_binary(&algebra, a, HEXP_DIVIDE, b);
    face->feedback = hexp_binary(&algebra, hexp_number(&algebra, -1), HEXP_MULTIPLY, ratio);
    face->divisor = b;
    HEXP_TRY(algebra.status);
    HEXP_TRY(check_robin(a, b, axis, end, name));
    HEXP_TRY(hexp_field_store(face->feedback));
    HEXP_TRY(hexp_keep(owner, face->feedback));
    return hexp_keep(owner, b);
}

static bool gives_data(const hexp_boundary *boundary) {
    const hexp_data *data = &boundary->data;
    const bool is_zero = hexp_data_is_steady(data) && !data->field && data->constant == 0;
    return boundary->kind != HEXP_NO_BOUNDARY && boundary->kind != HEXP_PDE && !is_zero;
}

static hexp_status build_face(void *owner, const hexp_grid *grid, int axis, int side,
                              const hexp_boundary *boundary, const char *whose,
                              const hexp_field *const *coordinates, hexp_face *face) {
    const hexp_data *data = &boundary->data;
    if (boundary->kind == HEXP_ROBIN)
        HEXP_TRY(build_robin(owner, grid, axis, side, boundary, whose, face));
    if (!face->has_data)
        return HEXP_OK;
    face->data = *data;
    face->is_dirichlet = boundary->kind == HEXP_DIRICHLET;
    HEXP_TRY(hexp_keep(owner, data->field));
    char name[200];
    (void)snprintf(name, sizeof name, "the boundary data%s at the %s end of '%.60s'", whose,
                   hexp_side_name(side), grid->axis[axis]->name);
    HEXP_ALLOCATED(face->name = hexp_copy_text(owner, name));
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        face->count[a] = a == axis ? 1 : grid->count[a];
        face->coordinates[a] = coordinates[a];
    }
    face->first[axis] = hexp_axis_end(grid->axis[axis], side);
    /* With this coordinate constant, a function of them is computed on the face alone. */
    HEXP_SCOPED hexp_field *place = NULL;
    HEXP_TRY(hexp_field_constant(grid, grid->axis[axis]->nodes[face->first[axis]], &place));
    face->coordinates[axis] = place;
    return hexp_keep(owner, place);
}

hexp_status hexp_faces_build(void *owner, const hexp_layout *layout,
                             const hexp_boundary boundary[][2], const char *whose,
                             const hexp_field *const *coordinates, bool is_forced,
                             hexp_faces *faces) {
    const hexp_grid *grid = layout->grid;
    *faces = (hexp_faces){.slots = 0};
    for (int a = 0; a < grid->dimensions; a++)
        for (int side = 0; side < 2; side++)
            is_forced |= gives_data(&boundary[a][side]);
    for (int a = 0; a < grid->dimensions; a++) {
        for (int side = 0; side < 2; side++) {
            hexp_face *face = &faces->face[a][side];
            face->has_data = gives_data(&boundary[a][side]) ||
                             (is_forced && boundary[a][side].kind == HEXP_DIRICHLET);
            HEXP_TRY(
                build_face(owner, grid, a, side, &boundary[a][side], whose, coordinates, face));
            face->first_slot = faces->slots;
            faces->slots += hexp_face_slot_count(face);
        }
    }
    return HEXP_OK;
}

/* Copies a stored field's values on the face, in the order of its slots. */
static void gather(const hexp_face *face, const hexp_field *field, double *restrict slot) {
    const size_t *first = face->first, *count = face->count, stride = field->stride[0];
    for (size_t k = first[2]; k < first[2] + count[2]; k++) {
        for (size_t j = first[1]; j < first[1] + count[1]; j++) {
            const double *row = hexp_field_row(field, j, k) + first[0] * stride;
            for (size_t i = 0; i < count[0]; i++)
                *slot++ = row[i * stride];
        }
    }
}

static hexp_status refuse_datum(const hexp_face *face, const hexp_grid *grid, size_t index,
                                double value, double t) {
    size_t node[HEXP_MAX_AXES];
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        node[a] = face->first[a] + index % face->count[a];
        index /= face->count[a];
    }
    char place[200];
    hexp_grid_describe_node(grid, node, place, sizeof place);
    return HEXP_FAIL(HEXP_INVALID, "%s must be finite, but are %s at %s, t = %g", face->name,
                     isnan(value) ? "NaN" : "infinite", place, t);
}

static void divide(const hexp_face *face, double *slot) {
    size_t node[] = {face->first[0], face->first[1], face->first[2]};
    do
        *slot++ /= hexp_field_value(face->divisor, node);
    while (hexp_next_node(node, face->first, face->count));
}

static hexp_status evaluate_face(const hexp_face *face, double t, double *slot) {
    HEXP_SCOPED hexp_field *field = NULL;
    HEXP_TRY(hexp_data_evaluate(&face->data, face->coordinates, t, face->name, &field));
    HEXP_TRY(hexp_field_store(field));
    gather(face, field, slot);
    const size_t slots = hexp_face_slot_count(face);
    for (size_t m = 0; m < slots; m++)
        if (!isfinite(slot[m]))
            return refuse_datum(face, field->grid, m, slot[m], t);
    if (face->divisor)
        divide(face, slot);
    return HEXP_OK;
}

/* Copies the data of the earlier face to the nodes that the two share. */
static void agree_on_edge(const hexp_face *face, const hexp_face *earlier, int earlier_axis,
                          double *data) {
    size_t first[] = {face->first[0], face->first[1], face->first[2]};
    size_t count[] = {face->count[0], face->count[1], face->count[2]};
    first[earlier_axis] = earlier->first[earlier_axis];
    count[earlier_axis] = 1;
    size_t node[] = {first[0], first[1], first[2]};
    do
        data[hexp_face_slot(face, node)] = data[hexp_face_slot(earlier, node)];
    while (hexp_next_node(node, first, count));
}

/* Where Dirichlet faces meet, that of the first axis wins, and so is copied last. */
static void agree_on_edges(const hexp_faces *faces, const hexp_face *face, int axis, double *data) {
    for (int earlier = axis - 1; earlier >= 0; earlier--)
        for (int side = 0; side < 2; side++)
            if (faces->face[earlier][side].is_dirichlet)
                agree_on_edge(face, &faces->face[earlier][side], earlier, data);
}

hexp_status hexp_faces_evaluate(const hexp_faces *faces, double t, double *data) {
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        for (int side = 0; side < 2; side++) {
            const hexp_face *face = &faces->face[a][side];
            if (!face->has_data)
                continue;
            HEXP_TRY(evaluate_face(face, t, data + face->first_slot));
            if (face->is_dirichlet)
                agree_on_edges(faces, face, a, data);
        }
    }
    return HEXP_OK;
}

const hexp_face *hexp_faces_dirichlet(const hexp_faces *faces, const hexp_layout *layout,
                                      const size_t *node) {
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        if (node[a] < layout->first[a])
            return &faces->face[a][HEXP_LOW_SIDE];
        if (node[a] >= layout->first[a] + layout->count[a])
            return &faces->face[a][HEXP_HIGH_SIDE];
    }
    return NULL;
}

size_t hexp_face_slot(const hexp_face *face, const size_t *node) {
    size_t index = 0;
    for (int a = HEXP_MAX_AXES - 1; a >= 0; a--)
        index = index * face->count[a] + node[a] - face->first[a];
    return face->first_slot + index;
}

void hexp_faces_impose(const hexp_faces *faces, const hexp_layout *layout, const double *data,
                       double *values) {
    const size_t *nodes = layout->grid->count;
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        for (int side = 0; side < 2; side++) {
            const hexp_face *face = &faces->face[a][side];
            if (!face->is_dirichlet)
                continue;
            size_t node[] = {face->first[0], face->first[1], face->first[2]};
            const double *slot = data + face->first_slot;
            do {
                if (hexp_faces_dirichlet(faces, layout, node) == face)
                    values[node[0] + nodes[0] * (node[1] + nodes[1] * node[2])] = *slot;
                slot++;
            } while (hexp_next_node(node, face->first, face->count));
        }
    }
}
