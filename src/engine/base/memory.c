#include "engine/base/memory.h"

#include "engine/base/machine.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    CHECK_EVERY = 64 << 20 /* bytes of growth between looks at the memory at hand */
};

/* It lies just before its object. */
typedef struct header {
    void *allocation; /* as malloc gave it */
    size_t bytes;     /* of that allocation */
    atomic_size_t references;
    struct header *owned;     /* the latest of the objects that this one owns */
    struct header *sibling;   /* the next earlier one with the same owner */
    void (*finalize)(void *); /* or NULL */
} header;

static atomic_size_t bytes_in_use;
static atomic_size_t next_check = CHECK_EVERY; /* the bytes in use at which a look is due */
static atomic_long failure_countdown = -1;     /* see hexp_memory_fail_after */

static size_t bytes_to_multiple(const void *address, size_t alignment) {
    return -(uintptr_t)address % alignment;
}

static header *header_of(const void *object) {
    return (header *)object - 1;
}

static hexp_status require(double bytes, double available, const char *purpose) {
    if (bytes > available)
        return HEXP_FAIL(HEXP_NO_MEMORY,
                         "not enough memory: %s needs %.0f MB, and %.0f MB are free", purpose,
                         bytes / 1e6, available / 1e6);
    return HEXP_OK;
}

hexp_status hexp_memory_require(double used, double reserved, const char *purpose) {
    HEXP_TRY(require(used + reserved, hexp_machine_free_addresses(), purpose));
    return used < CHECK_EVERY ? HEXP_OK : require(used, hexp_machine_free_memory(), purpose);
}

/* Linux grants more than it has and kills the process later, so malloc's answer is not enough. */
static bool is_at_hand(size_t bytes) {
    if (atomic_load(&failure_countdown) >= 0 && atomic_fetch_sub(&failure_countdown, 1) == 0)
        return false;
    const size_t needed = atomic_load(&bytes_in_use) + bytes, due = atomic_load(&next_check);
    if (needed < due) {
        if (due - needed > 2 * (size_t)CHECK_EVERY) /* much has been freed since */
            atomic_store(&next_check, needed + CHECK_EVERY);
        return true;
    }
    atomic_store(&next_check, needed - bytes + CHECK_EVERY);
    return (double)bytes + CHECK_EVERY <= hexp_machine_free_memory();
}

/* With small pages, a sweep across the rows would touch a new one with every row. */
static void ask_for_huge_pages(char *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t skipped = bytes_to_multiple(start, HUGE_PAGE);
    if (bytes >= skipped + HUGE_PAGE)
        (void)madvise(start + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)start;
    (void)bytes;
#endif
}

void *hexp_new_uninitialised(void *owner, size_t count, size_t size) {
    const size_t overhead = sizeof(header) + CACHE_LINE;
    const bool fits = size == 0 || count <= (SIZE_MAX / 2 - overhead) / size;
    const size_t bytes = fits ? count * size + overhead : 0;
    char *allocation = fits && is_at_hand(bytes) ? malloc(bytes) : NULL;
    if (!allocation) {
        hexp_set_error("not enough memory: cannot get %.3g MB more",
                       (double)count * (double)size / 1e6);
        return NULL;
    }
    ask_for_huge_pages(allocation, bytes);
    atomic_fetch_add(&bytes_in_use, bytes);
    char *object = allocation + sizeof(header);
    object += bytes_to_multiple(object, CACHE_LINE);
    header *head = header_of(object);
    *head = (header){.allocation = allocation, .bytes = bytes, .references = 1};
    if (owner) {
        head->sibling = header_of(owner)->owned;
        header_of(owner)->owned = head;
    }
    return object;
}

void *hexp_new(void *owner, size_t count, size_t size) {
    void *object = hexp_new_uninitialised(owner, count, size);
    return object ? memset(object, 0, count * size) : NULL;
}

void *hexp_copy(void *owner, const void *items, size_t count, size_t size) {
    void *copy = hexp_new_uninitialised(owner, count, size);
    return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

char *hexp_copy_text(void *owner, const char *text) {
    return hexp_copy(owner, text, strlen(text) + 1, 1);
}

static void release_link(void *link) {
    hexp_release_variable(link);
}

/* An object has one owner at most, so what is owned is a link that holds a reference. */
hexp_status hexp_keep(void *owner, const void *shared) {
    if (!shared)
        return HEXP_OK;
    const void **link = hexp_new_uninitialised(owner, 1, sizeof *link);
    HEXP_ALLOCATED(link);
    *link = hexp_retain(shared);
    hexp_on_release(link, release_link);
    return HEXP_OK;
}

void hexp_on_release(void *object, void (*finalize)(void *)) {
    header_of(object)->finalize = finalize;
}

void *hexp_retain(const void *object) {
    if (object)
        atomic_fetch_add(&header_of(object)->references, 1);
    return (void *)object;
}

void hexp_release(const void *object) {
    if (!object)
        return;
    header *head = header_of(object);
    /* A sole holder can race with no other, and so is spared the costly atomic subtraction. */
    if (hexp_is_shared(object) && atomic_fetch_sub(&head->references, 1) > 1)
        return;
    if (head->finalize)
        head->finalize(head + 1);
    for (header *child = head->owned, *next = NULL; child; child = next) {
        next = child->sibling;
        hexp_release(child + 1);
    }
    atomic_fetch_sub(&bytes_in_use, head->bytes);
    free(head->allocation);
}

bool hexp_is_shared(const void *object) {
    return atomic_load(&header_of(object)->references) > 1;
}

void hexp_release_variable(const void *variable) {
    const void *object = NULL;
    memcpy(&object, variable, sizeof object);
    hexp_release(object);
}

size_t hexp_memory_in_use(void) {
    return atomic_load(&bytes_in_use);
}

long hexp_memory_fail_after(long count) {
    return atomic_exchange(&failure_countdown, count);
}
