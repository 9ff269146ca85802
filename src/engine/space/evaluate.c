#include "engine/space/evaluate.h"

#include "engine/base/integers.h"
#include "engine/base/limits.h"
#include "engine/base/machine.h"
#include "engine/base/memory.h"
#include "engine/base/parallel.h"
#include "engine/space/program.h"

#include <string.h>

/* What one thread has for its run of chunks. */
typedef struct share {
    hexp_frame *frame;
    bool finite; /* all that it wrote is, if that was checked */
} share;

typedef struct evaluation {
    const hexp_kernels *kernels;
    const hexp_program *program;
    hexp_chunks chunks;
    const hexp_targets *targets;
    int outputs; /* the number of fields, and of targets */
    bool check_finite;
    size_t share_count;
    share *shares;
} evaluation;

static void run_share(const void *context, size_t index) {
    const evaluation *job = context;
    const hexp_targets *targets = job->targets;
    const size_t first = hexp_share_start(job->chunks.count, index, job->share_count);
    const size_t end = hexp_share_start(job->chunks.count, index + 1, job->share_count);
    bool finite = true;
    for (size_t at = first; at < end; at++) {
        const hexp_chunk chunk = hexp_chunk_at(&job->chunks, at);
        size_t offset = 0;
        for (int a = 0; a < HEXP_MAX_AXES; a++)
            offset += (chunk.node[a] - targets->box.first[a]) * targets->stride[a];
        double *outputs[HEXP_MAX_COMPONENTS];
        for (int m = 0; m < job->outputs; m++)
            outputs[m] = targets->arrays[m] + offset;
        hexp_program_run(job->program, job->shares[index].frame, &chunk,
                         (hexp_program_io){.outputs = outputs}, 0, job->outputs);
        for (int m = 0; job->check_finite && m < job->outputs; m++)
            finite &= job->kernels->all_finite(outputs[m], chunk.length);
    }
    job->shares[index].finite = finite;
}

/* The chunks run along `axis`. There the targets must have the stride 1, and so must every field in
 * the formulas that varies along it. */
static hexp_status evaluate(const hexp_field *const *fields, int count, const hexp_targets *targets,
                            int axis, bool *finite) {
    const size_t *extent = targets->box.count;
    const int threads = hexp_threads_for(extent[0] * extent[1] * extent[2]);
    evaluation job = {.chunks = hexp_chunks_of(&targets->box, axis),
                      .targets = targets,
                      .outputs = count,
                      .check_finite = finite != NULL,
                      .share_count = (size_t)threads};
    HEXP_TRY(hexp_machine_choose_kernels(&job.kernels));
    HEXP_SCOPED hexp_program *program = NULL;
    HEXP_TRY(hexp_program_new(
        &(hexp_program_config){.outputs = fields, .output_count = count, .chunks = &job.chunks},
        &program));
    job.program = program;
    HEXP_ALLOCATED(job.shares = hexp_new(program, job.share_count, sizeof *job.shares));
    for (int m = 0; m < threads; m++)
        HEXP_ALLOCATED(job.shares[m].frame = hexp_frame_new(program, program));
    hexp_parallel_unflushed(threads, job.share_count, run_share, &job);
    if (finite) {
        *finite = true;
        for (int m = 0; m < threads; m++)
            *finite &= job.shares[m].finite;
    }
    return HEXP_OK;
}

hexp_status hexp_field_store(const hexp_field *field) {
    if (hexp_field_is_traced(field))
        field->trace->broken = true;
    hexp_fields_lock();
    const bool stored = field->values != NULL;
    HEXP_SCOPED const hexp_window *window = hexp_retain(field->window);
    hexp_fields_unlock();
    if (stored)
        return HEXP_OK;
    HEXP_SCOPED double *values = hexp_field_room(field);
    HEXP_ALLOCATED(values);
    if (window) {
        window->complete(window, values);
    } else {
        hexp_targets whole = {.arrays = &values};
        memcpy(whole.box.count, field->count, sizeof field->count);
        memcpy(whole.stride, field->stride, sizeof field->stride);
        HEXP_TRY(evaluate(&field, 1, &whole, hexp_first_axis(field->varies), NULL));
    }
    hexp_fields_lock();
    hexp_field_adopt(field, hexp_retain(values));
    hexp_fields_unlock();
    return HEXP_OK;
}

hexp_status hexp_field_store_if_reused(const hexp_field *field) {
    hexp_fields_lock();
    const bool reused = field->formula.evaluated;
    hexp_fields_unlock();
    return reused && !hexp_field_is_traced(field) ? hexp_field_store(field) : HEXP_OK;
}

hexp_status hexp_field_require_untraced(const hexp_field *field, const char *what) {
    HEXP_REQUIRE(!hexp_field_is_traced(field),
                 "the reaction of %s reads other nodes at t = %g, through %s. An implicit reaction "
                 "must work node by node: make this term explicit, or a 'quasilinear' part",
                 field->trace->part, field->trace->t, what);
    return HEXP_OK;
}

hexp_status hexp_fields_write(const hexp_field *const *fields, int count,
                              const hexp_targets *targets, bool *finite) {
    for (int m = 0; m < count; m++) {
        const hexp_field *field = fields[m];
        if (hexp_field_is_traced(field))
            field->trace->broken = true;
        /* A formula that is constant along an axis would be worked out again for each row. */
        const bool repeats = field->size < field->grid->nodes;
        HEXP_TRY(repeats ? hexp_field_store(field) : hexp_field_store_if_reused(field));
    }
    return evaluate(fields, count, targets, 0, finite);
}

hexp_status hexp_field_values(const hexp_field *field, double *values, size_t count) {
    const size_t *extent = field->grid->count;
    HEXP_REQUIRE(values && count == field->grid->nodes,
                 "the grid has %zu nodes, but there is room for %zu values", field->grid->nodes,
                 count);
    hexp_targets whole = {.box.count = {extent[0], extent[1], extent[2]},
                          .stride = {1, extent[0], extent[0] * extent[1]}};
    whole.arrays = &values;
    return hexp_fields_write(&field, 1, &whole, NULL);
}

hexp_status hexp_field_get(const hexp_field *field, const size_t *index, double *value) {
    const hexp_grid *grid = field->grid;
    size_t node[HEXP_MAX_AXES] = {0};
    for (int a = 0; a < grid->dimensions; a++) {
        HEXP_REQUIRE(index[a] < grid->count[a], "the index along '%s' must be below %zu, got %zu",
                     grid->axis[a]->name, grid->count[a], index[a]);
        node[a] = index[a];
    }
    HEXP_TRY(hexp_field_require_untraced(field, "the value at a given node"));
    HEXP_TRY(hexp_field_store(field));
    *value = hexp_field_value(field, node);
    return HEXP_OK;
}
