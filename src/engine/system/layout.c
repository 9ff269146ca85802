#include "engine/system/layout.h"

#include "engine/base/integers.h"
#include "engine/base/status.h"
#include "engine/space/evaluate.h"

#include <math.h>
#include <string.h>

/* Rows whose distance is a multiple of this would crowd into a few sets of the cache. */
enum { CROWDING_STRIDE = 32 };

static size_t known_nodes_at(hexp_boundary_kind end) {
    return end == HEXP_DIRICHLET ? 1 : 0;
}

hexp_layout hexp_layout_make(const hexp_grid *grid, const hexp_boundary boundary[][2]) {
    hexp_layout layout = {.grid = grid, .unknowns = 1};
    for (int a = 0; a < grid->dimensions; a++) {
        layout.periodic[a] = hexp_axis_is_periodic(grid->axis[a]);
        for (int side = 0; side < 2; side++)
            layout.ends[a][side] = boundary[a][side].kind;
    }
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        layout.first[a] = known_nodes_at(layout.ends[a][HEXP_LOW_SIDE]);
        layout.count[a] =
            grid->count[a] - layout.first[a] - known_nodes_at(layout.ends[a][HEXP_HIGH_SIDE]);
        layout.unknowns *= layout.count[a];
    }
    layout.padded[0] = hexp_round_up(layout.count[0], HEXP_LANES);
    layout.padded[1] = hexp_round_up(layout.count[1], HEXP_LANES);
    layout.padded[2] = layout.count[2];
    const size_t gap = layout.padded[0] % CROWDING_STRIDE == 0 ? HEXP_LANES : 0;
    layout.stride[0] = 1;
    layout.stride[1] = layout.padded[0] + gap;
    layout.stride[2] = layout.stride[1] * layout.padded[1];
    layout.size = layout.stride[2] * layout.count[2];
    layout.block_size = HEXP_LANES * layout.stride[1];
    layout.blocks = layout.size / layout.block_size;
    return layout;
}

hexp_box hexp_layout_box(const hexp_layout *layout) {
    hexp_box box;
    memcpy(box.first, layout->first, sizeof box.first);
    memcpy(box.count, layout->count, sizeof box.count);
    return box;
}

bool hexp_layout_same_unknowns(const hexp_layout *one, const hexp_layout *other) {
    return memcmp(one->first, other->first, sizeof one->first) == 0 &&
           memcmp(one->count, other->count, sizeof one->count) == 0;
}

/* A used array may have NaNs in its padding, which a weight of zero would not keep out. */
static void clear_padding(const hexp_layout *layout, double *array) {
    const size_t tail = layout->padded[0] - layout->count[0];
    for (size_t k = 0; k < layout->count[2]; k++) {
        double *row = array + k * layout->stride[2];
        for (size_t j = 0; j < layout->count[1]; j++, row += layout->stride[1])
            memset(row + layout->count[0], 0, tail * sizeof *row);
        memset(row, 0, (layout->padded[1] - layout->count[1]) * layout->stride[1] * sizeof *row);
    }
}

static hexp_status gather(const hexp_layout *layout, const hexp_field *const *fields, int count,
                          double *const *arrays, bool *finite) {
    hexp_targets targets = {.box = hexp_layout_box(layout), .arrays = arrays};
    memcpy(targets.stride, layout->stride, sizeof targets.stride);
    HEXP_TRY(hexp_fields_write(fields, count, &targets, finite));
    for (int m = 0; m < count; m++)
        clear_padding(layout, arrays[m]);
    return HEXP_OK;
}

hexp_status hexp_layout_gather(const hexp_layout *layout, const hexp_field *const *fields,
                               int count, double *const *arrays) {
    return gather(layout, fields, count, arrays, NULL);
}

hexp_status hexp_layout_gather_finite(const hexp_layout *layout, const hexp_field *field,
                                      const char *what, double *array) {
    bool finite = false;
    HEXP_TRY(gather(layout, &field, 1, &array, &finite));
    return finite ? HEXP_OK : hexp_layout_require_finite(layout, field, what);
}

hexp_status hexp_layout_require_finite(const hexp_layout *layout, const hexp_field *field,
                                       const char *what) {
    HEXP_TRY(hexp_field_store(field));
    const size_t *first = layout->first;
    size_t count[HEXP_MAX_AXES];
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        count[a] = field->stride[a] ? layout->count[a] : 1;
    for (size_t k = first[2]; k < first[2] + count[2]; k++) {
        for (size_t j = first[1]; j < first[1] + count[1]; j++) {
            const double *row = hexp_field_row(field, j, k) + first[0] * field->stride[0];
            size_t i = 0;
            while (i < count[0] && isfinite(row[i]))
                i++;
            if (i == count[0])
                continue;
            char place[200];
            hexp_grid_describe_node(layout->grid, (size_t[]){first[0] + i, j, k}, place,
                                    sizeof place);
            return HEXP_FAIL(HEXP_INVALID, "%s must be finite, but is %s at %s", what,
                             isnan(row[i]) ? "NaN" : "infinite", place);
        }
    }
    return HEXP_OK;
}

void hexp_layout_scatter(const hexp_layout *layout, const double *array, double *values) {
    const size_t *first = layout->first, *nodes = layout->grid->count;
    if (layout->unknowns < layout->grid->nodes)
        memset(values, 0, layout->grid->nodes * sizeof *values);
    for (size_t k = 0; k < layout->count[2]; k++)
        for (size_t j = 0; j < layout->count[1]; j++)
            memcpy(values + first[0] + nodes[0] * (j + first[1] + nodes[1] * (k + first[2])),
                   array + j * layout->stride[1] + k * layout->stride[2],
                   layout->count[0] * sizeof *array);
}
