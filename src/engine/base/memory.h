/* Every allocation is an object: aligned to a cache line, reference counted, and the owner of
 * whatever is allocated in it. So one release frees a half-built structure, and no error path
 * needs a ladder of clean-ups. All calls that return NULL have set the error message. */
#ifndef HEXP_ENGINE_MEMORY_H
#define HEXP_ENGINE_MEMORY_H

#include "engine/base/status.h"

/* Makes an object of `count` items of `size` bytes, all zero. It lives as long as its owner; if
 * that is NULL, the caller releases it. The next three take their owner in the same way. */
void *hexp_new(void *owner, size_t count, size_t size);
void *hexp_new_uninitialised(void *owner, size_t count, size_t size);
char *hexp_copy_text(void *owner, const char *text);
void *hexp_copy(void *owner, const void *items, size_t count, size_t size);

/* Makes the owner hold a reference to `shared`, which may be NULL. */
hexp_status hexp_keep(void *owner, const void *shared);
/* Has `finalize` called on the object, before what it owns is freed. */
void hexp_on_release(void *object, void (*finalize)(void *));

/* These take and drop a reference. Both let NULL pass. */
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

/* Returns from the function if an allocation has given NULL. */
#define HEXP_ALLOCATED(condition)                                                                  \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return HEXP_NO_MEMORY;                                                                 \
    } while (0)

/* Fails if a job would not fit. It is going to fill `used` bytes, and to map `reserved` more that
 * it hardly touches; those count only against a limit on the process's addresses. */
hexp_status hexp_memory_require(double used, double reserved, const char *purpose);
/* The bytes of all live objects. */
size_t hexp_memory_in_use(void);
/* For tests: lets `count` allocations succeed and the next one fail, or none if it is negative.
 * Gives what was left of the previous count. */
long hexp_memory_fail_after(long count);

#endif
