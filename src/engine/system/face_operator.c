#include "engine/system/face_operator.h"

#include "engine/base/memory.h"
#include "engine/space/evaluate.h"
#include "engine/space/shift.h"

static unsigned axes_of(const hexp_operator *op) {
    unsigned axes = 0;
    for (const hexp_term *term = op->terms; term < op->terms + op->count; term++)
        for (int a = 0; a < HEXP_MAX_AXES; a++)
            if (term->difference[a] != HEXP_VALUE && !hexp_field_equals(term->coefficient, 0))
                axes |= 1U << a;
    return axes;
}

static hexp_status slice_coefficient(hexp_algebra *algebra, const hexp_field *coefficient, int axis,
                                     int side, const hexp_field **slice) {
    *slice = hexp_slice(algebra, coefficient, axis, hexp_axis_end(algebra->grid->axis[axis], side));
    HEXP_TRY(algebra->status);
    HEXP_TRY(hexp_keep(algebra->owner, *slice)); /* it may be the coefficient itself */
    return hexp_field_store(*slice);
}

hexp_status hexp_face_operator_new(void *owner, const hexp_domain *domain, const hexp_operator *op,
                                   bool with_terms, const hexp_face_operator **made) {
    HEXP_TRY(hexp_grid_require_same(domain->layout.grid, op->grid, "the problem and an operator"));
    hexp_face_operator *faces = hexp_new(owner, 1, sizeof *faces);
    HEXP_ALLOCATED(*made = faces);
    faces->axes = axes_of(op);
    if (!with_terms || hexp_has_several_axes(faces->axes))
        return HEXP_OK;
    HEXP_ALLOCATED(faces->terms = hexp_new(faces, (size_t)op->count, sizeof *faces->terms));
    hexp_algebra algebra = {.owner = faces, .grid = op->grid};
    for (const hexp_term *term = op->terms; term < op->terms + op->count; term++) {
        hexp_face_term *own = &faces->terms[faces->count++];
        own->difference = term->difference[hexp_first_axis(faces->axes)];
        for (int axis = 0; axis < HEXP_MAX_AXES; axis++)
            for (int side = 0; side < 2; side++)
                if (hexp_face_is_held(domain, faces->axes, axis, side))
                    HEXP_TRY(slice_coefficient(&algebra, term->coefficient, axis, side,
                                               &own->coefficient[axis][side]));
    }
    return HEXP_OK;
}

/* The derivative that a Neumann or Robin end prescribes on the edge of this face. That end lies
 * `offset` nodes along the axis from the face's node `near`. */
static double end_slope(const hexp_domain *domain, const hexp_face *face, int axis,
                        const size_t *near, int offset, const double *data) {
    size_t node[] = {near[0], near[1], near[2]};
    node[axis] += (size_t)offset;
    const double u = data[hexp_face_slot(face, node)];
    const hexp_face *end =
        &domain->faces.face[axis][node[axis] == 0 ? HEXP_LOW_SIDE : HEXP_HIGH_SIDE];
    return (end->has_data ? data[hexp_face_slot(end, node)] : 0) +
           (end->feedback ? hexp_field_value(end->feedback, node) * u : 0);
}

/* One term on one face, with the stencil of each node along the axis. */
static void add_on_face(const hexp_domain *domain, const hexp_face *face, int along,
                        const hexp_stencil *stencils, const hexp_field *coefficient,
                        const double *data, double *out) {
    const size_t length = face->count[along];
    const size_t stride[] = {1, face->count[0], face->count[0] * face->count[1]};
    size_t node[] = {face->first[0], face->first[1], face->first[2]}, slot = face->first_slot;
    do {
        const size_t i = node[along] - face->first[along];
        const hexp_stencil *stencil = &stencils[node[along]];
        const double *line = data + slot - i * stride[along];
        double total = 0;
        if (stencil->datum != 0)
            total = stencil->datum * end_slope(domain, face, along, node, stencil->end, data);
        for (int m = 0; m < stencil->count; m++) {
            const size_t neighbour = hexp_wrap((ptrdiff_t)i + stencil->first + m, length);
            if (stencil->weight[m] != 0)
                total += stencil->weight[m] * line[neighbour * stride[along]];
        }
        /* The k' at one end of a diffusion need not be finite elsewhere. */
        out[slot++] += total != 0 ? hexp_field_value(coefficient, node) * total : 0;
    } while (hexp_next_node(node, face->first, face->count));
}

hexp_status hexp_face_operator_add(const hexp_face_operator *op, const hexp_domain *domain,
                                   const double *data, double *out) {
    const hexp_layout *layout = &domain->layout;
    const int along = hexp_first_axis(op->axes); /* any will do if it has no differences */
    const size_t nodes = layout->grid->count[along];
    HEXP_SCOPED hexp_stencil *stencils = hexp_new_uninitialised(NULL, nodes, sizeof *stencils);
    HEXP_ALLOCATED(stencils);
    for (const hexp_face_term *term = op->terms; term < op->terms + op->count; term++) {
        for (size_t i = 0; i < nodes; i++) {
            const bool is_unknown =
                i >= layout->first[along] && i < layout->first[along] + layout->count[along];
            stencils[i] = is_unknown || !op->axes
                              ? hexp_stencil_at(layout->grid->axis[along], i, term->difference,
                                                layout->ends[along])
                              : (hexp_stencil){.datum = 0};
        }
        for (int axis = 0; axis < HEXP_MAX_AXES; axis++)
            for (int side = 0; side < 2; side++)
                if (term->coefficient[axis][side])
                    add_on_face(domain, &domain->faces.face[axis][side], along, stencils,
                                term->coefficient[axis][side], data, out);
    }
    return HEXP_OK;
}
