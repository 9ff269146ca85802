/* Steppers, and the error of a single step. */
#include "engine/run/stepper.h"
#include "engine/time/local_error.h"
#include "lua/callback.h"
#include "lua/components.h"

/* Pushes the member of the table that is the first argument, and gives its index. */
static int member(lua_State *L, const char *name) {
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    lua_getfield(L, 1, name);
    return lua_gettop(L);
}

static size_t count_member(lua_State *L, const char *name) {
    return (size_t)lua_tointeger(L, member(L, name));
}

/* stepper_new { problem, scheme, steps, times, relative, absolute, lapack, implicit_obstacle,
 * boundary_correction, start, start_steps, start_substeps } */
static int stepper_new(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    hexp_stepper_config config = {.steps = count_member(L, "steps")};
    config.start_steps = count_member(L, "start_steps");
    config.start_substeps = count_member(L, "start_substeps");
    config.solver = lua_toboolean(L, member(L, "lapack")) ? HEXP_SOLVER_LAPACK : HEXP_SOLVER_SIMD;
    if (lua_toboolean(L, member(L, "implicit_obstacle")))
        config.obstacle_solver = HEXP_OBSTACLE_IMPLICIT;
    config.boundary_correction = lua_toboolean(L, member(L, "boundary_correction"));
    config.tolerance.relative = lua_tonumber(L, member(L, "relative"));
    config.tolerance.absolute = lua_tonumber(L, member(L, "absolute"));
    config.times = hexp_lua_numbers(L, member(L, "times"), &config.time_count);
    config.problem = hexp_lua_hold(L, member(L, "problem"), HEXP_LUA_PROBLEM);
    config.scheme = hexp_lua_hold(L, member(L, "scheme"), HEXP_LUA_SCHEME);
    const int start = member(L, "start");
    config.start = lua_isnil(L, start) ? NULL : hexp_lua_hold(L, start, HEXP_LUA_SCHEME);
    hexp_stepper **stepper = hexp_lua_new(L, HEXP_LUA_STEPPER);
    const int result = lua_gettop(L);
    HEXP_LUA_CALL(L, hexp_stepper_new(&config, stepper));
    lua_settop(L, result); /* a script that could not be analysed has left its error */
    return 1;
}

/* stepper_growth(stepper): the largest growth of a parasitic solution, and the times between which
 * it comes about */
static int stepper_growth(lua_State *L) {
    const hexp_stepper *stepper = hexp_lua_hold(L, 1, HEXP_LUA_STEPPER);
    hexp_growth most = {.factor = 1};
    HEXP_LUA_CALL(L, hexp_stepper_parasite_growth(stepper, &most));
    lua_pushnumber(L, most.factor);
    lua_pushnumber(L, most.from);
    lua_pushnumber(L, most.to);
    return 3;
}

/* stepper_goal(stepper, count, t): the steps and the time of the goal that lies `count` steps
 * ahead, or at t if `count` is nil */
static int stepper_goal(lua_State *L) {
    const bool by_time = lua_isnoneornil(L, 2);
    const size_t count = by_time ? 0 : (size_t)luaL_checkinteger(L, 2);
    const double t = by_time ? luaL_checknumber(L, 3) : 0;
    const hexp_stepper *stepper = hexp_lua_hold(L, 1, HEXP_LUA_STEPPER);
    hexp_goal goal = {.steps = 0};
    hexp_lua_check(L, by_time ? hexp_goal_at_time(stepper, t, &goal)
                              : hexp_goal_after_steps(stepper, count, &goal));
    lua_pushinteger(L, (lua_Integer)goal.steps);
    lua_pushnumber(L, goal.t);
    return 2;
}

/* stepper_run(stepper, steps, t, seconds): whether it reached that goal before the time was up. If
 * a script has shown a flaw, three more results follow: whether that script is the start, and the
 * flaw's `part` and `is_left_out` (engine/time/problem.h). */
static int stepper_run(lua_State *L) {
    const hexp_goal goal = {(size_t)luaL_checkinteger(L, 2), luaL_checknumber(L, 3)};
    const double seconds = luaL_checknumber(L, 4);
    hexp_stepper *stepper = hexp_lua_hold(L, 1, HEXP_LUA_STEPPER);
    HEXP_LUA_CALL(L, hexp_stepper_run(stepper, goal, seconds));
    lua_pushboolean(L, hexp_stepper_has_reached(stepper, goal));
    const hexp_method *method = hexp_stepper_method(stepper);
    const hexp_flaw *flaw = &method->problem->flaw;
    if (!flaw->scheme)
        return 1;
    lua_pushboolean(L, flaw->scheme != method->scheme);
    lua_pushinteger(L, flaw->part);
    lua_pushboolean(L, flaw->is_left_out);
    return 4;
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
    lua_createtable(L, 0, 8);
    set_number(L, "time", hexp_stepper_time(stepper));
    set_count(L, "steps", stats.steps);
    set_count(L, "all_steps", stats.all_steps);
    set_count(L, "rejected", stats.counts.rejected);
    set_count(L, "solves", stats.counts.solves);
    set_count(L, "factorizations", stats.counts.factorizations);
    set_count(L, "iterations", stats.counts.iterations);
    set_number(L, "seconds", stats.seconds);
    return 1;
}

/* local_error(problem, scheme, t, dt, boundary_correction): whether it crosses an event, and a
 * field for each component */
static int local_error(lua_State *L) {
    const double t = luaL_checknumber(L, 3), dt = luaL_checknumber(L, 4);
    const bool corrected = lua_toboolean(L, 5);
    const hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    const hexp_scheme *scheme = hexp_lua_hold(L, 2, HEXP_LUA_SCHEME);
    hexp_lua_results results;
    hexp_lua_expect_results(L, problem->components, &results);
    bool crosses_event = false;
    HEXP_LUA_CALL(
        L, hexp_local_error(problem, scheme, t, dt, corrected, results.fields, &crosses_event));
    const int count = hexp_lua_return_results(&results);
    lua_pushboolean(L, crosses_event);
    lua_insert(L, -count - 1);
    return count + 1;
}

const luaL_Reg hexp_lua_stepper_functions[] = {
    {"stepper_new", stepper_new},           {"stepper_growth", stepper_growth},
    {"stepper_goal", stepper_goal},         {"stepper_run", stepper_run},
    {"stepper_solution", stepper_solution}, {"stepper_describe", stepper_describe},
    {"local_error", local_error},           {NULL, NULL}};
