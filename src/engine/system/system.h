/* The semi-discrete system of a problem. It is immutable, and shared by all that step it.
 * A single equation is a system of one component. */
#ifndef HEXP_ENGINE_SYSTEM_H
#define HEXP_ENGINE_SYSTEM_H

#include "engine/system/part.h"

typedef struct hexp_component {
    const hexp_field *initial;
    const hexp_data *exact;     /* or NULL */
    const hexp_array *obstacle; /* the least value of each unknown, or NULL */
} hexp_component;

typedef struct hexp_system {
    const hexp_grid *grid;
    double T; /* the final time */
    int components;
    hexp_component *component;
    const hexp_domain **domain; /* of each component */
    int parts;                  /* the number of implicit ones */
    hexp_part *part;            /* the explicit one at 0, and those from 1 to `parts` */
    hexp_events events;
} hexp_system;

/* The parts from first to last, taken together. */
typedef struct hexp_parts {
    int first, last;
} hexp_parts;

hexp_status hexp_system_new(const hexp_system_config *config, hexp_system **system);
bool hexp_system_has_obstacle(const hexp_system *system);

#endif
