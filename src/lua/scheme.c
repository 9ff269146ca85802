/* Making schemes, and reading their coefficients. */
#include "lua/callback.h"

/* scheme_multistep(a, b, theta, bhat, bcheck, unmodified, variable) */
static int scheme_multistep(lua_State *L) {
    lua_settop(L, 7);
    size_t k = 0, b_count = 0, bhat_count = 0, bcheck_count = 0;
    hexp_multistep_config config = {.theta = luaL_checknumber(L, 3),
                                    .unmodified = lua_toboolean(L, 6)};
    config.a = hexp_lua_numbers(L, 1, &k);
    config.b = hexp_lua_numbers(L, 2, &b_count);
    config.bhat = hexp_lua_numbers(L, 4, &bhat_count);
    config.bcheck = hexp_lua_numbers(L, 5, &bcheck_count);
    luaL_argcheck(L,
                  k <= HEXP_MAX_K && b_count == k && (!config.bhat || bhat_count == k) &&
                      (!config.bcheck || bcheck_count == k),
                  1, "lists of one length expected");
    config.k = (int)k;
    if (!lua_isnil(L, 7)) {
        config.variable = hexp_lua_call_variable;
        config.context = hexp_lua_context(L, 7);
    }
    hexp_lua_check(L, hexp_scheme_multistep(&config, hexp_lua_new(L, HEXP_LUA_SCHEME)));
    return 1;
}

/* scheme_tableau(c, numbers): for each part from 0 on, the rows of A and then b */
static int scheme_tableau(lua_State *L) {
    lua_settop(L, 2);
    size_t stages = 0, count = 0;
    const double *c = hexp_lua_numbers(L, 1, &stages), *numbers = hexp_lua_numbers(L, 2, &count);
    const size_t per_part = stages * (stages + 1), tableaux = stages > 0 ? count / per_part : 0;
    luaL_argcheck(L, tableaux >= 2 && tableaux <= HEXP_MAX_PARTS + 1, 2, "too few or too many");
    hexp_tableau all[HEXP_MAX_PARTS + 1] = {{.A = NULL}};
    for (size_t j = 0; j < tableaux; j++)
        all[j] = (hexp_tableau){numbers + j * per_part, numbers + j * per_part + stages * stages};
    const hexp_tableau_config config = {.stages = (int)stages,
                                        .c = c,
                                        .explicit_part = all[0],
                                        .implicit = all + 1,
                                        .parts = (int)tableaux - 1};
    hexp_lua_check(L, hexp_scheme_tableau(&config, hexp_lua_new(L, HEXP_LUA_SCHEME)));
    return 1;
}

/* scheme_family(name, theta) */
static int scheme_family(lua_State *L) {
    static const char *const names[] = {"douglas", "mcs", "hv", NULL};
    static hexp_status (*const makers[])(double, hexp_scheme **) = {
        hexp_scheme_douglas, hexp_scheme_mcs, hexp_scheme_hv};
    const int family = luaL_checkoption(L, 1, NULL, names);
    const double theta = luaL_checknumber(L, 2);
    hexp_lua_check(L, makers[family](theta, hexp_lua_new(L, HEXP_LUA_SCHEME)));
    return 1;
}

/* scheme_start("rannacher" or "exact") */
static int scheme_start(lua_State *L) {
    static const char *const names[] = {"rannacher", "exact", NULL};
    enum { RANNACHER, EXACT };
    const bool exact = luaL_checkoption(L, 1, NULL, names) == EXACT;
    hexp_scheme **scheme = hexp_lua_new(L, HEXP_LUA_SCHEME);
    hexp_lua_check(L, exact ? hexp_scheme_exact(scheme) : hexp_scheme_rannacher(scheme));
    return 1;
}

/* scheme_scripted(step [, parts]) */
static int scheme_scripted(lua_State *L) {
    const int parts = lua_isnoneornil(L, 2) ? 0 : hexp_lua_int(L, 2);
    void *context = hexp_lua_context(L, 1);
    hexp_lua_check(L, hexp_scheme_scripted(hexp_lua_call_step, context, parts,
                                           hexp_lua_new(L, HEXP_LUA_SCHEME)));
    return 1;
}

static void set_list(lua_State *L, const char *name, const double *values, int count) {
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        lua_pushnumber(L, values[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, name);
}

/* scheme_coefficients(scheme): nil unless it is a multistep pair */
static int scheme_coefficients(lua_State *L) {
    const hexp_scheme *scheme = hexp_lua_hold(L, 1, HEXP_LUA_SCHEME);
    if (!scheme->pair) {
        lua_pushnil(L);
        return 1;
    }
    lua_createtable(L, 0, 5);
    set_list(L, "a", scheme->pair->a, scheme->k);
    set_list(L, "b", scheme->pair->b, scheme->k);
    set_list(L, "bhat", scheme->pair->bhat, scheme->k);
    set_list(L, "bcheck", scheme->pair->bcheck, scheme->k);
    lua_pushnumber(L, scheme->pair->theta);
    lua_setfield(L, -2, "theta");
    return 1;
}

const luaL_Reg hexp_lua_scheme_functions[] = {{"scheme_multistep", scheme_multistep},
                                              {"scheme_family", scheme_family},
                                              {"scheme_start", scheme_start},
                                              {"scheme_scripted", scheme_scripted},
                                              {"scheme_coefficients", scheme_coefficients},
                                              {"scheme_tableau", scheme_tableau},
                                              {NULL, NULL}};
