/* Operators. Axes are counted from 1 here. */
#include "engine/space/operator.h"
#include "engine/base/limits.h"
#include "lua/callback.h"

#include <math.h>

/* operator_derivative(grid, is_fourth_order, axis...) */
static int operator_derivative(lua_State *L) {
    const int order = lua_gettop(L) - 2;
    int axes[2] = {0};
    for (int m = 0; m < order && m < 2; m++)
        axes[m] = hexp_lua_int(L, m + 3) - 1;
    const bool is_fourth_order = lua_toboolean(L, 2);
    hexp_operator **result = hexp_lua_new(L, HEXP_LUA_OPERATOR);
    const hexp_grid *grid = hexp_lua_peek(L, 1, HEXP_LUA_GRID);
    hexp_lua_check(L, is_fourth_order ? hexp_operator_derivative_4(grid, axes, order, result)
                                      : hexp_operator_derivative(grid, axes, order, result));
    return 1;
}

/* operator_upwind(direction, is_fourth_order, axis) */
static int operator_upwind(lua_State *L) {
    const int axis = hexp_lua_int(L, 3) - 1;
    hexp_operator **result = hexp_lua_new(L, HEXP_LUA_OPERATOR);
    const hexp_field *direction = hexp_lua_peek(L, 1, HEXP_LUA_FIELD);
    hexp_lua_check(L, lua_toboolean(L, 2) ? hexp_operator_upwind_4(direction, axis, result)
                                          : hexp_operator_upwind(direction, axis, result));
    return 1;
}

/* operator_diffusion(grid, axis, k) */
static int operator_diffusion(lua_State *L) {
    lua_settop(L, 3);
    const int axis = hexp_lua_int(L, 2) - 1;
    const hexp_grid *grid = hexp_lua_hold(L, 1, HEXP_LUA_GRID);
    hexp_operator **result = hexp_lua_new(L, HEXP_LUA_OPERATOR);
    const hexp_data k = hexp_lua_data(L, 3);
    HEXP_LUA_CALL(L, hexp_operator_diffusion(grid, axis, &k, result));
    return 1;
}

/* Copies the table on top of the stack, and tells whether it is an array of n finite numbers. */
static bool read_row(lua_State *L, size_t n, double *row) {
    bool valid = lua_istable(L, -1) && lua_rawlen(L, -1) == n;
    for (size_t j = 0; valid && j < n; j++) {
        valid = lua_rawgeti(L, -1, (lua_Integer)j + 1) == LUA_TNUMBER;
        row[j] = lua_tonumber(L, -1);
        valid = valid && isfinite(row[j]);
        lua_pop(L, 1);
    }
    return valid;
}

/* operator_dense(grid, axis, row), where row(i) gives an array of finite numbers.
 * If it does not, the results are nil, what it gave, and i. */
static int operator_dense(lua_State *L) {
    lua_settop(L, 3);
    const hexp_grid *grid = hexp_lua_hold(L, 1, HEXP_LUA_GRID);
    const int axis = hexp_lua_int(L, 2) - 1;
    hexp_lua_check(L, hexp_grid_require_axis(grid, axis));
    const size_t n = grid->count[axis];
    if (n > HEXP_MAX_DENSE_NODES)
        return hexp_lua_raise(
            L, lua_pushfstring(L, "a dense operator on %d nodes is too large: the limit is %d",
                               (int)n, HEXP_MAX_DENSE_NODES));
    double *matrix = hexp_lua_buffer(L, n * n, sizeof *matrix);
    for (size_t i = 0; i < n; i++) {
        lua_pushvalue(L, 3);
        lua_pushinteger(L, (lua_Integer)i + 1);
        lua_call(L, 1, 1);
        if (!read_row(L, n, matrix + i * n)) {
            lua_pushnil(L);
            lua_insert(L, -2);
            lua_pushinteger(L, (lua_Integer)i + 1);
            return 3;
        }
        lua_pop(L, 1);
    }
    hexp_lua_check(
        L, hexp_operator_sharing_matrix(grid, axis, matrix, hexp_lua_new(L, HEXP_LUA_OPERATOR)));
    return 1;
}

/* operator_scale(field, operator) */
static int operator_scale(lua_State *L) {
    hexp_operator **result = hexp_lua_new(L, HEXP_LUA_OPERATOR);
    hexp_lua_check(L, hexp_operator_scale(hexp_lua_peek(L, 1, HEXP_LUA_FIELD),
                                          hexp_lua_peek(L, 2, HEXP_LUA_OPERATOR), result));
    return 1;
}

/* operator_add(operator, operator) */
static int operator_add(lua_State *L) {
    hexp_operator **result = hexp_lua_new(L, HEXP_LUA_OPERATOR);
    hexp_lua_check(L, hexp_operator_add(hexp_lua_peek(L, 1, HEXP_LUA_OPERATOR),
                                        hexp_lua_peek(L, 2, HEXP_LUA_OPERATOR), result));
    return 1;
}

/* operator_apply(operator, field) */
static int operator_apply(lua_State *L) {
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    hexp_lua_check(L, hexp_operator_apply(hexp_lua_peek(L, 1, HEXP_LUA_OPERATOR),
                                          hexp_lua_peek(L, 2, HEXP_LUA_FIELD), result));
    return 1;
}

/* operator_describe(operator): its grid, and its number of terms */
static int operator_describe(lua_State *L) {
    const hexp_operator *op = hexp_lua_hold(L, 1, HEXP_LUA_OPERATOR);
    hexp_lua_share(L, HEXP_LUA_GRID, op->grid);
    lua_pushinteger(L, op->count);
    return 2;
}

/* operator_differences_along(operator, axis) */
static int operator_differences_along(lua_State *L) {
    const int axis = hexp_lua_int(L, 2) - 1;
    const hexp_operator *op = hexp_lua_peek(L, 1, HEXP_LUA_OPERATOR);
    hexp_lua_check(L, hexp_grid_require_axis(op->grid, axis));
    bool found = false;
    for (int m = 0; m < op->count; m++)
        found |= op->terms[m].difference[axis] != HEXP_VALUE;
    lua_pushboolean(L, found);
    return 1;
}

const luaL_Reg hexp_lua_operator_functions[] = {
    {"operator_derivative", operator_derivative},
    {"operator_upwind", operator_upwind},
    {"operator_diffusion", operator_diffusion},
    {"operator_dense", operator_dense},
    {"operator_scale", operator_scale},
    {"operator_add", operator_add},
    {"operator_apply", operator_apply},
    {"operator_differences_along", operator_differences_along},
    {"operator_describe", operator_describe},
    {NULL, NULL}};
