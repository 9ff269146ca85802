/* Problems, and the matrices of their parts. */
#include "engine/time/problem.h"
#include "engine/system/matrix.h"
#include "lua/callback.h"

enum { CONFIG = 1, NOTES = 2 };

/* The readers below take the value on top of the stack, and leave there what keeps it alive. */
static void *optional(lua_State *L, hexp_lua_type type) {
    return lua_isnil(L, -1) ? NULL : hexp_lua_hold(L, -1, type);
}

static const hexp_data *read_data(lua_State *L, hexp_data *data) {
    *data = (hexp_data){.constant = lua_tonumber(L, -1)};
    if (lua_isnil(L, -1))
        return NULL;
    if (lua_isfunction(L, -1))
        *data = (hexp_data){.function = hexp_lua_call_data, .context = hexp_lua_context(L, -1)};
    else if (lua_isuserdata(L, -1))
        data->field = hexp_lua_hold(L, -1, HEXP_LUA_FIELD);
    return data;
}

static hexp_mapping read_mapping(lua_State *L) {
    if (lua_isnil(L, -1))
        return (hexp_mapping){.function = NULL};
    return (hexp_mapping){hexp_lua_call_mapping, hexp_lua_context(L, -1)};
}

static lua_State *key(lua_State *L, const char *name) {
    lua_getfield(L, CONFIG, name);
    return L;
}

static lua_State *item(lua_State *L, const char *name, int index) {
    luaL_checktype(key(L, name), -1, LUA_TTABLE);
    lua_rawgeti(L, -1, index);
    return L;
}

/* problem_new(config, notes). The lists `kinds` and `data` hold the low and high end of each axis.
 */
static int problem_new(lua_State *L) {
    static const char *const kinds[] = {"none", "dirichlet", "neumann", "pde", NULL};
    luaL_checktype(L, CONFIG, LUA_TTABLE);
    lua_settop(L, NOTES);
    luaL_checkstack(L, 3 * HEXP_MAX_PARTS + 80, NULL);
    const hexp_operator *implicit[HEXP_MAX_PARTS];
    hexp_data source, exact;
    hexp_problem_config config = {.implicit = implicit};
    config.grid = optional(key(L, "grid"), HEXP_LUA_GRID);
    config.T = lua_tonumber(key(L, "T"), -1);
    config.parts = hexp_lua_int(key(L, "parts"), -1);
    for (int j = 0; j < config.parts && j < HEXP_MAX_PARTS; j++)
        implicit[j] = optional(item(L, "implicit", j + 1), HEXP_LUA_OPERATOR);
    for (int end = 0; end < 2 * HEXP_MAX_AXES; end++) {
        hexp_boundary *boundary = &config.boundary[end / 2][end % 2];
        boundary->kind =
            (hexp_boundary_kind)luaL_checkoption(item(L, "kinds", end + 1), -1, "none", kinds);
        (void)read_data(item(L, "data", end + 1), &boundary->data);
    }
    config.explicit_part = optional(key(L, "explicit"), HEXP_LUA_OPERATOR);
    config.initial = optional(key(L, "initial"), HEXP_LUA_FIELD);
    config.obstacle = optional(key(L, "obstacle"), HEXP_LUA_FIELD);
    config.source = read_data(key(L, "source"), &source);
    config.exact = read_data(key(L, "exact"), &exact);
    config.reaction = read_mapping(key(L, "reaction"));
    config.events.name = lua_tostring(key(L, "event_name"), -1);
    config.events.times = hexp_lua_numbers(key(L, "event_times"), -1, &config.events.count);
    config.events.apply = read_mapping(key(L, "event"));
    hexp_problem **problem = hexp_lua_new(L, HEXP_LUA_PROBLEM);
    hexp_lua_check(L, hexp_problem_new(&config, problem));
    hexp_lua_remember(L, (*problem)->work->system, NOTES);
    lua_pushvalue(L, NOTES);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

/* problem_describe(problem): grid, T, parts */
static int problem_describe(lua_State *L) {
    const hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    hexp_lua_share(L, HEXP_LUA_GRID, problem->grid);
    lua_pushnumber(L, problem->T);
    lua_pushinteger(L, problem->parts);
    return 3;
}

/* problem_initial(problem) */
static int problem_initial(lua_State *L) {
    hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    HEXP_LUA_CALL(L, hexp_problem_initial(problem, result));
    return 1;
}

/* problem_exact(problem, t) */
static int problem_exact(lua_State *L) {
    const double t = luaL_checknumber(L, 2);
    const hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    HEXP_LUA_CALL(L, hexp_problem_exact(problem, t, result));
    return 1;
}

/* problem_part(problem, j, t, u [, c]): F_j(t, u) or, given c, the correction of u */
static int problem_part(lua_State *L) {
    const int part = hexp_lua_int(L, 2);
    const bool corrects = !lua_isnoneornil(L, 5);
    const double t = luaL_checknumber(L, 3), c = luaL_optnumber(L, 5, 0);
    hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    const hexp_field *u = hexp_lua_hold(L, 4, HEXP_LUA_FIELD);
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    HEXP_LUA_CALL(L, corrects ? hexp_problem_correct(problem, part, t, c, u, result)
                              : hexp_problem_evaluate(problem, part, t, u, result));
    return 1;
}

/* matrix_new(problem): the part is for the Lua half to remember */
static int matrix_new(lua_State *L) {
    const hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    hexp_lua_check(L, hexp_problem_require_system(problem));
    hexp_lua_share(L, HEXP_LUA_MATRIX, problem);
    lua_pushinteger(L, (lua_Integer)problem->work->system->layout.unknowns);
    return 2;
}

/* matrix_apply(matrix, j, u) */
static int matrix_apply(lua_State *L) {
    const int part = hexp_lua_int(L, 2);
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    hexp_lua_check(L, hexp_problem_apply(hexp_lua_peek(L, 1, HEXP_LUA_MATRIX), part,
                                         hexp_lua_peek(L, 3, HEXP_LUA_FIELD), result));
    return 1;
}

/* matrix_each(matrix, j, visit): calls visit(row, column, value) for each entry */
static int matrix_each(lua_State *L) {
    lua_settop(L, 3);
    const int part = hexp_lua_int(L, 2);
    const hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_MATRIX);
    luaL_argcheck(L, part >= 0 && part <= problem->parts, 2, "no such part");
    hexp_matrix **box = hexp_lua_new(L, HEXP_LUA_BUFFER);
    hexp_lua_check(
        L, hexp_matrix_new(problem->work->system, (hexp_parts){part, part}, 0, 1, true, box));
    const hexp_matrix *matrix = *box;
    for (int row = 0; row < matrix->size; row++) {
        for (int entry = matrix->row_start[row]; entry < matrix->row_start[row + 1]; entry++) {
            lua_pushvalue(L, 3);
            lua_pushinteger(L, row + 1);
            lua_pushinteger(L, matrix->column[entry] + 1);
            lua_pushnumber(L, matrix->value[entry]);
            lua_call(L, 3, 0);
        }
    }
    return 0;
}

const luaL_Reg hexp_lua_problem_functions[] = {{"problem_new", problem_new},
                                               {"problem_describe", problem_describe},
                                               {"problem_initial", problem_initial},
                                               {"problem_exact", problem_exact},
                                               {"problem_part", problem_part},
                                               {"matrix_new", matrix_new},
                                               {"matrix_apply", matrix_apply},
                                               {"matrix_each", matrix_each},
                                               {NULL, NULL}};
