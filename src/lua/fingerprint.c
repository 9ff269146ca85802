/* A hash of all the state that a value can reach. A sweep's worker goes on to a further point only
 * if the last one left this unchanged: that isolates the points without a fork for each. */
#include "engine/run/stepper.h"
#include "lua/binding.h"

#include <stdint.h>
#include <string.h>

/* The stack indices of two tables: all that has been reached, by its address; and a list of those
 * that have not been looked into yet. */
enum { SEEN = 2, PENDING = 3 };

typedef struct walk {
    lua_State *L;
    uint64_t hash;
    lua_Integer pending; /* the length of that list */
    bool opaque;         /* a coroutine was reached, whose stack cannot be hashed */
} walk;

static void mix(walk *state, uint64_t bits) {
    state->hash = (state->hash ^ bits) * 0x9e3779b97f4a7c15;
    state->hash ^= state->hash >> 29;
}

static void mix_text(walk *state, const char *text, size_t length) {
    mix(state, length);
    for (size_t done = 0; done < length; done += sizeof(uint64_t)) {
        uint64_t bits = 0;
        memcpy(&bits, text + done, length - done < sizeof bits ? length - done : sizeof bits);
        mix(state, bits);
    }
}

/* Hashes and pops the value on top. What lies inside it waits in a list, so depth costs
 * no stack. */
static void note(walk *state) {
    lua_State *L = state->L;
    const int type = lua_type(L, -1);
    mix(state, (uint64_t)type);
    if (type == LUA_TSTRING) {
        mix_text(state, lua_tostring(L, -1), lua_rawlen(L, -1));
    } else if (lua_isinteger(L, -1)) {
        mix(state, (uint64_t)lua_tointeger(L, -1));
    } else if (type == LUA_TNUMBER) {
        const double number = lua_tonumber(L, -1);
        mix_text(state, (const char *)&number, sizeof number);
    } else if (type == LUA_TBOOLEAN) {
        mix(state, (uint64_t)lua_toboolean(L, -1));
    } else if (type != LUA_TNIL) {
        const void *address = lua_topointer(L, -1);
        mix(state, (uintptr_t)address);
        if (lua_rawgetp(L, SEEN, address) == LUA_TNIL) {
            lua_pushvalue(L, -2);
            lua_rawsetp(L, SEEN, address);
            lua_pushvalue(L, -2);
            lua_rawseti(L, PENDING, ++state->pending);
        }
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
}

/* Notes all that the value on top refers to, and pops it. */
static void open_up(walk *state) {
    lua_State *L = state->L;
    const int object = lua_gettop(L), type = lua_type(L, object);
    if (lua_getmetatable(L, object))
        note(state);
    if (type == LUA_TTABLE) {
        lua_pushnil(L);
        while (lua_next(L, object)) {
            note(state);          /* the value */
            lua_pushvalue(L, -1); /* lua_next needs the key again */
            note(state);
        }
    } else if (type == LUA_TFUNCTION) {
        for (int index = 1; lua_getupvalue(L, object, index); index++)
            note(state);
    } else if (type == LUA_TUSERDATA) {
        const hexp_stepper *stepper = hexp_lua_test(L, object, HEXP_LUA_STEPPER);
        mix(state, stepper ? hexp_stepper_get_stats(stepper).steps : 0);
        mix_text(state, lua_touserdata(L, object), lua_rawlen(L, object)); /* as of an iterator */
        lua_getiuservalue(L, object, 1);
        note(state);
    }
    state->opaque = state->opaque || type == LUA_TTHREAD;
    lua_settop(L, object - 1);
}

/* fingerprint(value): the hash, or nil if a coroutine hides some of the state; and a table that
 * holds all that was reached, so that no address in the hash can be used again. */
static int fingerprint(lua_State *L) {
    lua_settop(L, 1);
    lua_createtable(L, 0, 512);
    lua_createtable(L, 128, 0);
    walk state = {.L = L};
    lua_pushvalue(L, 1);
    note(&state);
    while (state.pending > 0) {
        lua_rawgeti(L, PENDING, state.pending--);
        open_up(&state);
    }
    if (state.opaque)
        lua_pushnil(L);
    else
        lua_pushinteger(L, (lua_Integer)state.hash);
    lua_pushvalue(L, SEEN);
    return 2;
}

const luaL_Reg hexp_lua_fingerprint_functions[] = {{"fingerprint", fingerprint}, {NULL, NULL}};
