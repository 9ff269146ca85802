/* Computing a recorded step in stages. */
#ifndef HEXP_ENGINE_REPLAY_H
#define HEXP_ENGINE_REPLAY_H

#include "engine/time/recording.h"

/* Computes the recorded level with the index `wanted`, which must not be the origin. */
hexp_status hexp_replay(const hexp_recording *recording, int wanted, hexp_level **result);

#endif
