/* Making fields, and reading their values. */
#include "engine/space/evaluate.h"
#include "lua/binding.h"

#include <stdint.h>
#include <string.h>

/* The field at the index with its values in place, held until the C function returns. */
static const hexp_field *hold_stored(lua_State *L, int index) {
    const hexp_field *field = hexp_lua_hold(L, index, HEXP_LUA_FIELD);
    hexp_lua_check(L, hexp_field_store(field));
    return field;
}

/* field_constant(grid, value) */
static int field_constant(lua_State *L) {
    const double value = luaL_checknumber(L, 2);
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    hexp_lua_check(L, hexp_field_constant(hexp_lua_peek(L, 1, HEXP_LUA_GRID), value, result));
    return 1;
}

/* field_coordinate(grid, axis) */
static int field_coordinate(lua_State *L) {
    const int axis = hexp_lua_int(L, 2) - 1;
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    hexp_lua_check(L, hexp_field_coordinate(hexp_lua_peek(L, 1, HEXP_LUA_GRID), axis, result));
    return 1;
}

/* field_grid(field) */
static int field_grid(lua_State *L) {
    const hexp_field *field = hexp_lua_hold(L, 1, HEXP_LUA_FIELD);
    hexp_lua_share(L, HEXP_LUA_GRID, field->grid);
    return 1;
}

/* field_shape(field): the number of nodes along each axis */
static int field_shape(lua_State *L) {
    const hexp_grid *grid = ((const hexp_field *)hexp_lua_peek(L, 1, HEXP_LUA_FIELD))->grid;
    for (int a = 0; a < grid->dimensions; a++)
        lua_pushinteger(L, (lua_Integer)grid->count[a]);
    return grid->dimensions;
}

/* field_sample(f, t, everywhere, field...): f(value..., t) at each node; t may be nil.
 * Unless `everywhere`, f is not called again along an axis on which no argument varies.
 * If f returns no number, the results are nil and what it did return. */
static int field_sample(lua_State *L) {
    const int first = 4, count = lua_gettop(L) - first + 1;
    const bool timed = !lua_isnil(L, 2);
    if (count < 1 || count > HEXP_MAX_AXES)
        return luaL_argerror(L, first, "one to three fields expected");
    const hexp_field *fields[HEXP_MAX_AXES] = {NULL};
    for (int m = 0; m < count; m++)
        fields[m] = hold_stored(L, first + m);
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    hexp_lua_check(L, lua_toboolean(L, 3) ? hexp_field_new(fields[0]->grid, HEXP_ALL_AXES, result)
                                          : hexp_field_like(fields, count, result));
    if (hexp_field_is_traced(fields[0]))
        (*result)->trace = hexp_retain(fields[0]->trace);
    size_t node[HEXP_MAX_AXES] = {0};
    double *value = (*result)->values;
    do {
        lua_pushvalue(L, 1);
        for (int m = 0; m < count; m++)
            lua_pushnumber(L, hexp_field_value(fields[m], node));
        if (timed)
            lua_pushvalue(L, 2);
        lua_call(L, timed ? count + 1 : count, 1);
        if (lua_type(L, -1) != LUA_TNUMBER) {
            lua_pushnil(L);
            lua_insert(L, -2);
            return 2;
        }
        *value++ = lua_tonumber(L, -1);
        lua_pop(L, 1);
    } while (hexp_next_node(node, NULL, (*result)->count));
    return 1;
}

/* field_get(field, index...) */
static int field_get(lua_State *L) {
    const hexp_field *field = hexp_lua_peek(L, 1, HEXP_LUA_FIELD);
    size_t index[HEXP_MAX_AXES] = {0};
    for (int a = 0; a < field->grid->dimensions; a++)
        index[a] = (size_t)luaL_checkinteger(L, a + 2) - 1;
    double value = 0;
    hexp_lua_check(L, hexp_field_get(field, index, &value));
    lua_pushnumber(L, value);
    return 1;
}

/* field_values(field): of all nodes, the first axis varying fastest */
static int field_values(lua_State *L) {
    const hexp_field *field = hold_stored(L, 1);
    hexp_lua_check(L, hexp_field_require_untraced(field, "the list of all values"));
    const double bytes_per_entry = 16; /* of a Lua array: a value and its tag */
    hexp_lua_check(L, hexp_memory_require(bytes_per_entry * (double)field->grid->nodes, 0,
                                          "the list of values"));
    lua_createtable(L, (int)field->grid->nodes, 0);
    size_t node[HEXP_MAX_AXES] = {0};
    lua_Integer count = 0;
    do {
        lua_pushnumber(L, hexp_field_value(field, node));
        lua_rawseti(L, -2, ++count);
    } while (hexp_next_node(node, NULL, field->grid->count));
    return 1;
}

/* field_at(field, x...) */
static int field_at(lua_State *L) {
    const hexp_field *field = hexp_lua_peek(L, 1, HEXP_LUA_FIELD);
    double x[HEXP_MAX_AXES] = {0}, value = 0;
    for (int a = 0; a < field->grid->dimensions; a++)
        x[a] = luaL_checknumber(L, a + 2);
    hexp_lua_check(L, hexp_field_at(field, x, &value));
    lua_pushnumber(L, value);
    return 1;
}

/* state_new(): the Lua half keeps its fields, in its notes */
static int state_new(lua_State *L) {
    (void)hexp_lua_new(L, HEXP_LUA_STATE);
    return 1;
}

enum { DIGITS_PER_VALUE = 16 };

static const char DIGITS[] = "0123456789abcdef";

/* field_encode(field): the axes on which it varies, and the bits of its values in hexadecimal */
static int field_encode(lua_State *L) {
    const hexp_field *field = hold_stored(L, 1);
    lua_pushinteger(L, field->varies);
    luaL_Buffer buffer;
    char *text = luaL_buffinitsize(L, &buffer, field->size * DIGITS_PER_VALUE);
    for (size_t i = 0; i < field->size; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &field->values[i], sizeof bits);
        for (int digit = DIGITS_PER_VALUE - 1; digit >= 0; digit--)
            *text++ = DIGITS[(bits >> (4 * digit)) & 0xf];
    }
    luaL_pushresultsize(&buffer, field->size * DIGITS_PER_VALUE);
    return 2;
}

/* field_decode(grid, varies, text) */
static int field_decode(lua_State *L) {
    const unsigned varies = (unsigned)hexp_lua_int(L, 2);
    size_t length = 0;
    const char *text = luaL_checklstring(L, 3, &length);
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    hexp_lua_check(L, hexp_field_new(hexp_lua_peek(L, 1, HEXP_LUA_GRID), varies, result));
    luaL_argcheck(L, length == (*result)->size * DIGITS_PER_VALUE && strspn(text, DIGITS) == length,
                  3, "not the values of this field");
    for (size_t i = 0; i < (*result)->size; i++) {
        uint64_t bits = 0;
        for (int digit = 0; digit < DIGITS_PER_VALUE; digit++, text++)
            bits = bits << 4 | (uint64_t)(*text <= '9' ? *text - '0' : *text - 'a' + 10);
        memcpy(&(*result)->values[i], &bits, sizeof bits);
    }
    return 1;
}

const luaL_Reg hexp_lua_field_functions[] = {
    {"field_constant", field_constant}, {"field_coordinate", field_coordinate},
    {"field_grid", field_grid},         {"field_shape", field_shape},
    {"field_sample", field_sample},     {"field_get", field_get},
    {"field_values", field_values},     {"field_at", field_at},
    {"state_new", state_new},           {"field_encode", field_encode},
    {"field_decode", field_decode},     {NULL, NULL}};
