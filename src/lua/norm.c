/* A norm's region names its axes, so the Lua half turns it into bounds for each field's grid. */
#include "engine/space/norm.h"
#include "engine/space/evaluate.h"
#include "lua/binding.h"

/* norm_new(kind) */
static int norm_new(lua_State *L) {
    static const char *const names[] = {"max", "l2", "weighted l2", NULL};
    const hexp_norm_kind kind = (hexp_norm_kind)luaL_checkoption(L, 1, NULL, names);
    void **box = hexp_lua_new(L, HEXP_LUA_NORM);
    *box = hexp_copy(NULL, &kind, 1, sizeof kind);
    hexp_lua_check(L, *box ? HEXP_OK : HEXP_NO_MEMORY);
    return 1;
}

/* norm_of(norm, u, reference, low, high, low, high, low, high), with nil for what is not given */
static int norm_of(lua_State *L) {
    hexp_region region;
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        const int low = 4 + 2 * a, high = low + 1;
        region.bounded[a] = !lua_isnoneornil(L, low);
        region.low[a] = lua_tonumber(L, low);
        region.high[a] = lua_tonumber(L, high);
    }
    const hexp_norm_kind *kind = hexp_lua_peek(L, 1, HEXP_LUA_NORM);
    const hexp_field *reference =
        lua_isnoneornil(L, 3) ? NULL : hexp_lua_peek(L, 3, HEXP_LUA_FIELD);
    double value = 0;
    hexp_lua_check(
        L, hexp_norm(*kind, hexp_lua_peek(L, 2, HEXP_LUA_FIELD), reference, &region, &value));
    lua_pushnumber(L, value);
    return 1;
}

/* field_integral(u) */
static int field_integral(lua_State *L) {
    double value = 0;
    hexp_lua_check(L, hexp_field_integral(hexp_lua_peek(L, 1, HEXP_LUA_FIELD), &value));
    lua_pushnumber(L, value);
    return 1;
}

/* field_range(u [, what]): the least and the greatest value. `what` names a use that an implicit
 * reaction may not make of them. */
static int field_range(lua_State *L) {
    const char *what = luaL_optstring(L, 2, NULL);
    const hexp_field *u = hexp_lua_peek(L, 1, HEXP_LUA_FIELD);
    double least = 0, greatest = 0;
    if (what)
        hexp_lua_check(L, hexp_field_require_untraced(u, what));
    hexp_lua_check(L, hexp_field_range(u, &least, &greatest));
    lua_pushnumber(L, least);
    lua_pushnumber(L, greatest);
    return 2;
}

const luaL_Reg hexp_lua_norm_functions[] = {{"norm_new", norm_new},
                                            {"norm_of", norm_of},
                                            {"field_integral", field_integral},
                                            {"field_range", field_range},
                                            {NULL, NULL}};
