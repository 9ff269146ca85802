/* A step of a scripted scheme. */
#ifndef HEXP_ENGINE_SCRIPT_H
#define HEXP_ENGINE_SCRIPT_H

#include "engine/time/step.h"

/* Runs the script for one step, without substeps. It is left to the caller to meet the obstacles.
 * *next may be set on failure too, so pass a scoped variable. */
hexp_status hexp_script_step(hexp_problem *problem, const hexp_step *step, hexp_level **next);

#endif
