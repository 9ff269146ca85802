/* The grid with one component's boundary conditions: its unknowns, and its boundary data. */
#ifndef HEXP_ENGINE_DOMAIN_H
#define HEXP_ENGINE_DOMAIN_H

#include "engine/system/array.h"
#include "engine/system/boundary.h"

typedef struct hexp_domain {
    hexp_layout layout;
    hexp_faces faces;
    const hexp_kernels *kernels;
    const hexp_field *coordinates[HEXP_MAX_AXES]; /* stored, for the functions of the problem */
    const char *whose; /* for messages: " of 'u'" in a system, and else empty */
} hexp_domain;

/* `component` is a name, or NULL for a single equation. For `is_forced`, see hexp_faces_build. */
hexp_status hexp_domain_new(const hexp_grid *grid, const hexp_boundary boundary[][2],
                            const char *component, bool is_forced, hexp_domain **domain);

/* Makes a window that shows the array on the unknowns, and the boundary data on the Dirichlet
 * nodes, or zeros if `boundary` is NULL. It holds references to both and copies neither, so they
 * must not change while it does. The trace may be NULL. */
hexp_status hexp_domain_show(const hexp_domain *domain, const hexp_array *array,
                             const double *boundary, hexp_trace *trace, hexp_field **field);

#endif
