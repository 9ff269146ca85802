#include "lua/callback.h"

#include "engine/time/problem.h"
#include "lua/collector.h"

#include <string.h>

/* Its address is the registry's key to the weak table of contexts. */
static const char REMEMBERED = 0;

/* The coroutine that called the engine. A failed callback leaves its error on that one's stack. */
static _Thread_local lua_State *caller;

/* The arguments of a Lua function, and where its results go. */
typedef struct call {
    const void *context;
    hexp_problem *problem; /* the first argument, unless it is NULL */
    const double *numbers; /* the next ones */
    int number_count;
    const hexp_field *const *fields; /* the last ones, up to a NULL */
    int most_fields;
    hexp_field **field_results; /* one of these three gets what the function returns */
    hexp_operator **operator_results;
    hexp_pair_formulas *formulas;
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

/* Pushes what is remembered under the key, and gives its type. */
static int recall(lua_State *L, const void *key) {
    push_remembered_table(L);
    const int type = lua_rawgetp(L, -1, key);
    lua_remove(L, -2);
    return type;
}

/* On the stack of run_protected, the results lie above its one argument. */
enum { FIRST_RESULT = 2 };

/* The results are theta, and the k entries of each of four lists. */
static void take_formulas(lua_State *L, int k, hexp_pair_formulas *formulas) {
    double *const lists[] = {formulas->a, formulas->b, formulas->bhat, formulas->bcheck};
    int index = FIRST_RESULT;
    formulas->theta = lua_tonumber(L, index++);
    for (size_t list = 0; list < sizeof lists / sizeof *lists; list++)
        for (int i = 0; i < k; i++)
            lists[list][i] = lua_tonumber(L, index++);
}

/* The Lua half has made sure of their kind and number. */
static void take_results(lua_State *L, const call *job) {
    for (int index = FIRST_RESULT; index <= lua_gettop(L); index++) {
        const int i = index - FIRST_RESULT;
        if (job->problem) /* a step may return promises */
            job->field_results[i] = hexp_retain(hexp_lua_peek_promise(L, index, HEXP_LUA_FIELD));
        else if (job->field_results)
            job->field_results[i] = hexp_retain(hexp_lua_peek(L, index, HEXP_LUA_FIELD));
        else if (lua_toboolean(L, index))
            job->operator_results[i] = hexp_retain(hexp_lua_peek(L, index, HEXP_LUA_OPERATOR));
    }
}

static int run_protected(lua_State *L) {
    const call *job = lua_touserdata(L, 1);
    if (recall(L, job->context) != LUA_TFUNCTION)
        return hexp_lua_raise(L, "this object has been collected, and its functions with it");
    if (job->problem) {
        hexp_lua_share(L, HEXP_LUA_PROBLEM, job->problem);
        if (hexp_problem_identity(job->problem)) { /* a run's copy gets the notes of the original */
            recall(L, hexp_problem_identity(job->problem));
            lua_setiuservalue(L, -2, 1);
        }
    }
    luaL_checkstack(L, job->number_count + LUA_MINSTACK, NULL);
    for (int m = 0; m < job->number_count; m++)
        lua_pushnumber(L, job->numbers[m]);
    for (int m = 0; m < job->most_fields && job->fields[m]; m++)
        hexp_lua_share(L, HEXP_LUA_FIELD, job->fields[m]);
    lua_call(L, lua_gettop(L) - 2, LUA_MULTRET);
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    if (job->formulas)
        take_formulas(L, job->number_count + 1, job->formulas);
    else
        take_results(L, job);
    lua_settop(L, 0);
    hexp_lua_collect_young(L);
    return 0;
}

static hexp_status run(call job) {
    lua_State *L = caller;
    lua_pushcfunction(L, run_protected);
    lua_pushlightuserdata(L, &job);
    const int outcome = lua_pcall(L, 1, 0, 0);
    caller = L; /* the function may have called the engine from another coroutine */
    return outcome == LUA_OK ? HEXP_OK : HEXP_CALLBACK;
}

hexp_status hexp_lua_call_data(void *context, double t, const hexp_field *const *coordinates,
                               hexp_field **result) {
    return run((call){.context = context,
                      .numbers = &t,
                      .number_count = 1,
                      .fields = coordinates,
                      .most_fields = coordinates[0]->grid->dimensions,
                      .field_results = result});
}

hexp_data hexp_lua_data(lua_State *L, int index) {
    if (lua_isfunction(L, index))
        return (hexp_data){.function = hexp_lua_call_data, .context = hexp_lua_context(L, index)};
    if (lua_isuserdata(L, index))
        return (hexp_data){.field = hexp_lua_peek(L, index, HEXP_LUA_FIELD)};
    return (hexp_data){.constant = lua_tonumber(L, index)};
}

hexp_status hexp_lua_call_mapping(void *context, double t, const hexp_field *const *u,
                                  hexp_field **result) {
    return run((call){.context = context,
                      .numbers = &t,
                      .number_count = 1,
                      .fields = u,
                      .most_fields = HEXP_MAX_COMPONENTS,
                      .field_results = result});
}

hexp_status hexp_lua_call_operators(void *context, double t, const hexp_field *const *u,
                                    hexp_operator **result) {
    return run((call){.context = context,
                      .numbers = &t,
                      .number_count = 1,
                      .fields = u,
                      .most_fields = u ? HEXP_MAX_COMPONENTS : 0,
                      .operator_results = result});
}

hexp_status hexp_lua_call_variable(void *context, const double *ratios, int k,
                                   hexp_pair_formulas *formulas) {
    return run(
        (call){.context = context, .numbers = ratios, .number_count = k - 1, .formulas = formulas});
}

/* Whether the error on the stack is the engine's latest, with the script's place before it. */
static bool is_engine_error(lua_State *L) {
    return lua_type(L, -1) == LUA_TSTRING && strstr(lua_tostring(L, -1), hexp_last_error());
}

hexp_status hexp_lua_call_step(void *context, hexp_problem *problem, double t, double dt,
                               const hexp_field *const *u, hexp_field **next) {
    problem->failure = HEXP_OK;
    const hexp_status status = run((call){.context = context,
                                          .problem = problem,
                                          .numbers = (const double[]){t, dt},
                                          .number_count = 2,
                                          .fields = u,
                                          .most_fields = problem->components,
                                          .field_results = next});
    const bool engine_failed = problem->failure != HEXP_OK && problem->failure != HEXP_CALLBACK;
    if (status == HEXP_OK || !problem->can_retry || !engine_failed || !is_engine_error(caller))
        return status;
    lua_pop(caller, 1); /* the failure has only passed through the script */
    return problem->failure;
}
