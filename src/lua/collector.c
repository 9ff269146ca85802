#include "lua/collector.h"

#include "engine/base/machine.h"
#include "engine/base/memory.h"

static size_t lua_heap(lua_State *L) {
    return (size_t)lua_gc(L, LUA_GCCOUNT) * 1024;
}

/* So many bytes of garbage are never worth a full collection. */
enum { LEAST_ALLOWANCE = 8 << 20 };

/* Lua's collector sees only a few bytes of each userdata, so the engine's memory has to pace it: a
 * full collection is due when the memory in use has risen from its lowest by an allowance. Lua's
 * own heap counts as well, because the young collections below keep Lua from starting a
 * full one. */
void hexp_lua_collect_if_due(lua_State *L) {
    static _Thread_local size_t lowest, allowance;
    if (lua_gc(L, LUA_GCISRUNNING) != 1)
        return;
    const size_t in_use = hexp_memory_in_use() + lua_heap(L);
    if (in_use < lowest)
        lowest = in_use;
    if (in_use - lowest <= allowance)
        return;
    lua_gc(L, LUA_GCCOLLECT);
    lowest = hexp_memory_in_use() + lua_heap(L);
    allowance = hexp_memory_in_use() / 4 + 4 * lua_heap(L) + LEAST_ALLOWANCE;
}

/* A young collection goes through every table that has been written to, so a callback that adds to
 * a long list makes it slow. One slow collection says little, since the first after a pause has
 * more to clear. After several in a row, a pause keeps them to about a tenth of the time. */
static const double SLOW_SECONDS = 20e-6;
enum { SLOW_BEFORE_PAUSE = 3, PAUSE_IN_COLLECTIONS = 10 * SLOW_BEFORE_PAUSE };

void hexp_lua_collect_young(lua_State *L) {
    static _Thread_local double pause_until;
    static _Thread_local int slow_in_a_row;
    const double began = hexp_machine_seconds();
    if (began < pause_until || lua_gc(L, LUA_GCISRUNNING) != 1)
        return;
    lua_gc(L, LUA_GCSTEP, 0);
    const double seconds = hexp_machine_seconds() - began;
    slow_in_a_row = seconds > SLOW_SECONDS ? slow_in_a_row + 1 : 0;
    if (slow_in_a_row == SLOW_BEFORE_PAUSE) {
        pause_until = began + PAUSE_IN_COLLECTIONS * seconds;
        slow_in_a_row = 0;
    }
}
