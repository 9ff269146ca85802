/* A norm's region names its axes, so the Lua half turns it into bounds for each field's grid. */
#include "hexp/norm.h"
#include "lua/binding.h"

/* norm_new(is_l2) */
static int norm_new(lua_State *L) {
    const hexp_norm_kind kind = lua_toboolean(L, 1) ? HEXP_NORM_L2 : HEXP_NORM_MAX;
    void **box = hexp_lua_new(L, HEXP_LUA_NORM);
    *box = hexp_copy(NULL, &kind, 1, sizeof kind);
    hexp_lua_check(L, *box ? HEXP_OK : HEXP_NO_MEMORY);
    return 1;
}

/* norm_of(norm, u, reference, low, high, low, high, low, high), with nil for what is not given */
static int norm_of(lua_State *L) {
    hexp_region region;
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        region.bounded[a] = !lua_isnoneornil(L, 4 + 2 * a);
        region.low[a] = lua_tonumber(L, 4 + 2 * a);
        region.high[a] = lua_tonumber(L, 5 + 2 * a);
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

const luaL_Reg hexp_lua_norm_functions[] = {
    {"norm_new", norm_new}, {"norm_of", norm_of}, {NULL, NULL}};
