/* Errors that point at the user's script, however deep in the Lua half they arise. */
#include "lua/binding.h"

#include <string.h>

/* Its address is the registry's key to what set_library_prefix was given. */
static const char LIBRARY_PREFIX = 0;

/* Pushes "file:line: " of the innermost function that is neither C nor part of hexp. */
static void push_user_place(lua_State *L) {
    size_t length = 0;
    lua_rawgetp(L, LUA_REGISTRYINDEX, &LIBRARY_PREFIX);
    const char *prefix = lua_tolstring(L, -1, &length);
    lua_Debug frame;
    bool found = false;
    for (int level = 1; !found && lua_getstack(L, level, &frame); level++) {
        lua_getinfo(L, "Sl", &frame);
        found = frame.currentline > 0 && !(prefix && strncmp(frame.source, prefix, length) == 0);
    }
    lua_pop(L, 1);
    if (!found)
        lua_pushliteral(L, "");
    else /* short_src cuts a long path */
        lua_pushfstring(L, "%s:%d: ", frame.source[0] == '@' ? frame.source + 1 : frame.short_src,
                        frame.currentline);
}

int hexp_lua_raise(lua_State *L, const char *message) {
    luaL_checkstack(L, 4, NULL);
    lua_pushstring(L, message);
    push_user_place(L);
    lua_insert(L, -2);
    lua_concat(L, 2);
    return lua_error(L);
}

void hexp_lua_check(lua_State *L, hexp_status status) {
    if (status == HEXP_CALLBACK) /* the callback left its error on the stack */
        lua_error(L);
    else if (status != HEXP_OK)
        hexp_lua_raise(L, hexp_last_error());
}

/* user_place() */
static int user_place(lua_State *L) {
    push_user_place(L);
    return 1;
}

/* set_library_prefix(source): how the chunk names of the Lua half begin */
static int set_library_prefix(lua_State *L) {
    luaL_checkstring(L, 1);
    lua_settop(L, 1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &LIBRARY_PREFIX);
    return 0;
}

static int call_upvalue(lua_State *L) {
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_insert(L, 1);
    lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
    return lua_gettop(L);
}

/* entry(f): f as a C function. A tail call of a Lua function would erase the user's line. */
static int entry(lua_State *L) {
    luaL_checktype(L, 1, LUA_TFUNCTION);
    lua_settop(L, 1);
    lua_pushcclosure(L, call_upvalue, 1);
    return 1;
}

const luaL_Reg hexp_lua_error_functions[] = {{"user_place", user_place},
                                             {"set_library_prefix", set_library_prefix},
                                             {"entry", entry},
                                             {NULL, NULL}};
