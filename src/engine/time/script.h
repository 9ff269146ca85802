/* A step of a scripted scheme. */
#ifndef HEXP_ENGINE_SCRIPT_H
#define HEXP_ENGINE_SCRIPT_H

#include "engine/time/step.h"

/* Its obstacles are yet to be met. Sets *next also when it fails. */
hexp_status hexp_script_step(hexp_problem *problem, const hexp_step *step, hexp_level **next);

#endif
