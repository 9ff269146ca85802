#include "engine/time/correction.h"

#include "engine/base/memory.h"
#include "engine/time/face_rates.h"

#define NOT_POSSIBLE "'boundary_correction' is not possible, since "

static bool couples_components(const hexp_system *system) {
    bool found = false;
    for (int j = 1; j <= system->parts; j++)
        found = found || !hexp_part_is_linear(&system->part[j]);
    return found && system->components > 1;
}

static hexp_status check_components(const hexp_system *system) {
    if (system->parts == 1 || !couples_components(system))
        return HEXP_OK;
    for (int i = 1; i < system->components; i++)
        HEXP_REQUIRE(
            hexp_layout_same_unknowns(&system->domain[0]->layout, &system->domain[i]->layout),
            NOT_POSSIBLE "a nonlinear implicit part couples the components, and at some end one "
                         "has Dirichlet data where another has none: "
                         "compare the boundary%s with that%s",
            system->domain[0]->whose, system->domain[i]->whose);
    return HEXP_OK;
}

/* later[i] has a bit for each axis along which the parts after j act on component i. Checks that
 * part j acts along another one, and adds its bit. */
static hexp_status take_axes(const hexp_system *system, int j, const hexp_face_rates *rates,
                             unsigned *later) {
    unsigned of_all = 0;
    for (int i = 0; i < system->components; i++) {
        const unsigned axes = rates[i].axes, shared = axes & later[i];
        HEXP_REQUIRE(__builtin_popcount(axes) <= 1 || system->parts == 1,
                     NOT_POSSIBLE "implicit part %d%s is unsplit, and is not the only one", j,
                     system->domain[i]->whose);
        HEXP_REQUIRE(
            !shared, NOT_POSSIBLE "implicit part %d%s and a later one both act along the axis '%s'",
            j, system->domain[i]->whose, system->grid->axis[hexp_first_axis(shared)]->name);
        later[i] |= axes;
        of_all |= axes;
    }
    for (int i = 0; couples_components(system) && i < system->components; i++)
        later[i] |= of_all;
    return HEXP_OK;
}

hexp_status hexp_correction_enable(hexp_work *work, const hexp_scheme *scheme,
                                   const hexp_level *level) {
    const hexp_system *system = work->system;
    HEXP_REQUIRE(hexp_scheme_can_be_corrected(scheme),
                 NOT_POSSIBLE "%s has no stabilizing corrections that could be run backwards",
                 scheme->is_tableau ? "a tableau" : "a scripted scheme");
    HEXP_TRY(check_components(system));
    unsigned later[HEXP_MAX_COMPONENTS] = {0};
    for (int j = system->parts; j >= 1; j--) {
        const hexp_face_rates *rates = NULL;
        HEXP_TRY(hexp_face_rates_find(work, j, level, level->moment, &rates));
        HEXP_TRY(take_axes(system, j, rates, later));
    }
    work->corrects_boundaries = true;
    return HEXP_OK;
}

/* Adds weight times the rates to the data w, on the Dirichlet faces that run along all the axes in
 * `crossed`. */
static void add_rates(const hexp_system *system, const unsigned *crossed, double weight,
                      const hexp_face_rates *rates, hexp_moment *w) {
    for (int i = 0; i < system->components; i++) {
        const hexp_domain *domain = system->domain[i];
        for (int axis = 0; axis < HEXP_MAX_AXES; axis++) {
            for (int side = 0; side < 2; side++) {
                if (!hexp_face_is_held(domain, crossed[i], axis, side))
                    continue;
                const hexp_face *face = &domain->faces.face[axis][side];
                const size_t slots = hexp_face_slot_count(face);
                for (size_t slot = face->first_slot; slot < face->first_slot + slots; slot++)
                    w->boundary[i][slot] += weight * rates[i].values[slot];
            }
        }
    }
}

/* Fails unless the corrected data are finite where part j reads them: at the ends of its lines. */
static hexp_status require_finite(const hexp_domain *domain, int j, unsigned axes,
                                  const double *data, double t) {
    for (int side = 0; axes && side < 2; side++) {
        const int axis = hexp_first_axis(axes);
        const hexp_face *face = &domain->faces.face[axis][side];
        if (!hexp_face_is_held(domain, 0, axis, side))
            continue;
        hexp_box ends = hexp_layout_box(&domain->layout);
        ends.first[axis] = face->first[axis];
        ends.count[axis] = 1;
        size_t node[] = {ends.first[0], ends.first[1], ends.first[2]};
        do {
            if (isfinite(data[hexp_face_slot(face, node)]))
                continue;
            char place[200];
            hexp_grid_describe_node(domain->layout.grid, node, place, sizeof place);
            return HEXP_FAIL(HEXP_INVALID,
                             NOT_POSSIBLE "an implicit part after part %d%s is not finite on the "
                                          "boundary, or needs values from inside: at %s, t = %g",
                             j, domain->whose, place, t);
        } while (hexp_next_node(node, ends.first, ends.count));
    }
    return HEXP_OK;
}

hexp_status hexp_correction_find(void *owner, hexp_work *work, const hexp_stage *stage, double dt,
                                 hexp_level *const *levels, hexp_moment *end,
                                 hexp_moment **moments) {
    const hexp_system *system = work->system;
    unsigned crossed[HEXP_MAX_COMPONENTS] = {0};
    moments[system->parts] = end;
    for (int j = system->parts; j >= 1; j--) {
        const hexp_weights *weights = hexp_stage_weights(stage, j);
        const hexp_face_rates *rates = NULL;
        HEXP_TRY(hexp_face_rates_find(work, j, levels[0], moments[j], &rates));
        HEXP_TRY(take_axes(system, j, rates, crossed));
        for (int i = 0; j < system->parts && i < system->components; i++)
            HEXP_TRY(require_finite(system->domain[i], j, rates[i].axes, moments[j]->boundary[i],
                                    end->t));
        if (j == 1)
            break;
        HEXP_TRY(hexp_moment_copy(owner, moments[j], &moments[j - 1]));
        add_rates(system, crossed, -weights->theta * dt, rates, moments[j - 1]);
        for (int l = 0; l < stage->levels; l++) {
            if (weights->c[l] == 0)
                continue;
            HEXP_TRY(hexp_face_rates_find(work, j, levels[l], levels[l]->moment, &rates));
            add_rates(system, crossed, weights->theta * dt * weights->c[l], rates, moments[j - 1]);
        }
    }
    return HEXP_OK;
}
