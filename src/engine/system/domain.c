#include "engine/system/domain.h"

#include "engine/base/machine.h"
#include "engine/base/memory.h"

#include <stdio.h>
#include <string.h>

static hexp_status check_boundaries(const hexp_grid *grid, const hexp_boundary boundary[][2],
                                    const char *whose) {
    for (int a = 0; a < grid->dimensions; a++) {
        const hexp_axis *axis = grid->axis[a];
        for (int side = 0; side < 2; side++) {
            const hexp_boundary_kind kind = boundary[a][side].kind;
            if (hexp_axis_is_periodic(axis))
                HEXP_REQUIRE(kind == HEXP_NO_BOUNDARY,
                             "axis '%s' is periodic, and so takes no 'boundary'", axis->name);
            else
                HEXP_REQUIRE(kind >= HEXP_DIRICHLET && kind <= HEXP_ROBIN,
                             "'boundary'%s lacks the %s end of axis '%s'", whose,
                             hexp_side_name(side), axis->name);
        }
    }
    return HEXP_OK;
}

hexp_status hexp_domain_new(const hexp_grid *grid, const hexp_boundary boundary[][2],
                            const char *component, bool is_forced, hexp_domain **domain) {
    char whose[60] = "";
    if (component)
        (void)snprintf(whose, sizeof whose, " of '%.40s'", component);
    HEXP_TRY(check_boundaries(grid, boundary, whose));
    HEXP_SCOPED hexp_domain *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made && (made->whose = hexp_copy_text(made, whose)));
    HEXP_TRY(hexp_keep(made, grid));
    HEXP_TRY(hexp_machine_choose_kernels(&made->kernels));
    made->layout = hexp_layout_make(grid, boundary);
    HEXP_TRY(hexp_field_coordinates(made, grid, made->coordinates));
    HEXP_TRY(hexp_faces_build(made, &made->layout, boundary, whose, made->coordinates, is_forced,
                              &made->faces));
    *domain = hexp_retain(made);
    return HEXP_OK;
}

typedef struct array_window {
    hexp_window base;
    const hexp_domain *domain;
    const hexp_array *array;
    const double *boundary;
} array_window;

static void complete(const hexp_window *base, double *values) {
    const array_window *window = (const array_window *)base;
    const hexp_domain *domain = window->domain;
    hexp_layout_scatter(&domain->layout, window->array->values, values);
    if (window->boundary)
        hexp_faces_impose(&domain->faces, &domain->layout, window->boundary, values);
}

static void close_window(void *object) {
    const array_window *window = object;
    hexp_release(window->boundary);
    hexp_release(window->array);
    hexp_release(window->domain);
}

hexp_status hexp_domain_show(const hexp_domain *domain, const hexp_array *array,
                             const double *boundary, hexp_trace *trace, hexp_field **field) {
    const hexp_layout *layout = &domain->layout;
    HEXP_SCOPED array_window *window = hexp_new(NULL, 1, sizeof *window);
    HEXP_ALLOCATED(window);
    *window =
        (array_window){.base = {.view = {.box = hexp_layout_box(layout), .values = array->values},
                                .complete = complete},
                       .domain = hexp_retain(domain),
                       .array = hexp_retain(array),
                       .boundary = hexp_retain(boundary)};
    memcpy(window->base.view.stride, layout->stride, sizeof layout->stride);
    hexp_on_release(window, close_window);
    return hexp_field_from_window(layout->grid, HEXP_ALL_AXES, &window->base, trace, field);
}
