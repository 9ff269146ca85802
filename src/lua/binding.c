/* Userdata that hold a reference to an object of the engine. */
#include "lua/binding.h"

#include "engine/time/recording.h"
#include "lua/callback.h"
#include "lua/collector.h"

#include <limits.h>

static const char *const NAMES[] = {"axis",   "grid",    "field", "operator", "problem", "matrix",
                                    "scheme", "stepper", "norm",  "state",    "buffer",  NULL};

/* Their addresses are the registry's keys to the metatables. */
static const char METATABLES[HEXP_LUA_TYPES] = {0};

static void **test_box(lua_State *L, int index, hexp_lua_type type) {
    if (lua_type(L, index) != LUA_TUSERDATA || !lua_getmetatable(L, index))
        return NULL;
    lua_rawgetp(L, LUA_REGISTRYINDEX, &METATABLES[type]);
    const bool matches = lua_rawequal(L, -1, -2);
    lua_pop(L, 2);
    return matches ? lua_touserdata(L, index) : NULL;
}

static int finalize(lua_State *L) {
    void **box = test_box(L, 1, (hexp_lua_type)lua_tointeger(L, lua_upvalueindex(1)));
    if (box) {
        hexp_release(*box);
        *box = NULL;
    }
    return 0;
}

static void **push_box(lua_State *L, hexp_lua_type type) {
    luaL_checkstack(L, 3, NULL);
    void **box = lua_newuserdatauv(L, sizeof *box, 1);
    *box = NULL;
    lua_rawgetp(L, LUA_REGISTRYINDEX, &METATABLES[type]);
    lua_setmetatable(L, -2);
    return box;
}

void *hexp_lua_new(lua_State *L, hexp_lua_type type) {
    hexp_lua_collect_if_due(L);
    return push_box(L, type);
}

void hexp_lua_share(lua_State *L, hexp_lua_type type, const void *object) {
    void **box = hexp_lua_new(L, type);
    *box = hexp_retain(object);
}

void *hexp_lua_test(lua_State *L, int index, hexp_lua_type type) {
    void **box = test_box(L, index, type);
    return box ? *box : NULL;
}

void *hexp_lua_peek_promise(lua_State *L, int index, hexp_lua_type type) {
    void **box = test_box(L, index, type);
    if (box && *box)
        return *box;
    hexp_lua_raise(L, box ? lua_pushfstring(L, "this %s has been collected", NAMES[type])
                          : lua_pushfstring(L, "expected a hexp %s, got %s", NAMES[type],
                                            luaL_typename(L, index)));
    __builtin_unreachable();
}

void *hexp_lua_peek(lua_State *L, int index, hexp_lua_type type) {
    void *object = hexp_lua_peek_promise(L, index, type);
    if (type != HEXP_LUA_FIELD || !((const hexp_field *)object)->promise)
        return object;
    const hexp_field *kept = NULL;
    HEXP_LUA_CALL(L, hexp_promise_keep(object, &kept));
    return (void *)kept;
}

void *hexp_lua_hold(lua_State *L, int index, hexp_lua_type type) {
    index = lua_absindex(L, index);
    void **box = push_box(L, HEXP_LUA_BUFFER);
    *box = hexp_retain(hexp_lua_peek(L, index, type));
    return *box;
}

void *hexp_lua_buffer(lua_State *L, size_t count, size_t size) {
    void **box = hexp_lua_new(L, HEXP_LUA_BUFFER);
    *box = hexp_new(NULL, count, size);
    hexp_lua_check(L, *box ? HEXP_OK : HEXP_NO_MEMORY);
    return *box;
}

double *hexp_lua_numbers(lua_State *L, int index, size_t *count) {
    *count = 0;
    if (lua_isnoneornil(L, index))
        return NULL;
    index = lua_absindex(L, index);
    luaL_checktype(L, index, LUA_TTABLE);
    *count = lua_rawlen(L, index);
    double *numbers = hexp_lua_buffer(L, *count, sizeof *numbers);
    for (size_t i = 0; i < *count; i++) {
        lua_rawgeti(L, index, (lua_Integer)i + 1);
        numbers[i] = luaL_checknumber(L, -1);
        lua_pop(L, 1);
    }
    return numbers;
}

int hexp_lua_int(lua_State *L, int index) {
    const lua_Integer value = luaL_checkinteger(L, index);
    luaL_argcheck(L, value > INT_MIN && value <= INT_MAX, index, "out of range");
    return (int)value;
}

/* metatable(kind) */
static int metatable(lua_State *L) {
    lua_rawgetp(L, LUA_REGISTRYINDEX, &METATABLES[luaL_checkoption(L, 1, NULL, NAMES)]);
    return 1;
}

/* kind(value): the name of its hexp type, or nil */
static int kind(lua_State *L) {
    for (int type = 0; type < HEXP_LUA_TYPES; type++) {
        if (test_box(L, 1, (hexp_lua_type)type)) {
            lua_pushstring(L, NAMES[type]);
            return 1;
        }
    }
    lua_pushnil(L);
    return 1;
}

/* notes(userdata [, table]): what the Lua half keeps with an object */
static int notes(lua_State *L) {
    luaL_checktype(L, 1, LUA_TUSERDATA);
    if (lua_gettop(L) == 1) {
        lua_getiuservalue(L, 1, 1);
        return 1;
    }
    lua_settop(L, 2);
    lua_setiuservalue(L, 1, 1);
    return 1;
}

void hexp_lua_open_types(lua_State *L) {
    for (int type = 0; type < HEXP_LUA_TYPES; type++) {
        if (lua_rawgetp(L, LUA_REGISTRYINDEX, &METATABLES[type]) == LUA_TNIL) {
            lua_newtable(L);
            lua_pushinteger(L, type);
            lua_pushcclosure(L, finalize, 1);
            lua_setfield(L, -2, "__gc");
            lua_pushfstring(L, "hexp.%s", NAMES[type]);
            lua_pushvalue(L, -1);
            lua_setfield(L, -3, "__name");
            lua_setfield(L, -2, "__metatable");
            lua_rawsetp(L, LUA_REGISTRYINDEX, &METATABLES[type]);
        }
        lua_pop(L, 1);
    }
}

const luaL_Reg hexp_lua_binding_functions[] = {
    {"metatable", metatable}, {"kind", kind}, {"notes", notes}, {NULL, NULL}};
