#include "engine/system/separate.h"

#include <float.h>
#include <math.h>

/* Relative to each value: it allows for the roundings in making the field, and in the factors. */
static const double TOLERANCE = 16 * DBL_EPSILON;

static const double *row_of(const hexp_layout *layout, const hexp_field *field, size_t j,
                            size_t k) {
    return hexp_field_row(field, j + layout->first[1], k + layout->first[2]) +
           layout->first[0] * field->stride[0];
}

/* Points at the value of largest magnitude, and sets the unknown that has it. */
static const double *find_largest(const hexp_layout *layout, const hexp_field *field,
                                  const size_t *count, size_t *unknown) {
    double largest = -1;
    for (size_t k = 0; k < count[2]; k++) {
        for (size_t j = 0; j < count[1]; j++) {
            const double *row = row_of(layout, field, j, k);
            for (size_t i = 0; i < count[0]; i++) {
                if (fabs(row[i]) > largest) {
                    largest = fabs(row[i]);
                    unknown[0] = i;
                    unknown[1] = j;
                    unknown[2] = k;
                }
            }
        }
    }
    return row_of(layout, field, unknown[1], unknown[2]) + unknown[0];
}

bool hexp_separate(const hexp_layout *layout, const hexp_field *field, double *scale,
                   double *const factor[HEXP_MAX_AXES]) {
    size_t count[HEXP_MAX_AXES], peak[HEXP_MAX_AXES] = {0};
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        count[a] = field->stride[a] ? layout->count[a] : 1;
    /* If it is a product, the lines through its largest value are the factors. */
    const double *largest = find_largest(layout, field, count, peak);
    *scale = *largest;
    if (*scale == 0)
        return true;
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        const double *line = largest - peak[a] * field->stride[a];
        for (size_t i = 0; i < layout->count[a]; i++)
            factor[a][i] = line[i * field->stride[a]] / *scale;
    }
    for (size_t k = 0; k < count[2]; k++) {
        for (size_t j = 0; j < count[1]; j++) {
            const double *row = row_of(layout, field, j, k);
            const double outer = *scale * factor[1][j] * factor[2][k];
            for (size_t i = 0; i < count[0]; i++)
                if (fabs(outer * factor[0][i] - row[i]) > TOLERANCE * fabs(row[i]))
                    return false;
        }
    }
    return true;
}
