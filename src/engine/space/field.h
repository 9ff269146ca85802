#ifndef HEXP_ENGINE_FIELD_H
#define HEXP_ENGINE_FIELD_H

#include "engine/space/grid.h"
#include "hexp/field.h"

/* Values are stored only along the axes on which the field may vary, the first axis fastest. */
struct hexp_field {
    const hexp_grid *grid;
    unsigned varies;              /* bit a stands for axis a */
    size_t count[HEXP_MAX_AXES];  /* 1 along the other axes */
    size_t stride[HEXP_MAX_AXES]; /* 0 along the other axes */
    size_t size;
    _Alignas(64) double values[];
};

enum { HEXP_ALL_AXES = (1 << HEXP_MAX_AXES) - 1 };

/* Its values are for the caller to set. */
hexp_status hexp_field_new(const hexp_grid *grid, unsigned varies, hexp_field **field);
hexp_status hexp_field_coordinate(const hexp_grid *grid, int axis, hexp_field **field);
/* Those of all axes, and zero past them, kept by the owner. */
hexp_status hexp_field_coordinates(void *owner, const hexp_grid *grid,
                                   const hexp_field *coordinates[HEXP_MAX_AXES]);

static inline const double *hexp_field_row(const hexp_field *field, size_t j, size_t k) {
    return field->values + j * field->stride[1] + k * field->stride[2];
}

static inline double hexp_field_value(const hexp_field *field, const size_t *node) {
    return hexp_field_row(field, node[1], node[2])[node[0] * field->stride[0]];
}

/* Moves to the next node of the box of `count` nodes from `first`; false after the last. */
static inline bool hexp_next_node(size_t *node, const size_t *first, const size_t *count) {
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        const size_t start = first ? first[a] : 0;
        if (++node[a] < start + count[a])
            return true;
        node[a] = start;
    }
    return false;
}

/* A field for a function of the arguments: it varies wherever one of them does. */
hexp_status hexp_field_like(const hexp_field *const *arguments, int count, hexp_field **field);
hexp_status hexp_field_evaluate(const hexp_field *const *coordinates, hexp_point_function function,
                                void *context, double t, hexp_field **field);

typedef enum hexp_operation {
    HEXP_ADD,
    HEXP_SUBTRACT,
    HEXP_MULTIPLY,
    HEXP_DIVIDE,
    HEXP_POWER,
    HEXP_MINIMUM, /* both keep a NaN */
    HEXP_MAXIMUM
} hexp_operation;

hexp_status hexp_field_combine(hexp_operation operation, const hexp_field *left,
                               const hexp_field *right, hexp_field **result);
hexp_status hexp_field_map(const hexp_field *field, double (*function)(double),
                           hexp_field **result);

#endif
