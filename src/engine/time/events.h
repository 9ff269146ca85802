/* Events cut a run into stretches, within each of which the data are smooth. */
#ifndef HEXP_ENGINE_EVENTS_H
#define HEXP_ENGINE_EVENTS_H

#include "engine/time/level.h"

/* Gives the times at which data may be evaluated once `passed` events are over: from just after the
 * last one to just before the next, and never past T. */
hexp_span hexp_span_after_events(const hexp_system *system, size_t passed);
/* Makes the level from which the run goes on after the event with this index, and moves the work on
 * to the span after it. *after may be set on failure too, so pass a scoped variable. */
hexp_status hexp_event_apply(hexp_work *work, size_t event, const hexp_level *before,
                             hexp_level **after);

#endif
