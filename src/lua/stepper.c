#include "engine/time/stepper.h"
#include "engine/base/machine.h"
#include "lua/callback.h"

/* stepper_new(problem, scheme, steps, lapack, start, start_steps, start_substeps) */
static int stepper_new(lua_State *L) {
    lua_settop(L, 7);
    hexp_stepper_config config = {.steps = (size_t)luaL_checkinteger(L, 3),
                                  .solver =
                                      lua_toboolean(L, 4) ? HEXP_SOLVER_LAPACK : HEXP_SOLVER_SIMD,
                                  .start_steps = (size_t)luaL_optinteger(L, 6, 0),
                                  .start_substeps = (size_t)luaL_optinteger(L, 7, 0)};
    config.problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    config.scheme = hexp_lua_hold(L, 2, HEXP_LUA_SCHEME);
    config.start = lua_isnil(L, 5) ? NULL : hexp_lua_hold(L, 5, HEXP_LUA_SCHEME);
    hexp_stepper **stepper = hexp_lua_new(L, HEXP_LUA_STEPPER);
    HEXP_LUA_CALL(L, hexp_stepper_new(&config, stepper));
    return 1;
}

/* stepper_step(stepper, count, seconds): the steps taken before that time was up, at least one */
static int stepper_step(lua_State *L) {
    const lua_Integer count = luaL_checkinteger(L, 2);
    const double deadline = hexp_machine_seconds() + luaL_checknumber(L, 3);
    hexp_stepper *stepper = hexp_lua_hold(L, 1, HEXP_LUA_STEPPER);
    lua_Integer taken = 0;
    do
        HEXP_LUA_CALL(L, hexp_stepper_step(stepper, 1));
    while (++taken < count && hexp_machine_seconds() < deadline);
    lua_pushinteger(L, taken);
    return 1;
}

/* stepper_solution(stepper) */
static int stepper_solution(lua_State *L) {
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    hexp_lua_check(L, hexp_stepper_solution(hexp_lua_peek(L, 1, HEXP_LUA_STEPPER), result));
    return 1;
}

/* stepper_describe(stepper): time, steps taken, steps left, solves, factorizations, seconds */
static int stepper_describe(lua_State *L) {
    const hexp_stepper *stepper = hexp_lua_peek(L, 1, HEXP_LUA_STEPPER);
    const hexp_stepper_stats stats = hexp_stepper_get_stats(stepper);
    lua_pushnumber(L, hexp_stepper_time(stepper));
    lua_pushinteger(L, (lua_Integer)stats.steps);
    lua_pushinteger(L, (lua_Integer)stats.steps_left);
    lua_pushinteger(L, (lua_Integer)stats.solves);
    lua_pushinteger(L, (lua_Integer)stats.factorizations);
    lua_pushnumber(L, stats.seconds);
    return 6;
}

/* local_error(problem, scheme, t, dt) */
static int local_error(lua_State *L) {
    const double t = luaL_checknumber(L, 3), dt = luaL_checknumber(L, 4);
    const hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    const hexp_scheme *scheme = hexp_lua_hold(L, 2, HEXP_LUA_SCHEME);
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    HEXP_LUA_CALL(L, hexp_local_error(problem, scheme, t, dt, result));
    return 1;
}

const luaL_Reg hexp_lua_stepper_functions[] = {
    {"stepper_new", stepper_new},           {"stepper_step", stepper_step},
    {"stepper_solution", stepper_solution}, {"stepper_describe", stepper_describe},
    {"local_error", local_error},           {NULL, NULL}};
