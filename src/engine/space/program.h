/* Deferred fields compiled into a list of instructions, which runs on a chunk of a row at a time.
 * So whatever a formula makes on its way stays in the L1 cache. */
#ifndef HEXP_ENGINE_PROGRAM_H
#define HEXP_ENGINE_PROGRAM_H

#include "engine/space/chunk.h"
#include "engine/space/field.h"

typedef struct hexp_program hexp_program;
/* What one thread needs to run a program: above all its registers, which each hold a chunk. */
typedef struct hexp_frame hexp_frame;

typedef struct hexp_program_config {
    const hexp_field *const *outputs; /* the fields to compute */
    int output_count;
    const hexp_field *const *variables; /* fields whose values each run supplies itself */
    int variable_count;
    const hexp_chunks *chunks; /* on which it will run */
} hexp_program_config;

/* Where a run reads its variables and writes its outputs: the chunk's values of each. */
typedef struct hexp_program_io {
    const double *const *variables;
    double *const *outputs;
} hexp_program_io;

hexp_status hexp_program_new(const hexp_program_config *config, hexp_program **program);
/* NULL if memory runs out. */
hexp_frame *hexp_frame_new(void *owner, const hexp_program *program);
/* Computes the outputs from `first` up to `end`. They may reuse values of the earlier outputs, so
 * the frame's previous run must have computed those, on the same chunk. */
void hexp_program_run(const hexp_program *program, hexp_frame *frame, const hexp_chunk *chunk,
                      hexp_program_io io, int first, int end);

#endif
