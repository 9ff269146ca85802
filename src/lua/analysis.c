/* The order and the stability of schemes. */
#include "engine/analysis/order.h"
#include "engine/analysis/search.h"
#include "engine/analysis/stability.h"
#include "lua/callback.h"

/* scheme_order(scheme, parts, has_explicit [, highest, tolerance]) */
static int scheme_order(lua_State *L) {
    const hexp_order_config setting = {.parts = hexp_lua_int(L, 2),
                                       .has_explicit = lua_toboolean(L, 3),
                                       .highest = (int)luaL_optinteger(L, 4, 0),
                                       .tolerance = luaL_optnumber(L, 5, 0)};
    const hexp_scheme *scheme = hexp_lua_hold(L, 1, HEXP_LUA_SCHEME);
    int order = 0;
    HEXP_LUA_CALL(L, hexp_scheme_order(scheme, setting, &order));
    lua_pushinteger(L, order);
    return 1;
}

/* scheme_roots(scheme, { re, im, re, im, ... }): the radius, and the root condition */
static int scheme_roots(lua_State *L) {
    size_t count = 0;
    const double *numbers = hexp_lua_numbers(L, 2, &count);
    double complex z[HEXP_MAX_PARTS + 1];
    luaL_argcheck(L, count >= 2 && count <= 2 * sizeof z / sizeof *z, 2, "too few or too many");
    for (size_t j = 0; j < count / 2; j++)
        z[j] = numbers[2 * j] + numbers[2 * j + 1] * I;
    const hexp_scheme *scheme = hexp_lua_hold(L, 1, HEXP_LUA_SCHEME);
    hexp_root_report report = {.stable = false};
    HEXP_LUA_CALL(L, hexp_scheme_roots(scheme, (int)count / 2 - 1, z, &report));
    lua_pushnumber(L, report.radius);
    lua_pushboolean(L, report.stable);
    return 2;
}

/* scheme_largest_bound(scheme, model, parts, range, samples, seed): negative if there is none */
static int scheme_largest_bound(lua_State *L) {
    static const char *const models[] = {"diffusion", "advection", "wedge", NULL};
    const hexp_sampling sampling = {.model = (hexp_model)luaL_checkoption(L, 2, NULL, models),
                                    .parts = hexp_lua_int(L, 3),
                                    .range = luaL_checknumber(L, 4),
                                    .samples = (size_t)luaL_checkinteger(L, 5),
                                    .seed = (uint64_t)luaL_checkinteger(L, 6)};
    const hexp_scheme *scheme = hexp_lua_hold(L, 1, HEXP_LUA_SCHEME);
    double bound = 0;
    HEXP_LUA_CALL(L, hexp_largest_stable_bound(scheme, &sampling, &bound));
    lua_pushnumber(L, bound);
    return 1;
}

const luaL_Reg hexp_lua_analysis_functions[] = {{"scheme_order", scheme_order},
                                                {"scheme_roots", scheme_roots},
                                                {"scheme_largest_bound", scheme_largest_bound},
                                                {NULL, NULL}};
