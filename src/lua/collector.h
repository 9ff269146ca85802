/* Running Lua's collector for the sake of the engine's memory, which it cannot see. */
#ifndef HEXP_LUA_COLLECTOR_H
#define HEXP_LUA_COLLECTOR_H

#include <lua.h>

/* Runs a full collection if the memory in use has grown enough since the last. */
void hexp_lua_collect_if_due(lua_State *L);
/* Frees what a callback has just dropped, so that its memory, and any level that it was shown, can
 * be used again while in the cache. In Lua's generational mode this takes a microsecond; in the
 * other it is a small step in vain. */
void hexp_lua_collect_young(lua_State *L);

#endif
