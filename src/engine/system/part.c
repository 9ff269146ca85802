#include "engine/system/part.h"

#include "engine/base/memory.h"

#include <stdio.h>

hexp_status hexp_operators_new(int components, hexp_operators **operators) {
    const size_t count = (size_t)components;
    HEXP_SCOPED hexp_operators *made =
        hexp_new(NULL, 1, sizeof *made + count * sizeof(hexp_linear *));
    HEXP_ALLOCATED(made && (made->given = hexp_new(made, count, sizeof(hexp_operator *))));
    *operators = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_operators_set(hexp_operators *operators, int component, const hexp_part *part,
                               const hexp_linear_config *config) {
    HEXP_SCOPED hexp_linear *linear = NULL;
    HEXP_TRY(hexp_linear_new(config, &linear));
    HEXP_REQUIRE(!part->implicit || linear->dense_count == 0,
                 "%s holds a dense operator, which belongs in the explicit part", config->name);
    HEXP_TRY(hexp_keep(operators, linear));
    operators->linear[component] = linear;
    return HEXP_OK;
}

static hexp_status set_steady(hexp_operators *operators, int component, hexp_part *part,
                              const hexp_domain *domain, const hexp_operator *op) {
    char name[100];
    (void)snprintf(name, sizeof name, "%s%s", part->name, domain->whose);
    HEXP_SCOPED hexp_patterns *patterns = hexp_patterns_new(NULL, domain);
    HEXP_SCOPED hexp_pool *pool = NULL;
    HEXP_ALLOCATED(patterns);
    HEXP_TRY(hexp_pool_new(&domain->layout, 0, &pool));
    const hexp_linear_config config = {
        .domain = domain, .op = op, .patterns = patterns, .pool = pool, .name = name};
    HEXP_TRY(hexp_operators_set(operators, component, part, &config));
    part->has_terms |= operators->linear[component]->dense_count > 0;
    return HEXP_OK;
}

static hexp_status build_source(void *owner, const hexp_part *part, const hexp_domain *domain,
                                const hexp_data *const data[HEXP_MAX_SOURCES],
                                hexp_source *source) {
    char name[140];
    (void)snprintf(name, sizeof name, "'source'%s%s%s", domain->whose, part->implicit ? " in " : "",
                   part->implicit ? part->name : "");
    return hexp_source_build(owner, domain, data, name, source);
}

static hexp_status find_kind(const hexp_part_config *config, hexp_part *part) {
    const int given = (config->operators != NULL) + (config->operators_at != NULL) +
                      (config->quasilinear != NULL) + (config->reaction != NULL);
    HEXP_REQUIRE(given <= 1, "%s is of several kinds at once", part->name);
    HEXP_REQUIRE(given == 1 || !part->implicit, "%s is missing", part->name);
    part->context = config->context;
    if (config->operators_at) {
        part->kind = HEXP_VARYING;
        part->operators = config->operators_at;
    } else if (config->quasilinear) {
        part->kind = HEXP_QUASILINEAR;
        part->operators = config->quasilinear;
    } else if (config->reaction) {
        part->kind = HEXP_REACTION;
        part->reactions[part->reaction_count++] = (hexp_mapping){config->reaction, config->context};
    }
    return HEXP_OK;
}

hexp_status hexp_part_build(void *owner, const hexp_system_config *config,
                            const hexp_domain *const *domains, int j, hexp_part *part) {
    const hexp_part_config *given = j > 0 ? &config->implicit[j - 1] : &config->explicit_part;
    const int components = config->component_count;
    *part = (hexp_part){.name = "the explicit part", .implicit = j > 0, .kind = HEXP_STEADY};
    if (part->implicit)
        (void)snprintf(part->name, sizeof part->name, "implicit part %d", j);
    HEXP_TRY(find_kind(given, part));
    if (!part->implicit && config->reaction.function)
        part->reactions[part->reaction_count++] = config->reaction;
    part->has_terms = part->kind != HEXP_STEADY || part->reaction_count > 0;
    HEXP_ALLOCATED(part->source = hexp_new(owner, (size_t)components, sizeof *part->source));
    HEXP_ALLOCATED(part->on_faces =
                       hexp_new(owner, (size_t)components, sizeof(hexp_face_operator *)));
    HEXP_SCOPED hexp_operators *steady = NULL;
    HEXP_TRY(hexp_operators_new(components, &steady));
    for (int i = 0; i < components; i++) {
        const hexp_operator *op = given->operators ? given->operators[i] : NULL;
        const bool is_read_on_faces = j > 1; /* corrections read only the axes of part 1 */
        if (op)
            HEXP_TRY(set_steady(steady, i, part, domains[i], op));
        if (op && part->implicit)
            HEXP_TRY(hexp_face_operator_new(owner, domains[i], op, is_read_on_faces,
                                            &part->on_faces[i]));
        const hexp_data *const data[] = {given->sources ? given->sources[i] : NULL,
                                         part->implicit ? NULL : config->components[i].source};
        HEXP_TRY(build_source(owner, part, domains[i], data, &part->source[i]));
    }
    part->steady = steady;
    return hexp_keep(owner, steady);
}
