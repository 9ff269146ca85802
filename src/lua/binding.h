/* What all bindings share. They make up hexp.core, a private module with positional arguments:
 * the Lua half checks the users' keys, and gives the userdata their methods. */
#ifndef HEXP_LUA_BINDING_H
#define HEXP_LUA_BINDING_H

#include "engine/base/memory.h"

#include <lauxlib.h>
#include <lua.h>

typedef enum hexp_lua_type {
    HEXP_LUA_AXIS,
    HEXP_LUA_GRID,
    HEXP_LUA_FIELD,
    HEXP_LUA_OPERATOR,
    HEXP_LUA_PROBLEM,
    HEXP_LUA_MATRIX,
    HEXP_LUA_SCHEME,
    HEXP_LUA_STEPPER,
    HEXP_LUA_NORM,
    HEXP_LUA_STATE,
    HEXP_LUA_BUFFER,
    HEXP_LUA_TYPES
} hexp_lua_type;

/* Pushes an empty userdata, and returns the place for its object. The userdata exists before the
 * object does, so that no Lua error can leak it. */
void *hexp_lua_new(lua_State *L, hexp_lua_type type);
/* Pushes a userdata with a new reference to an object that something else holds meanwhile. */
void hexp_lua_share(lua_State *L, hexp_lua_type type, const void *object);
/* The object in a userdata, or NULL. A finaliser may free it as soon as Lua allocates or runs. */
void *hexp_lua_test(lua_State *L, int index, hexp_lua_type type);
/* The same, but an error if there is none. */
void *hexp_lua_peek_promise(lua_State *L, int index, hexp_lua_type type);
/* The same, but in place of a promise (engine/time/recording.h), the field that was promised. */
void *hexp_lua_peek(lua_State *L, int index, hexp_lua_type type);
/* The same, but safe until the C function returns: a second reference is pushed. */
void *hexp_lua_hold(lua_State *L, int index, hexp_lua_type type);
/* Pushes a userdata that owns zeroed engine memory. */
void *hexp_lua_buffer(lua_State *L, size_t count, size_t size);
/* The same, filled from a Lua array of numbers; NULL for nil. */
double *hexp_lua_numbers(lua_State *L, int index, size_t *count);
int hexp_lua_int(lua_State *L, int index);

/* Frees what a callback has just dropped, so that its memory, and any level that it was shown, can
 * be used again while in the cache. In Lua's generational mode this takes a microsecond; in the
 * other it is a small step in vain. */
void hexp_lua_collect_young(lua_State *L);

/* Raises the engine's error, if there is one, at the line of the user's script. */
void hexp_lua_check(lua_State *L, hexp_status status);
int hexp_lua_raise(lua_State *L, const char *message);

extern const luaL_Reg hexp_lua_binding_functions[], hexp_lua_error_functions[],
    hexp_lua_grid_functions[], hexp_lua_field_functions[], hexp_lua_operator_functions[],
    hexp_lua_problem_config_functions[], hexp_lua_problem_functions[], hexp_lua_scheme_functions[],
    hexp_lua_stepper_functions[], hexp_lua_norm_functions[], hexp_lua_machine_functions[],
    hexp_lua_process_functions[], hexp_lua_file_functions[], hexp_lua_text_functions[],
    hexp_lua_fingerprint_functions[];

void hexp_lua_open_types(lua_State *L);
HEXP_API int luaopen_hexp_core(lua_State *L);

#endif
