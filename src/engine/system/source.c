#include "engine/system/source.h"

#include "engine/base/memory.h"
#include "engine/space/algebra.h"
#include "engine/space/data.h"

hexp_status hexp_source_build(void *owner, const hexp_domain *domain,
                              const hexp_data *const data[HEXP_MAX_SOURCES], const char *name,
                              hexp_source *source) {
    bool steady = true;
    *source = (hexp_source){.count = 0};
    for (int m = 0; m < HEXP_MAX_SOURCES; m++) {
        if (!data[m])
            continue;
        HEXP_TRY(hexp_keep(owner, data[m]->field));
        source->data[source->count++] = *data[m];
        steady = steady && hexp_data_is_steady(data[m]);
    }
    HEXP_ALLOCATED(source->name = hexp_copy_text(owner, name));
    if (source->count == 0 || !steady)
        return HEXP_OK;
    HEXP_SCOPED hexp_pool *pool = NULL;
    HEXP_SCOPED hexp_array *array = NULL;
    HEXP_TRY(hexp_pool_new(&domain->layout, 0, &pool));
    HEXP_TRY(hexp_source_evaluate(source, domain, 0, pool, &array));
    source->steady = array;
    return hexp_keep(owner, array);
}

hexp_status hexp_source_evaluate(const hexp_source *source, const hexp_domain *domain, double t,
                                 hexp_pool *pool, hexp_array **array) {
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_algebra algebra = {.owner = scope, .grid = domain->layout.grid};
    const hexp_field *total = NULL;
    for (int m = 0; m < source->count; m++) {
        hexp_field *made = NULL;
        const hexp_field *term = hexp_algebra_adopt(
            &algebra,
            hexp_data_evaluate(&source->data[m], domain->coordinates, t, source->name, &made),
            &made);
        total = m > 0 ? hexp_binary(&algebra, total, HEXP_ADD, term) : term;
        HEXP_TRY(algebra.status);
    }
    HEXP_SCOPED hexp_array *values = NULL;
    HEXP_TRY(hexp_array_take(pool, &values));
    const hexp_status status =
        hexp_layout_gather_finite(&domain->layout, total, source->name, values->values);
    HEXP_TRY(status == HEXP_INVALID ? hexp_add_time_to_error(status, t) : status);
    *array = hexp_retain(values);
    return HEXP_OK;
}
