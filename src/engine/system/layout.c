#include "engine/system/layout.h"

#include "engine/base/memory.h"
#include "engine/space/evaluate.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

hexp_layout hexp_layout_make(const hexp_grid *grid, const hexp_boundary boundary[][2]) {
    hexp_layout layout = {.grid = grid, .unknowns = 1};
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        if (a < grid->dimensions) {
            layout.periodic[a] = grid->axis[a]->period > 0;
            layout.ends[a][0] = boundary[a][0].kind;
            layout.ends[a][1] = boundary[a][1].kind;
        }
        layout.first[a] = layout.ends[a][0] == HEXP_DIRICHLET;
        const size_t count =
            grid->count[a] - layout.first[a] - (layout.ends[a][1] == HEXP_DIRICHLET);
        layout.count[a] = count;
        layout.padded[a] = a < 2 ? (count + HEXP_LANES - 1) / HEXP_LANES * HEXP_LANES : count;
        layout.unknowns *= count;
    }
    layout.stride[0] = 1;
    /* Rows a large power of two apart would crowd into a few sets of the cache. */
    layout.stride[1] = layout.padded[0] + (layout.padded[0] % 32 == 0 ? HEXP_LANES : 0);
    layout.stride[2] = layout.stride[1] * layout.padded[1];
    layout.size = layout.stride[2] * layout.count[2];
    layout.block_size = HEXP_LANES * layout.stride[1];
    layout.blocks = layout.size / layout.block_size;
    return layout;
}

double *hexp_layout_array(const hexp_layout *layout, void *owner) {
    double *array = hexp_new(owner, layout->size + 2 * (size_t)HEXP_LANES, sizeof *array);
    return array ? array + HEXP_LANES : NULL;
}

void hexp_layout_gather(const hexp_layout *layout, const hexp_field *field, double *array) {
    const size_t *first = layout->first, length = layout->count[0];
    for (size_t k = 0; k < layout->count[2]; k++) {
        for (size_t j = 0; j < layout->count[1]; j++) {
            const double *from = hexp_field_row(field, j + first[1], k + first[2]);
            double *to = array + j * layout->stride[1] + k * layout->stride[2];
            if (field->stride[0])
                memcpy(to, from + first[0], length * sizeof *to);
            else
                for (size_t i = 0; i < length; i++)
                    to[i] = *from;
        }
    }
}

hexp_status hexp_layout_scatter(const hexp_layout *layout, const double *array,
                                hexp_field **field) {
    HEXP_TRY(hexp_field_new(layout->grid, HEXP_ALL_AXES, field));
    const size_t *first = layout->first, *stride = (*field)->stride;
    double *values = memset((*field)->values, 0, (*field)->size * sizeof *values);
    for (size_t k = 0; k < layout->count[2]; k++)
        for (size_t j = 0; j < layout->count[1]; j++)
            memcpy(values + first[0] + (j + first[1]) * stride[1] + (k + first[2]) * stride[2],
                   array + j * layout->stride[1] + k * layout->stride[2],
                   layout->count[0] * sizeof *array);
    return HEXP_OK;
}

/* Sources are checked in every step, so this is written for the compiler to vectorise: adding one
 * to the exponent overflows into the sign bit only for an infinity or a NaN. */
static bool all_finite(const double *values, size_t count) {
    const uint64_t exponent = 0x7ff0000000000000, one = 0x0010000000000000;
    uint64_t overflow = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &values[i], sizeof bits);
        overflow |= (bits & exponent) + one;
    }
    return overflow >> 63 == 0;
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
            if (all_finite(row, count[0]))
                continue;
            size_t i = 0;
            while (isfinite(row[i]))
                i++;
            char place[200];
            hexp_grid_describe_node(layout->grid, (size_t[]){first[0] + i, j, k}, place,
                                    sizeof place);
            return HEXP_FAIL(HEXP_INVALID, "%s must be finite, but is %s at %s", what,
                             isnan(row[i]) ? "NaN" : "infinite", place);
        }
    }
    return HEXP_OK;
}
