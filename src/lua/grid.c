/* Axes and grids. Axes are counted from 1 here, as everything is in Lua. */
#include "engine/space/grid.h"
#include "lua/binding.h"

static hexp_axis_config read_range(lua_State *L) {
    return (hexp_axis_config){.name = luaL_checkstring(L, 1),
                              .from = luaL_checknumber(L, 2),
                              .to = luaL_checknumber(L, 3),
                              .cells = (size_t)luaL_checkinteger(L, 4)};
}

/* axis_uniform(name, from, to, cells, periodic) */
static int axis_uniform(lua_State *L) {
    hexp_axis_config config = read_range(L);
    config.periodic = lua_toboolean(L, 5);
    hexp_lua_check(L, hexp_axis_uniform(&config, hexp_lua_new(L, HEXP_LUA_AXIS)));
    return 1;
}

/* axis_sinh(name, from, to, cells, left, right, width) */
static int axis_sinh(lua_State *L) {
    hexp_axis_config config = read_range(L);
    config.focus[0] = luaL_checknumber(L, 5);
    config.focus[1] = luaL_checknumber(L, 6);
    config.width = luaL_checknumber(L, 7);
    hexp_lua_check(L, hexp_axis_sinh(&config, hexp_lua_new(L, HEXP_LUA_AXIS)));
    return 1;
}

/* axis_from_nodes(name, nodes, period) */
static int axis_from_nodes(lua_State *L) {
    const char *name = luaL_checkstring(L, 1);
    const double period = luaL_checknumber(L, 3);
    size_t count = 0;
    const double *nodes = hexp_lua_numbers(L, 2, &count);
    hexp_lua_check(L, hexp_axis_new(name, nodes, count, period, hexp_lua_new(L, HEXP_LUA_AXIS)));
    return 1;
}

/* axis_describe(axis): name, count, first node, last node, period */
static int axis_describe(lua_State *L) {
    const hexp_axis *axis = hexp_lua_hold(L, 1, HEXP_LUA_AXIS);
    lua_pushstring(L, axis->name);
    lua_pushinteger(L, (lua_Integer)axis->count);
    lua_pushnumber(L, axis->nodes[0]);
    lua_pushnumber(L, axis->nodes[axis->count - 1]);
    lua_pushnumber(L, axis->period);
    return 5;
}

/* axis_nodes(axis) */
static int axis_nodes(lua_State *L) {
    const hexp_axis *axis = hexp_lua_hold(L, 1, HEXP_LUA_AXIS);
    lua_createtable(L, (int)axis->count, 0);
    for (size_t i = 0; i < axis->count; i++) {
        lua_pushnumber(L, axis->nodes[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

/* grid_new(axis...) */
static int grid_new(lua_State *L) {
    const int dimensions = lua_gettop(L);
    const hexp_axis *axes[HEXP_MAX_AXES] = {NULL};
    for (int a = 0; a < dimensions && a < HEXP_MAX_AXES; a++)
        axes[a] = hexp_lua_hold(L, a + 1, HEXP_LUA_AXIS);
    hexp_lua_check(L, hexp_grid_new(axes, dimensions, hexp_lua_new(L, HEXP_LUA_GRID)));
    return 1;
}

/* grid_axes(grid): axis... */
static int grid_axes(lua_State *L) {
    const hexp_grid *grid = hexp_lua_hold(L, 1, HEXP_LUA_GRID);
    for (int a = 0; a < grid->dimensions; a++)
        hexp_lua_share(L, HEXP_LUA_AXIS, grid->axis[a]);
    return grid->dimensions;
}

/* grid_equal(value, value) */
static int grid_equal(lua_State *L) {
    const hexp_grid *one = hexp_lua_test(L, 1, HEXP_LUA_GRID),
                    *other = hexp_lua_test(L, 2, HEXP_LUA_GRID);
    lua_pushboolean(L, one && other && hexp_grid_require_same(one, other, "") == HEXP_OK);
    return 1;
}

const luaL_Reg hexp_lua_grid_functions[] = {{"axis_uniform", axis_uniform},
                                            {"axis_sinh", axis_sinh},
                                            {"axis_from_nodes", axis_from_nodes},
                                            {"axis_describe", axis_describe},
                                            {"axis_nodes", axis_nodes},
                                            {"grid_new", grid_new},
                                            {"grid_axes", grid_axes},
                                            {"grid_equal", grid_equal},
                                            {NULL, NULL}};
