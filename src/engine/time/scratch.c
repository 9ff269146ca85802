#include "engine/time/scratch.h"

#include "engine/base/memory.h"
#include "engine/base/parallel.h"

static void finalize(void *object) {
    const hexp_scratch *scratch = object;
    hexp_release(scratch->spaces);
    hexp_release(scratch->pool);
}

hexp_status hexp_scratch_new(void *owner, const hexp_domain *domain, int idle_arrays,
                             hexp_scratch **scratch) {
    hexp_scratch *made = hexp_new(owner, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->domain = domain;
    hexp_on_release(made, finalize);
    HEXP_TRY(hexp_pool_new(&domain->layout, idle_arrays, &made->pool));
    *scratch = made;
    return HEXP_OK;
}

static hexp_status fill_space(void *owner, const hexp_layout *layout, int products,
                              hexp_thread_space *space) {
    space->slabs = hexp_slabs_new(owner, products);
    space->transposed = hexp_new(owner, layout->block_size, sizeof(double));
    space->first_block = hexp_new(owner, layout->block_size, sizeof(double));
    HEXP_ALLOCATED(space->slabs && space->transposed && space->first_block);
    for (int turn = 0; turn < 2 && layout->blocks > 1; turn++)
        HEXP_ALLOCATED(space->later_blocks[turn] =
                           hexp_new(owner, layout->block_size, sizeof(double)));
    return HEXP_OK;
}

hexp_status hexp_scratch_reserve(hexp_scratch *scratch, int products) {
    const hexp_layout *layout = &scratch->domain->layout;
    int threads = hexp_threads_for(layout->size);
    if ((size_t)threads > layout->blocks)
        threads = (int)layout->blocks;
    if (products < scratch->products)
        products = scratch->products;
    if (threads > scratch->capacity || products > scratch->products) {
        HEXP_SCOPED hexp_thread_space *spaces = hexp_new(NULL, (size_t)threads, sizeof *spaces);
        HEXP_ALLOCATED(spaces);
        for (int thread = 0; thread < threads; thread++)
            HEXP_TRY(fill_space(spaces, layout, products, &spaces[thread]));
        hexp_release(scratch->spaces);
        scratch->spaces = hexp_retain(spaces);
        scratch->capacity = threads;
        scratch->products = products;
    }
    scratch->threads = threads;
    return HEXP_OK;
}
