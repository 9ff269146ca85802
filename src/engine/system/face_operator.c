#include "engine/system/face_operator.h"

#include "engine/base/memory.h"
#include "engine/space/evaluate.h"
#include "engine/space/shift.h"

static unsigned axes_of(const hexp_operator *op) {
    unsigned axes = 0;
    for (const hexp_term *term = op->terms; term < op->terms + op->count; term++)
        for (int a = 0; a < HEXP_MAX_AXES && !hexp_field_equals(term->coefficient, 0); a++)
            axes |= (unsigned)(term->difference[a] != HEXP_VALUE) << a;
    return axes;
}

/* Any axis will do for an operator without differences. */
static int axis_of(const hexp_face_operator *op) {
    return op->axes ? __builtin_ctz(op->axes) : 0;
}

hexp_status hexp_face_operator_new(void *owner, const hexp_domain *domain, const hexp_operator *op,
                                   bool with_terms, const hexp_face_operator **made) {
    HEXP_TRY(hexp_grid_require_same(domain->layout.grid, op->grid, "the problem and an operator"));
    hexp_face_operator *faces = hexp_new(owner, 1, sizeof *faces);
    HEXP_ALLOCATED(*made = faces);
    faces->axes = axes_of(op);
    if (!with_terms || __builtin_popcount(faces->axes) > 1)
        return HEXP_OK;
    HEXP_ALLOCATED(faces->terms = hexp_new(faces, (size_t)op->count, sizeof *faces->terms));
    hexp_algebra algebra = {.owner = faces, .grid = op->grid};
    for (const hexp_term *term = op->terms; term < op->terms + op->count; term++) {
        hexp_face_term *own = &faces->terms[faces->count++];
        own->difference = term->difference[axis_of(faces)];
        for (int face = 0; face < 2 * HEXP_MAX_AXES; face++) {
            const int axis = face / 2, side = face % 2;
            if (!hexp_face_is_held(domain, faces->axes, axis, side))
                continue;
            const size_t node = domain->faces.face[axis][side].first[axis];
            own->coefficient[axis][side] = hexp_slice(&algebra, term->coefficient, axis, node);
            HEXP_TRY(algebra.status);
            HEXP_TRY(hexp_keep(faces, own->coefficient[axis][side]));
            HEXP_TRY(hexp_field_store(own->coefficient[axis][side]));
        }
    }
    return HEXP_OK;
}

/* The derivative that the Neumann or Robin end prescribes, which lies `offset` from this node of
 * the face. */
static double end_slope(const hexp_domain *domain, const hexp_face *face, int axis,
                        const size_t *near, int offset, const double *data) {
    size_t node[] = {near[0], near[1], near[2]};
    node[axis] += (size_t)offset;
    const double u = data[hexp_face_slot(face, node)];
    const hexp_face *end = &domain->faces.face[axis][node[axis] > 0];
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
        double total = stencil->datum != 0 ? stencil->datum * end_slope(domain, face, along, node,
                                                                        stencil->end, data)
                                           : 0;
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
    const int along = axis_of(op);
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
        for (int face = 0; face < 2 * HEXP_MAX_AXES; face++)
            if (term->coefficient[face / 2][face % 2])
                add_on_face(domain, &domain->faces.face[face / 2][face % 2], along, stencils,
                            term->coefficient[face / 2][face % 2], data, out);
    }
    return HEXP_OK;
}
