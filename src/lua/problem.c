/* Problems, and the matrices of their parts. They take and give a field for each component. */
#include "engine/time/part_matrix.h"
#include "engine/time/recording.h"
#include "lua/callback.h"
#include "lua/components.h"

/* problem_describe(problem): { grid, T, parts, has_explicit } */
static int problem_describe(lua_State *L) {
    const hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    lua_createtable(L, 0, 4);
    hexp_lua_share(L, HEXP_LUA_GRID, problem->grid);
    lua_setfield(L, -2, "grid");
    lua_pushnumber(L, problem->T);
    lua_setfield(L, -2, "T");
    lua_pushinteger(L, problem->parts);
    lua_setfield(L, -2, "parts");
    lua_pushboolean(L, problem->work && hexp_work_has_part(problem->work, 0));
    lua_setfield(L, -2, "has_explicit");
    return 1;
}

/* problem_initial(problem) */
static int problem_initial(lua_State *L) {
    hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    hexp_lua_results results;
    hexp_lua_expect_results(L, problem->components, &results);
    HEXP_LUA_CALL(L, hexp_problem_initial(problem, results.fields));
    return hexp_lua_return_results(&results);
}

/* problem_exact(problem, t) */
static int problem_exact(lua_State *L) {
    const double t = luaL_checknumber(L, 2);
    const hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    hexp_lua_results results;
    hexp_lua_expect_results(L, problem->components, &results);
    HEXP_LUA_CALL(L, hexp_problem_exact(problem, t, results.fields));
    return hexp_lua_return_results(&results);
}

/* problem_part(problem, j, t, c, u...): F_j(t, u) if c is nil, and else the correction of u */
static int problem_part(lua_State *L) {
    const int part = hexp_lua_int(L, 2);
    const bool corrects = !lua_isnoneornil(L, 4);
    const double t = luaL_checknumber(L, 3), c = luaL_optnumber(L, 4, 0);
    hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    const hexp_field *u[HEXP_MAX_COMPONENTS];
    hexp_lua_results results;
    hexp_lua_expect_results(L, problem->components, &results);
    for (int i = 0; i < problem->components; i++)
        u[i] = hexp_lua_peek_promise(L, 5 + i, HEXP_LUA_FIELD);
    hexp_lua_check(L, hexp_promise_part(problem, part, t, corrects ? &c : NULL, u, results.fields));
    if (results.fields[0])
        return hexp_lua_return_results(&results);
    hexp_lua_hold_fields(L, 5, problem->components, u);
    hexp_lua_expect_results(L, problem->components, &results);
    HEXP_LUA_CALL(L, corrects ? hexp_problem_correct(problem, part, t, c, u, results.fields)
                              : hexp_problem_evaluate(problem, part, t, u, results.fields));
    return hexp_lua_return_results(&results);
}

/* matrix_new(problem, j [, t]): the matrix, and its number of unknowns */
static int matrix_new(lua_State *L) {
    const int part = hexp_lua_int(L, 2);
    const bool timed = !lua_isnoneornil(L, 3);
    const double t = luaL_optnumber(L, 3, 0);
    hexp_problem *problem = hexp_lua_hold(L, 1, HEXP_LUA_PROBLEM);
    hexp_part_matrix **matrix = hexp_lua_new(L, HEXP_LUA_MATRIX);
    HEXP_LUA_CALL(L, hexp_part_matrix_new(problem, part, timed ? &t : NULL, matrix));
    lua_pushinteger(L, (lua_Integer)(*matrix)->unknowns);
    return 2;
}

/* matrix_apply(matrix, u...) */
static int matrix_apply(lua_State *L) {
    const hexp_part_matrix *matrix = hexp_lua_hold(L, 1, HEXP_LUA_MATRIX);
    const hexp_field *u[HEXP_MAX_COMPONENTS];
    hexp_lua_hold_fields(L, 2, matrix->problem->components, u);
    hexp_lua_results results;
    hexp_lua_expect_results(L, matrix->problem->components, &results);
    hexp_lua_check(L, hexp_part_matrix_apply(matrix, u, results.fields));
    return hexp_lua_return_results(&results);
}

/* matrix_each(matrix, visit): calls visit(row, column, value) for each entry */
static int matrix_each(lua_State *L) {
    lua_settop(L, 2);
    const hexp_part_matrix *of_part = hexp_lua_hold(L, 1, HEXP_LUA_MATRIX);
    hexp_matrix **box = hexp_lua_new(L, HEXP_LUA_BUFFER);
    hexp_lua_check(L, hexp_part_matrix_assemble(of_part, box));
    const hexp_matrix *matrix = *box;
    for (int row = 0; row < matrix->size; row++) {
        for (int entry = matrix->row_start[row]; entry < matrix->row_start[row + 1]; entry++) {
            lua_pushvalue(L, 2);
            lua_pushinteger(L, row + 1);
            lua_pushinteger(L, matrix->column[entry] + 1);
            lua_pushnumber(L, matrix->value[entry]);
            lua_call(L, 3, 0);
        }
    }
    return 0;
}

const luaL_Reg hexp_lua_problem_functions[] = {{"problem_describe", problem_describe},
                                               {"problem_initial", problem_initial},
                                               {"problem_exact", problem_exact},
                                               {"problem_part", problem_part},
                                               {"matrix_new", matrix_new},
                                               {"matrix_apply", matrix_apply},
                                               {"matrix_each", matrix_each},
                                               {NULL, NULL}};
