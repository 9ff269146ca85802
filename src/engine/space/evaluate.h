/* Getting at the values of fields, whatever their state. */
#ifndef HEXP_ENGINE_EVALUATE_H
#define HEXP_ENGINE_EVALUATE_H

#include "engine/space/field.h"

/* Computes the field's values and keeps them, unless it has them already. This breaks its trace. */
hexp_status hexp_field_store(const hexp_field *field);
/* Stores an untraced formula that has been evaluated before: it is likely to be needed again. */
hexp_status hexp_field_store_if_reused(const hexp_field *field);
/* Fails if the field depends on the arguments of an implicit reaction, which must work node by
 * node. Whatever reads other nodes calls it, and gives its own name as `what`. */
hexp_status hexp_field_require_untraced(const hexp_field *field, const char *what);

/* Arrays to fill, one for each field. */
typedef struct hexp_targets {
    hexp_box box;                 /* the nodes that they hold */
    size_t stride[HEXP_MAX_AXES]; /* the same in all of them */
    double *const *arrays;        /* each points at the value of the box's first node */
} hexp_targets;

/* Writes the fields' values on a box, in one pass and without storing them.
 * Unless `finite` is NULL, it is set to whether all those values are finite. */
hexp_status hexp_fields_write(const hexp_field *const *fields, int count,
                              const hexp_targets *targets, bool *finite);

#endif
