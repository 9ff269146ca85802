/* Events cut a run into stretches, within each of which the data are smooth. */
#ifndef HEXP_ENGINE_EVENTS_H
#define HEXP_ENGINE_EVENTS_H

#include "engine/time/level.h"

/* The times at which data are evaluated once so many events have passed: from just after the last
 * one to just before the next, and never past T. */
hexp_span hexp_span_after_events(const hexp_system *system, size_t passed);
/* The level from which the run goes on after the event. The work is left in the span after it. */
hexp_status hexp_event_apply(hexp_work *work, size_t event, const hexp_level *before,
                             hexp_level **after);

#endif
