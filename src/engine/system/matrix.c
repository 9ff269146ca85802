#include "engine/system/matrix.h"

#include "engine/base/limits.h"
#include "engine/base/memory.h"

#include <math.h>

/* The state of the assembly, at one row. It runs twice: first without the matrix's arrays of
 * entries, only to count those. */
typedef struct assembly {
    const hexp_matrix_config *config;
    hexp_matrix *matrix;
    size_t first_column[HEXP_MAX_COMPONENTS]; /* of each component */
    int component;                            /* of the row */
    int *past_latest; /* for each column, 1 + the index of its latest entry; 0 if it has none */
    int row_start;    /* the first entry of the row */
    int entries;      /* so far */
} assembly;

static const hexp_layout *layout_of(const assembly *row, int component) {
    return &row->config->domains[component]->layout;
}

static void add_entry(assembly *row, int component, const size_t *unknown, double value) {
    const size_t *count = layout_of(row, component)->count;
    const size_t column =
        row->first_column[component] + unknown[0] + count[0] * (unknown[1] + count[1] * unknown[2]);
    const bool is_in_row = row->past_latest[column] > row->row_start;
    if (!is_in_row)
        row->past_latest[column] = ++row->entries;
    if (row->matrix->value) {
        const int entry = row->past_latest[column] - 1;
        row->matrix->column[entry] = (int)column;
        row->matrix->value[entry] += value;
    }
}

static void add_product(assembly *row, const hexp_product *product, const size_t *unknown) {
    const hexp_layout *layout = layout_of(row, row->component);
    double scale = row->config->scale * product->scale;
    if (product->coefficient)
        scale *= product->coefficient[hexp_layout_offset(layout, unknown)];
    size_t span[HEXP_MAX_AXES], m[HEXP_MAX_AXES] = {0};
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        span[a] = 2 * (size_t)product->band[a].reach + 1;
    do {
        double value = scale;
        size_t there[HEXP_MAX_AXES];
        for (int a = 0; a < HEXP_MAX_AXES; a++) {
            const int offset = (int)m[a] - product->band[a].reach;
            const ptrdiff_t index = (ptrdiff_t)unknown[a] + offset;
            value *= hexp_band_weight(&product->band[a], offset, unknown[a]);
            there[a] = layout->periodic[a] ? hexp_wrap(index, layout->count[a]) : (size_t)index;
        }
        /* A negative index has become a huge one. */
        if (value != 0 && there[0] < layout->count[0] && there[1] < layout->count[1] &&
            there[2] < layout->count[2])
            add_entry(row, row->component, there, value);
    } while (hexp_next_node(m, NULL, span));
}

static void add_dense(assembly *row, const hexp_term *term, const size_t *unknown) {
    const hexp_layout *layout = layout_of(row, row->component);
    const int axis = term->matrix_axis;
    size_t node[HEXP_MAX_AXES], there[HEXP_MAX_AXES];
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        node[a] = unknown[a] + layout->first[a];
        there[a] = unknown[a];
    }
    const double scale = row->config->scale * hexp_field_value(term->coefficient, node);
    const double *weight =
        term->matrix + node[axis] * layout->grid->count[axis] + layout->first[axis];
    for (there[axis] = 0; there[axis] < layout->count[axis]; there[axis]++)
        if (scale * weight[there[axis]] != 0)
            add_entry(row, row->component, there, scale * weight[there[axis]]);
}

static void add_slopes(assembly *row, const size_t *unknown) {
    const int components = row->config->components;
    for (int other = 0; other < components; other++) {
        const hexp_layout *layout = layout_of(row, other);
        size_t node[HEXP_MAX_AXES], there[HEXP_MAX_AXES];
        bool is_unknown = true;
        for (int a = 0; a < HEXP_MAX_AXES; a++) {
            node[a] = unknown[a] + layout_of(row, row->component)->first[a];
            there[a] = node[a] - layout->first[a];
            is_unknown = is_unknown && there[a] < layout->count[a];
        }
        const double slope =
            hexp_field_value(row->config->slopes[row->component * components + other], node);
        if (is_unknown && slope != 0 && isfinite(slope))
            add_entry(row, other, there, row->config->scale * slope);
    }
}

static void add_row(assembly *row, const size_t *unknown) {
    const hexp_linear *linear = row->config->linear[row->component];
    row->row_start = row->entries;
    if (row->config->shift != 0)
        add_entry(row, row->component, unknown, row->config->shift);
    for (int m = 0; linear && m < linear->count; m++)
        add_product(row, &linear->products[m], unknown);
    for (int m = 0; linear && row->config->with_dense && m < linear->dense_count; m++)
        add_dense(row, &linear->dense_terms[m], unknown);
    if (row->config->slopes)
        add_slopes(row, unknown);
}

static hexp_status assemble(assembly row) {
    HEXP_SCOPED int *past_latest = hexp_new(NULL, (size_t)row.matrix->size, sizeof *past_latest);
    HEXP_ALLOCATED(past_latest);
    row.past_latest = past_latest;
    int *row_end = row.matrix->row_start + 1;
    for (; row.component < row.config->components; row.component++) {
        size_t unknown[HEXP_MAX_AXES] = {0};
        do {
            add_row(&row, unknown);
            HEXP_REQUIRE(row.entries <= HEXP_MAX_SPARSE_ENTRIES,
                         "the sparse matrix of %d unknowns is too large: the limit is %d entries",
                         row.matrix->size, HEXP_MAX_SPARSE_ENTRIES);
            *row_end++ = row.entries;
        } while (hexp_next_node(unknown, NULL, layout_of(&row, row.component)->count));
    }
    return HEXP_OK;
}

hexp_status hexp_matrix_new(const hexp_matrix_config *config, hexp_matrix **matrix) {
    HEXP_SCOPED hexp_matrix *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    assembly job = {.config = config, .matrix = made};
    size_t size = 0;
    for (int i = 0; i < config->components; i++) {
        job.first_column[i] = size;
        size += layout_of(&job, i)->unknowns;
    }
    HEXP_REQUIRE(size <= HEXP_MAX_NODES, "a sparse matrix of %zu unknowns is too large", size);
    made->size = (int)size;
    HEXP_ALLOCATED(made->row_start = hexp_new(made, size + 1, sizeof(int)));
    HEXP_TRY(assemble(job));
    const size_t entries = (size_t)made->row_start[made->size];
    made->column = hexp_new(made, entries, sizeof *made->column);
    made->value = hexp_new(made, entries, sizeof *made->value);
    HEXP_ALLOCATED(made->column && made->value);
    HEXP_TRY(assemble(job));
    *matrix = hexp_retain(made);
    return HEXP_OK;
}
