/* Interpolation by a cubic along each axis. */
#include "engine/base/integers.h"
#include "engine/base/lagrange.h"
#include "engine/base/status.h"
#include "engine/space/evaluate.h"

enum { CUBIC_NODES = 4 };

/* The nodes along one axis that a value is taken from, and their weights. */
typedef struct lagrange_weights {
    size_t count, node[CUBIC_NODES];
    double weight[CUBIC_NODES];
} lagrange_weights;

/* The last node at or below x. */
static ptrdiff_t find_cell(const hexp_axis *axis, double x) {
    size_t low = 0, high = axis->count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (axis->nodes[middle] <= x)
            low = middle;
        else
            high = middle;
    }
    return (ptrdiff_t)low;
}

static hexp_status weights_at(const hexp_axis *axis, double x, lagrange_weights *result) {
    const bool periodic = hexp_axis_is_periodic(axis);
    const ptrdiff_t nodes = (ptrdiff_t)axis->count;
    const double from = axis->nodes[0], to = hexp_axis_place(axis, periodic ? nodes : nodes - 1);
    HEXP_REQUIRE(x >= from && x <= to,
                 "%s = %.15g is outside the grid, which runs from %.15g to %.15g", axis->name, x,
                 from, to);
    const int count = periodic ? CUBIC_NODES : (int)hexp_smaller(axis->count, CUBIC_NODES);
    ptrdiff_t first = find_cell(axis, x) - 1;
    if (!periodic)
        first = hexp_clamp(first, 0, nodes - count);
    result->count = (size_t)count;
    double places[CUBIC_NODES];
    for (int m = 0; m < count; m++)
        places[m] = hexp_axis_place(axis, first + m);
    for (int m = 0; m < count; m++) {
        result->node[m] = hexp_wrap(first + m, axis->count);
        result->weight[m] = hexp_lagrange_weight(places, count, m, x);
    }
    return HEXP_OK;
}

hexp_status hexp_field_at(const hexp_field *field, const double *x, double *value) {
    lagrange_weights along[HEXP_MAX_AXES];
    size_t count[HEXP_MAX_AXES], m[HEXP_MAX_AXES] = {0};
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        along[a] = (lagrange_weights){.count = 1, .weight = {1}};
        if (a < field->grid->dimensions)
            HEXP_TRY(weights_at(field->grid->axis[a], x[a], &along[a]));
        count[a] = along[a].count;
    }
    HEXP_TRY(hexp_field_require_untraced(field, "interpolation"));
    HEXP_TRY(hexp_field_store(field));
    double total = 0;
    do {
        const size_t node[] = {along[0].node[m[0]], along[1].node[m[1]], along[2].node[m[2]]};
        total += along[0].weight[m[0]] * along[1].weight[m[1]] * along[2].weight[m[2]] *
                 hexp_field_value(field, node);
    } while (hexp_next_node(m, NULL, count));
    *value = total;
    return HEXP_OK;
}
