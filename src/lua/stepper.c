#include "engine/time/stepper.h"
#include "engine/base/machine.h"
#include "engine/time/local_error.h"
#include "lua/callback.h"
#include "lua/components.h"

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

/* stepper_solution(stepper): a field for each component */
static int stepper_solution(lua_State *L) {
    const hexp_stepper *stepper = hexp_lua_hold(L, 1, HEXP_LUA_STEPPER);
    hexp_lua_results results;
    hexp_lua_expect_results(L, hexp_stepper_get_stats(stepper).components, &results);
    hexp_lua_check(L, hexp_stepper_solution(stepper, results.fields));
    return hexp_lua_return_results(&results);
}

static void set_count(lua_State *L, const char *name, size_t count) {
    lua_pushinteger(L, (lua_Integer)count);
    lua_setfield(L, -2, name);
}

static void set_number(lua_State *L, const char *name, double number) {
    lua_pushnumber(L, number);
    lua_setfield(L, -2, name);
}

/* stepper_describe(stepper): a table of its time, its steps and its work */
static int stepper_describe(lua_State *L) {
    const hexp_stepper *stepper = hexp_lua_hold(L, 1, HEXP_LUA_STEPPER);
    const hexp_stepper_stats stats = hexp_stepper_get_stats(stepper);
    lua_createtable(L, 0, 7);
    set_number(L, "time", hexp_stepper_time(stepper));
    set_count(L, "steps", stats.steps);
    set_count(L, "steps_left", stats.steps_left);
    set_count(L, "solves", stats.counts.solves);
    set_count(L, "factorizations", stats.counts.factorizations);
    set_count(L, "iterations", stats.counts.iterations);
    set_number(L, "seconds", stats.seconds);
    return 1;
}

/* local_error(problem, scheme, t, dt): whether it crosses an event, and a field for each component
 */
static int local_error(lua_State *L) {
    const double t = luaL_checknumber(L, 3), dt = luaL_checknumber(L, 4);
    const hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    const hexp_scheme *scheme = hexp_lua_hold(L, 2, HEXP_LUA_SCHEME);
    hexp_lua_results results;
    hexp_lua_expect_results(L, problem->components, &results);
    bool crosses_event = false;
    HEXP_LUA_CALL(L, hexp_local_error(problem, scheme, t, dt, results.fields, &crosses_event));
    const int count = hexp_lua_return_results(&results);
    lua_pushboolean(L, crosses_event);
    lua_insert(L, -count - 1);
    return count + 1;
}

const luaL_Reg hexp_lua_stepper_functions[] = {
    {"stepper_new", stepper_new},           {"stepper_step", stepper_step},
    {"stepper_solution", stepper_solution}, {"stepper_describe", stepper_describe},
    {"local_error", local_error},           {NULL, NULL}};
