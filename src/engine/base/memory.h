/* Every allocation is an object: aligned to a cache line, reference counted, and the owner of
 * whatever is allocated in it. So one release frees a half-built structure, and no error path
 * needs a ladder of clean-ups. All calls that return NULL have set the error message. */
#ifndef HEXP_ENGINE_MEMORY_H
#define HEXP_ENGINE_MEMORY_H

#include "engine/base/status.h"

/* Zeroed. With an owner, it lives as long as the owner; without, the caller releases it. */
void *hexp_new(void *owner, size_t count, size_t size);
void *hexp_new_uninitialised(void *owner, size_t count, size_t size);
char *hexp_copy_text(void *owner, const char *text);
void *hexp_copy(void *owner, const void *items, size_t count, size_t size);

/* Makes the owner hold a reference to `shared`, which may be NULL. */
hexp_status hexp_keep(void *owner, const void *shared);
/* Has `finalize` called on the object, before what it owns is freed. */
void hexp_on_release(void *object, void (*finalize)(void *));

void *hexp_retain(const void *object);
void hexp_release(const void *object);
/* Whether anything holds it besides the caller. */
bool hexp_is_shared(const void *object);

/* Marks a pointer variable whose reference is released when it goes out of scope. */
#define HEXP_SCOPED __attribute__((cleanup(hexp_release_variable)))
void hexp_release_variable(const void *variable);

/* An empty object, to own temporaries. */
static inline void *hexp_new_scope(void) {
    return hexp_new(NULL, 1, 1);
}

#define HEXP_ALLOCATED(condition)                                                                  \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return HEXP_NO_MEMORY;                                                                 \
    } while (0)

/* Refuses at once a job that needs more than the machine, or a cap on the process, has left.
 * `reserved` bytes are mapped as well but hardly touched, so they count against a cap alone. */
hexp_status hexp_memory_require(double used, double reserved, const char *purpose);
size_t hexp_memory_in_use(void);
/* For tests: the allocation after the next `count` fails; none if negative. Returns the old count.
 */
long hexp_memory_fail_after(long count);

#endif
