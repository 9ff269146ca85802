/* Passing one field for each component between Lua's stack and the engine. */
#ifndef HEXP_LUA_COMPONENTS_H
#define HEXP_LUA_COMPONENTS_H

#include "engine/base/limits.h"
#include "hexp/field.h"
#include "lua/binding.h"

/* Takes the arguments from `first` on as fields, which are safe until the C function returns. */
static inline void hexp_lua_hold_fields(lua_State *L, int first, int count,
                                        const hexp_field **fields) {
    for (int i = 0; i < count; i++)
        fields[i] = hexp_lua_hold(L, first + i, HEXP_LUA_FIELD);
}

typedef struct hexp_lua_results {
    int count;
    hexp_field *fields[HEXP_MAX_COMPONENTS]; /* for the engine to set */
    hexp_field **boxes[HEXP_MAX_COMPONENTS]; /* their places in the userdata */
} hexp_lua_results;

/* Pushes the userdata beforehand, so that no Lua error can leak a field. */
static inline void hexp_lua_expect_results(lua_State *L, int count, hexp_lua_results *results) {
    results->count = count;
    for (int i = 0; i < count; i++)
        results->boxes[i] = hexp_lua_new(L, HEXP_LUA_FIELD);
}

/* Puts the fields into their userdata, once the engine has succeeded, and gives their number. */
static inline int hexp_lua_return_results(const hexp_lua_results *results) {
    for (int i = 0; i < results->count; i++)
        *results->boxes[i] = results->fields[i];
    return results->count;
}

#endif
