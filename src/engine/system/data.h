/* Evaluating the functions that a problem was given. */
#ifndef HEXP_ENGINE_DATA_H
#define HEXP_ENGINE_DATA_H

#include "engine/space/field.h"
#include "hexp/problem.h"

static inline bool hexp_data_is_steady(const hexp_data *data) {
    return !data->function && !data->point;
}

hexp_status hexp_data_evaluate(const hexp_data *data, const hexp_field *const *coordinates,
                               double t, const char *name, hexp_field **result);
hexp_status hexp_mapping_apply(const hexp_mapping *mapping, double t, const hexp_field *u,
                               const char *name, hexp_field **result);

#endif
