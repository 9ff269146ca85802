/* Evaluating the functions that a problem was given. */
#ifndef HEXP_ENGINE_DATA_H
#define HEXP_ENGINE_DATA_H

#include "engine/space/field.h"
#include "hexp/problem.h"

/* Whether it is a field or a constant, and so cannot depend on time. */
static inline bool hexp_data_is_steady(const hexp_data *data) {
    return !data->function && !data->point;
}

/* Gives the datum at these stored coordinates and this time. `name` is what messages call it. */
hexp_status hexp_data_evaluate(const hexp_data *data, const hexp_field *const *coordinates,
                               double t, const char *name, hexp_field **result);
/* Calls the mapping on a field for each component. It gives as many, which the owner keeps. */
hexp_status hexp_mapping_apply(void *owner, const hexp_mapping *mapping, double t,
                               const hexp_field *const *u, int components, const char *name,
                               const hexp_field **results);
/* Fails unless the function `name` has given a field on this grid. */
hexp_status hexp_data_check_result(const hexp_field *field, const hexp_grid *grid,
                                   const char *name);
/* Hands the caller's references over to the owner; on failure they are released. */
hexp_status hexp_fields_keep(void *owner, hexp_field *const *fields, int count);

#endif
