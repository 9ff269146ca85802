/* Getting at the values of fields, whatever their state. */
#ifndef HEXP_ENGINE_EVALUATE_H
#define HEXP_ENGINE_EVALUATE_H

#include "engine/space/field.h"

hexp_status hexp_field_store(const hexp_field *field);
/* A formula that is asked for a second time is likely to be a fixture, and is stored. */
hexp_status hexp_field_store_if_reused(const hexp_field *field);
/* Fails within an implicit reaction, naming `what`: for uses that look beyond a single node. */
hexp_status hexp_field_require_untraced(const hexp_field *field, const char *what);

/* Arrays to fill, one for each field. */
typedef struct hexp_targets {
    hexp_box box;
    size_t stride[HEXP_MAX_AXES];
    double *const *arrays; /* each points at the value of the box's first node */
} hexp_targets;

/* Writes the fields' values on a box, in one pass and without storing them.
 * Unless `finite` is NULL, it tells whether all those values are. */
hexp_status hexp_fields_write(const hexp_field *const *fields, int count,
                              const hexp_targets *targets, bool *finite);

#endif
