#include "engine/system/array.h"

#include "engine/base/memory.h"

#include <stdatomic.h>
#include <string.h>

struct hexp_pool {
    size_t size;                    /* the values of an array, without its margins */
    int count, capacity;            /* of idle arrays */
    void *idle[HEXP_POOL_CAPACITY]; /* a stack, since the latest used is likeliest to be cached */
    atomic_flag busy;               /* a lock: any thread may release a field that holds an array */
};

static void enter(hexp_pool *pool) {
    while (atomic_flag_test_and_set(&pool->busy))
        continue;
}

static void *pop(hexp_pool *pool) {
    enter(pool);
    void *memory = pool->count > 0 ? pool->idle[--pool->count] : NULL;
    atomic_flag_clear(&pool->busy);
    return memory;
}

static bool push(hexp_pool *pool, void *memory) {
    enter(pool);
    const bool has_room = pool->count < pool->capacity;
    if (has_room)
        pool->idle[pool->count++] = memory;
    atomic_flag_clear(&pool->busy);
    return has_room;
}

void hexp_pool_drain(hexp_pool *pool) {
    for (void *memory = pop(pool); memory; memory = pop(pool))
        hexp_release(memory);
}

static void finalize_pool(void *pool) {
    hexp_pool_drain(pool);
}

hexp_status hexp_pool_new(const hexp_layout *layout, int capacity, hexp_pool **pool) {
    hexp_pool *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->size = layout->size;
    made->capacity = capacity;
    atomic_flag_clear(&made->busy);
    hexp_on_release(made, finalize_pool);
    *pool = made;
    return HEXP_OK;
}

static void give_back(void *object) {
    const hexp_array *array = object;
    if (!push(array->pool, array->memory))
        hexp_release(array->memory);
    hexp_release(array->pool);
}

hexp_status hexp_array_take(hexp_pool *pool, hexp_array **array) {
    HEXP_SCOPED hexp_array *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    double *memory = pop(pool);
    if (!memory)
        memory = hexp_new(NULL, pool->size + 2 * (size_t)HEXP_LANES, sizeof *memory);
    HEXP_ALLOCATED(memory);
    *made =
        (hexp_array){.values = memory + HEXP_LANES, .memory = memory, .pool = hexp_retain(pool)};
    hexp_on_release(made, give_back);
    *array = hexp_retain(made);
    return HEXP_OK;
}

hexp_status hexp_array_copy(hexp_pool *pool, const hexp_array *original, hexp_array **copy) {
    HEXP_TRY(hexp_array_take(pool, copy));
    memcpy((*copy)->values, original->values, pool->size * sizeof(double));
    return HEXP_OK;
}
