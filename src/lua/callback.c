#include "lua/callback.h"

#include "engine/time/problem.h"

static const char REMEMBERED = 0;

/* The coroutine that called the engine. A failed callback leaves its error on that one's stack. */
static _Thread_local lua_State *caller;

typedef struct call {
    const void *context;
    hexp_problem *problem;
    const double *numbers;
    int number_count;
    const hexp_field *const *fields;
    int field_count;
    hexp_field **result;
} call;

void hexp_lua_expect_callbacks(lua_State *L) {
    luaL_checkstack(L, 4, NULL);
    caller = L;
}

static void push_remembered_table(lua_State *L) {
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &REMEMBERED) == LUA_TTABLE)
        return;
    lua_pop(L, 1);
    lua_newtable(L);
    lua_createtable(L, 0, 1);
    lua_pushliteral(L, "v");
    lua_setfield(L, -2, "__mode");
    lua_setmetatable(L, -2);
    lua_pushvalue(L, -1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &REMEMBERED);
}

void hexp_lua_remember(lua_State *L, const void *key, int index) {
    index = lua_absindex(L, index);
    luaL_checkstack(L, 4, NULL);
    push_remembered_table(L);
    lua_pushvalue(L, index);
    lua_rawsetp(L, -2, key);
    lua_pop(L, 1);
}

void *hexp_lua_context(lua_State *L, int index) {
    luaL_checktype(L, index, LUA_TFUNCTION);
    void *key = (void *)lua_topointer(L, index);
    hexp_lua_remember(L, key, index);
    return key;
}

static int recall(lua_State *L, const void *key) {
    push_remembered_table(L);
    const int type = lua_rawgetp(L, -1, key);
    lua_remove(L, -2);
    return type;
}

static int run_protected(lua_State *L) {
    const call *job = lua_touserdata(L, 1);
    if (recall(L, job->context) != LUA_TFUNCTION)
        return hexp_lua_raise(L, "this object has been collected, and its functions with it");
    if (job->problem) {
        hexp_lua_share(L, HEXP_LUA_PROBLEM, job->problem);
        if (job->problem->work) {
            recall(L, job->problem->work->system);
            lua_setiuservalue(L, -2, 1);
        }
    }
    for (int m = 0; m < job->number_count; m++)
        lua_pushnumber(L, job->numbers[m]);
    for (int m = 0; m < job->field_count; m++)
        hexp_lua_share(L, HEXP_LUA_FIELD, job->fields[m]);
    lua_call(L, lua_gettop(L) - 2, 1);
    *job->result = hexp_retain(hexp_lua_peek(L, -1, HEXP_LUA_FIELD));
    return 0;
}

static hexp_status run(call job) {
    lua_State *L = caller;
    lua_pushcfunction(L, run_protected);
    lua_pushlightuserdata(L, &job);
    const int outcome = lua_pcall(L, 1, 0, 0);
    caller = L;
    return outcome == LUA_OK ? HEXP_OK : HEXP_CALLBACK;
}

hexp_status hexp_lua_call_data(void *context, double t, const hexp_field *const *coordinates,
                               hexp_field **result) {
    return run((call){context, NULL, &t, 1, coordinates, coordinates[0]->grid->dimensions, result});
}

hexp_status hexp_lua_call_mapping(void *context, double t, const hexp_field *const *u,
                                  hexp_field **result) {
    return run((call){context, NULL, &t, 1, u, 1, result});
}

hexp_status hexp_lua_call_step(void *context, hexp_problem *problem, double t, double dt,
                               const hexp_field *u, hexp_field **next) {
    return run((call){context, problem, (const double[]){t, dt}, 2, &u, 1, next});
}
