#include "engine/system/pattern.h"

#include "engine/base/memory.h"

#include <string.h>

struct hexp_patterns {
    const hexp_domain *domain;
    const hexp_pattern *latest; /* the head of their list, or NULL */
};

enum { FIRST_CAPACITY = 256 }; /* of the list of links */

/* The key's stencil along one axis. With feedback, that has a single node: across the face, the
 * face's own, with the weight of u' there; and along it, the key's neighbour. */
static hexp_stencil stencil_of(const hexp_layout *layout, const hexp_pattern_key *key, int axis,
                               size_t node) {
    const hexp_axis *along = layout->grid->axis[axis];
    const hexp_difference difference = key->difference[axis];
    const hexp_stencil whole = hexp_stencil_at(along, node, difference, layout->ends[axis]);
    if (!key->feedback.is_set || difference == HEXP_VALUE)
        return whole;
    hexp_stencil single = {.count = 1};
    if (axis == key->feedback.axis) {
        const bool reads_face =
            node + (size_t)whole.end == hexp_axis_end(along, key->feedback.side);
        single.first = whole.end;
        single.weight[0] = reads_face ? whole.datum : 0;
    } else { /* as link_node does with the data */
        const hexp_stencil along_face = hexp_stencil_at(along, node, difference, NULL);
        const double faces_that_meet = whole.datum != 0 ? 2 : 1;
        single.first = key->feedback.neighbour;
        single.weight[0] = hexp_stencil_weight(&along_face, single.first) / faces_that_meet;
    }
    return single;
}

/* Weights of Dirichlet nodes are left to the links. */
static hexp_status build_band(hexp_pattern *pattern, const hexp_layout *layout, int axis) {
    hexp_band *band = &pattern->band[axis];
    const size_t count = layout->count[axis];
    HEXP_TRY(hexp_band_init(pattern, layout->padded[axis], band));
    for (size_t i = 0; i < count; i++) {
        const hexp_stencil stencil =
            stencil_of(layout, &pattern->key, axis, i + layout->first[axis]);
        for (int m = 0; m < stencil.count; m++) {
            const int offset = stencil.first + m;
            const ptrdiff_t neighbour = (ptrdiff_t)i + offset;
            if (layout->periodic[axis] || (neighbour >= 0 && (size_t)neighbour < count))
                hexp_band_diagonal(band, offset)[i] = stencil.weight[m];
        }
    }
    hexp_band_survey(band, count, HEXP_REACH);
    return HEXP_OK;
}

/* The links that have been found so far. */
typedef struct builder {
    const hexp_layout *layout;
    const hexp_faces *faces;
    const hexp_pattern_key *key;
    hexp_link *links;
    size_t count, capacity; /* of links */
    size_t offset;          /* the place of the unknown at hand in its block */
} builder;

static hexp_status add_link(builder *build, const hexp_face *face, const size_t *node,
                            double weight) {
    if (!face || !face->has_data)
        return HEXP_OK;
    if (build->count == build->capacity) {
        hexp_link *larger = hexp_new_uninitialised(NULL, 2 * build->capacity, sizeof *larger);
        HEXP_ALLOCATED(larger);
        memcpy(larger, build->links, build->count * sizeof *larger);
        hexp_release(build->links);
        build->links = larger;
        build->capacity *= 2;
    }
    build->links[build->count++] = (hexp_link){build->offset, hexp_face_slot(face, node), weight};
    return HEXP_OK;
}

/* Links the unknown at hand to each node that the product of the stencils reads: to its slot in the
 * given face, or without one, to its Dirichlet datum if it has any. */
static hexp_status link_stencils(builder *build, const hexp_stencil *stencil, const size_t *node,
                                 double scale, const hexp_face *face) {
    size_t count[HEXP_MAX_AXES] = {0}, place[HEXP_MAX_AXES][HEXP_STENCIL_NODES];
    double weight[HEXP_MAX_AXES][HEXP_STENCIL_NODES];
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        for (int o = 0; o < stencil[a].count; o++) {
            if (stencil[a].weight[o] == 0)
                continue;
            const ptrdiff_t neighbour = (ptrdiff_t)node[a] + stencil[a].first + o;
            place[a][count[a]] = build->layout->periodic[a]
                                     ? hexp_wrap(neighbour, build->layout->count[a])
                                     : (size_t)neighbour;
            weight[a][count[a]++] = stencil[a].weight[o];
        }
        if (count[a] == 0)
            return HEXP_OK;
    }
    size_t m[HEXP_MAX_AXES] = {0};
    do {
        const size_t there[] = {place[0][m[0]], place[1][m[1]], place[2][m[2]]};
        HEXP_TRY(add_link(build,
                          face ? face : hexp_faces_dirichlet(build->faces, build->layout, there),
                          there, scale * weight[0][m[0]] * weight[1][m[1]] * weight[2][m[2]]));
    } while (hexp_next_node(m, NULL, count));
    return HEXP_OK;
}

static hexp_status link_node(builder *build, const size_t *node) {
    const hexp_layout *layout = build->layout;
    hexp_stencil stencil[HEXP_MAX_AXES];
    int neumann_faces = 0; /* whose derivative the stencils read; Robin ones count too */
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        stencil[a] = stencil_of(layout, build->key, a, node[a]);
        if (stencil[a].datum != 0)
            neumann_faces++;
    }
    HEXP_TRY(link_stencils(build, stencil, node, 1, NULL));
    /* On a Neumann face a mixed derivative differentiates the data along the face. Where two such
     * faces meet, each gives a one-sided value, and their mean is taken. */
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        if (stencil[a].datum == 0)
            continue;
        hexp_stencil on_face[HEXP_MAX_AXES];
        for (int b = 0; b < HEXP_MAX_AXES; b++)
            on_face[b] = hexp_stencil_at(layout->grid->axis[b], node[b],
                                         b == a ? HEXP_VALUE : build->key->difference[b], NULL);
        on_face[a].first = stencil[a].end;
        const int side = node[a] + (size_t)stencil[a].end == 0 ? HEXP_LOW_SIDE : HEXP_HIGH_SIDE;
        HEXP_TRY(link_stencils(build, on_face, node, stencil[a].datum / neumann_faces,
                               &build->faces->face[a][side]));
    }
    return HEXP_OK;
}

/* Whether the difference along the axis may reach boundary data from this node. A one-sided one
 * reaches farther, but never to the other end. */
static bool near_data(const builder *build, int axis, size_t node) {
    const hexp_face *face = build->faces->face[axis];
    const bool near_low = face[HEXP_LOW_SIDE].has_data && node <= HEXP_INNER_REACH;
    const bool near_high = face[HEXP_HIGH_SIDE].has_data &&
                           node + HEXP_INNER_REACH + 1 >= build->layout->grid->count[axis];
    return build->key->difference[axis] != HEXP_VALUE && (near_low || near_high);
}

static hexp_status link_row(builder *build, size_t j, size_t k) {
    const hexp_layout *layout = build->layout;
    size_t node[] = {0, j + layout->first[1], k + layout->first[2]};
    const bool whole_row = near_data(build, 1, node[1]) || near_data(build, 2, node[2]);
    const size_t outer =
        HEXP_INNER_REACH + 1; /* the unknowns at an end that may be near its data */
    const bool skips_middle = !whole_row && layout->count[0] > 2 * outer;
    for (size_t i = 0; i < layout->count[0]; i++) {
        if (skips_middle && i == outer)
            i = layout->count[0] - outer;
        node[0] = i + layout->first[0];
        build->offset = i + j % HEXP_LANES * layout->stride[1];
        if (whole_row || near_data(build, 0, node[0]))
            HEXP_TRY(link_node(build, node));
    }
    return HEXP_OK;
}

static hexp_status link_blocks(builder *build, size_t *first_link) {
    const hexp_layout *layout = build->layout;
    for (size_t k = 0; k < layout->count[2]; k++) {
        for (size_t j = 0; j < layout->count[1]; j++) {
            HEXP_TRY(link_row(build, j, k));
            const size_t block = (j + k * layout->padded[1]) / HEXP_LANES;
            first_link[block + 1] = build->count;
        }
    }
    return HEXP_OK;
}

static hexp_status build_coupling(hexp_pattern *pattern, const hexp_domain *domain) {
    hexp_coupling *coupling = &pattern->coupling;
    coupling->first_link = hexp_new(pattern, domain->layout.blocks + 1, sizeof(size_t));
    HEXP_ALLOCATED(coupling->first_link);
    builder build = {.layout = &domain->layout,
                     .faces = &domain->faces,
                     .key = &pattern->key,
                     .capacity = FIRST_CAPACITY};
    HEXP_ALLOCATED(build.links = hexp_new(NULL, build.capacity, sizeof *build.links));
    const hexp_status status = link_blocks(&build, coupling->first_link);
    HEXP_SCOPED const hexp_link *links = build.links;
    HEXP_TRY(status);
    HEXP_ALLOCATED(coupling->links = hexp_copy(pattern, links, build.count, sizeof *links));
    return HEXP_OK;
}

hexp_patterns *hexp_patterns_new(void *owner, const hexp_domain *domain) {
    return hexp_copy(owner, &(hexp_patterns){.domain = domain}, 1, sizeof(hexp_patterns));
}

hexp_status hexp_patterns_find(hexp_patterns *patterns, const hexp_pattern_key *key,
                               const hexp_pattern **pattern) {
    for (*pattern = patterns->latest; *pattern; *pattern = (*pattern)->earlier)
        if (memcmp(&(*pattern)->key, key, sizeof *key) == 0)
            return HEXP_OK;
    HEXP_SCOPED hexp_pattern *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->key = *key;
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        HEXP_TRY(build_band(made, &patterns->domain->layout, a));
    HEXP_TRY(build_coupling(made, patterns->domain));
    HEXP_TRY(hexp_keep(patterns, made));
    made->earlier = patterns->latest;
    *pattern = patterns->latest = made;
    return HEXP_OK;
}
