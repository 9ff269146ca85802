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
    HEXP_LUA_STATE,  /* the components of a system; it holds no object, only notes */
    HEXP_LUA_BUFFER, /* any object that a binding needs until it returns */
    HEXP_LUA_TYPES   /* their number */
} hexp_lua_type;

/* Pushes an empty userdata, and returns the place for its object. The userdata exists before the
 * object does, so that no Lua error can leak it. */
void *hexp_lua_new(lua_State *L, hexp_lua_type type);
/* Pushes a userdata with a new reference to an object that something else holds meanwhile. */
void hexp_lua_share(lua_State *L, hexp_lua_type type, const void *object);
/* Gives the object in a userdata of this type, or NULL. A finaliser may free it as soon as Lua
 * allocates or runs. */
void *hexp_lua_test(lua_State *L, int index, hexp_lua_type type);
/* Does the same, but raises an error if there is none. A field may be a promise
 * (engine/time/recording.h), which has no values. */
void *hexp_lua_peek_promise(lua_State *L, int index, hexp_lua_type type);
/* Does the same, but in place of a promise it computes and gives the field that was promised. */
void *hexp_lua_peek(lua_State *L, int index, hexp_lua_type type);
/* Does the same, and pushes a second reference, so the object is safe until the C
 * function returns. */
void *hexp_lua_hold(lua_State *L, int index, hexp_lua_type type);
/* Pushes a userdata that owns zeroed engine memory, and gives that memory. */
void *hexp_lua_buffer(lua_State *L, size_t count, size_t size);
/* Does the same with a copy of a Lua array of numbers. For nil it pushes nothing, and
 * gives NULL. */
double *hexp_lua_numbers(lua_State *L, int index, size_t *count);
/* Gives an integer argument, and raises an error unless both it and the one below it fit an int. */
int hexp_lua_int(lua_State *L, int index);

/* Raises the engine's error, if there is one, at the line of the user's script. */
void hexp_lua_check(lua_State *L, hexp_status status);
/* Raises the message at the line of the user's script, and so never returns. */
int hexp_lua_raise(lua_State *L, const char *message);

/* The functions that each file adds to hexp.core. */
extern const luaL_Reg hexp_lua_binding_functions[], hexp_lua_error_functions[],
    hexp_lua_grid_functions[], hexp_lua_field_functions[], hexp_lua_arithmetic_functions[],
    hexp_lua_operator_functions[], hexp_lua_problem_config_functions[],
    hexp_lua_problem_functions[], hexp_lua_scheme_functions[], hexp_lua_analysis_functions[],
    hexp_lua_stepper_functions[], hexp_lua_norm_functions[], hexp_lua_machine_functions[],
    hexp_lua_process_functions[], hexp_lua_file_functions[], hexp_lua_text_functions[],
    hexp_lua_fingerprint_functions[];

/* Makes the metatable of each type, unless this Lua state has it already. */
void hexp_lua_open_types(lua_State *L);
HEXP_API int luaopen_hexp_core(lua_State *L);

#endif
