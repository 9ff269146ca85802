#include "engine/time/events.h"

#include "engine/base/limits.h"
#include "engine/base/memory.h"
#include "engine/space/data.h"
#include "engine/time/obstacle.h"

#include <float.h>
#include <math.h>

/* A few roundings of T, so that data may switch at a time that was computed in another way than the
 * event's: at 0.3 for an event at 3 * 0.1, say. */
static const double MARGIN = 4 * DBL_EPSILON;

hexp_span hexp_span_after_events(const hexp_system *system, size_t passed) {
    const hexp_events *events = &system->events;
    const bool has_last = passed > 0, has_next = passed < events->count;
    const double from = has_last ? events->times[passed - 1] : 0;
    const double to = has_next ? events->times[passed] : system->T;
    const double margin = fmin(MARGIN * system->T, (to - from) / 2);
    return (hexp_span){.from = has_last ? from + margin : -INFINITY,
                       .to = has_next ? to - margin : to};
}

hexp_status hexp_event_apply(hexp_work *work, size_t event, const hexp_level *before,
                             hexp_level **after) {
    const hexp_events *events = &work->system->events;
    hexp_arguments u;
    const hexp_field *replaced[HEXP_MAX_COMPONENTS];
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    HEXP_TRY(hexp_level_show(scope, before, NULL, u));
    const bool replaces = events->apply.function != NULL;
    if (replaces)
        HEXP_TRY(hexp_mapping_apply(scope, &events->apply, events->times[event], u,
                                    before->components, "'apply'", replaced));
    work->span = hexp_span_after_events(work->system, event + 1);
    HEXP_TRY(hexp_level_from_fields(work, before->t, replaces ? replaced : u, after));
    hexp_level_take_multipliers(*after, before);
    hexp_level_raise_to_obstacles(*after);
    return hexp_obstacle_let_go(work, *after);
}
