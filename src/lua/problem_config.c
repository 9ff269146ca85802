/* Making a problem from the table that the Lua half has checked and put in order. */
#include "engine/time/problem.h"
#include "lua/callback.h"

/* The stack indices of problem_new's arguments. */
enum { CONFIG = 1, NOTES = 2 };

/* The readers take the value on top of the stack, and pop it. The scope keeps what they give. */
typedef struct reader {
    lua_State *L;
    void *scope;
} reader;

/* These two push an entry of the table on top, and pass the reader on: read_text(key(from,
 * "name")). The index counts from 0. */
static const reader *key(const reader *from, const char *name) {
    luaL_checktype(from->L, -1, LUA_TTABLE);
    lua_getfield(from->L, -1, name);
    return from;
}

static const reader *item(const reader *from, int index) {
    luaL_checktype(from->L, -1, LUA_TTABLE);
    lua_rawgeti(from->L, -1, index + 1);
    return from;
}

static void *allocate(const reader *from, int count, size_t size) {
    void *memory = hexp_new(from->scope, (size_t)count, size);
    hexp_lua_check(from->L, memory ? HEXP_OK : HEXP_NO_MEMORY);
    return memory;
}

/* nil and false give NULL. */
static const void *read_object(const reader *from, hexp_lua_type type) {
    const void *object = lua_toboolean(from->L, -1) ? hexp_lua_peek(from->L, -1, type) : NULL;
    hexp_lua_check(from->L, hexp_keep(from->scope, object));
    lua_pop(from->L, 1);
    return object;
}

static void *read_function(const reader *from) {
    void *context = lua_isnil(from->L, -1) ? NULL : hexp_lua_context(from->L, -1);
    lua_pop(from->L, 1);
    return context;
}

static const char *read_text(const reader *from) {
    const char *text = lua_tostring(from->L, -1);
    const char *copy = text ? hexp_copy_text(from->scope, text) : NULL;
    hexp_lua_check(from->L, text && !copy ? HEXP_NO_MEMORY : HEXP_OK);
    lua_pop(from->L, 1);
    return copy;
}

static const hexp_data *read_data(const reader *from) {
    hexp_data *data = lua_toboolean(from->L, -1) ? allocate(from, 1, sizeof *data) : NULL;
    if (data) {
        *data = hexp_lua_data(from->L, -1);
        hexp_lua_check(from->L, hexp_keep(from->scope, data->field));
    }
    lua_pop(from->L, 1);
    return data;
}

static hexp_data data_or_zero(const hexp_data *data) {
    return data ? *data : (hexp_data){.constant = 0};
}

static hexp_boundary read_boundary(const reader *from) {
    static const char *const kinds[] = {"none", "dirichlet", "neumann", "pde", "robin", NULL};
    hexp_boundary boundary = {.kind = HEXP_NO_BOUNDARY};
    if (!lua_isnil(from->L, -1)) {
        boundary.kind = (hexp_boundary_kind)luaL_checkoption(key(from, "kind")->L, -1, NULL, kinds);
        lua_pop(from->L, 1);
        boundary.data = data_or_zero(read_data(key(from, "data")));
        boundary.a = data_or_zero(read_data(key(from, "a")));
        boundary.b = data_or_zero(read_data(key(from, "b")));
    }
    lua_pop(from->L, 1);
    return boundary;
}

/* Its `ends` are the low and the high one of each axis in turn. */
static void read_component(const reader *from, hexp_component_config *component) {
    component->name = read_text(key(from, "name"));
    component->initial = read_object(key(from, "initial"), HEXP_LUA_FIELD);
    component->obstacle = read_object(key(from, "obstacle"), HEXP_LUA_FIELD);
    component->source = read_data(key(from, "source"));
    component->exact = read_data(key(from, "exact"));
    key(from, "ends");
    for (int axis = 0; axis < HEXP_MAX_AXES; axis++)
        for (int side = 0; side < 2; side++)
            component->boundary[axis][side] = read_boundary(item(from, 2 * axis + side));
    lua_pop(from->L, 2);
}

static hexp_part_config read_part(const reader *from, int components) {
    static const char *const kinds[] = {"operators", "operator", "quasilinear", "reaction", NULL};
    enum { STEADY, VARYING, QUASILINEAR, REACTION };
    const hexp_operator **operators = allocate(from, components, sizeof(hexp_operator *));
    const hexp_data **sources = allocate(from, components, sizeof(hexp_data *));
    const int kind = luaL_checkoption(key(from, "kind")->L, -1, NULL, kinds);
    lua_pop(from->L, 1);
    hexp_part_config part = {.context = read_function(key(from, "call")), .sources = sources};
    if (kind == STEADY)
        part.operators = operators;
    else if (kind == VARYING)
        part.operators_at = hexp_lua_call_operators;
    else if (kind == QUASILINEAR)
        part.quasilinear = hexp_lua_call_operators;
    else
        part.reaction = hexp_lua_call_mapping;
    for (int i = 0; i < components; i++) {
        operators[i] = read_object(item(key(from, "operators"), i), HEXP_LUA_OPERATOR);
        lua_pop(from->L, 1);
        sources[i] = read_data(item(key(from, "sources"), i));
        lua_pop(from->L, 1);
    }
    lua_pop(from->L, 1);
    return part;
}

static hexp_mapping read_mapping(const reader *from) {
    void *context = read_function(from);
    return (hexp_mapping){context ? hexp_lua_call_mapping : NULL, context};
}

static int read_length(const reader *from, int most) {
    luaL_checktype(from->L, -1, LUA_TTABLE);
    const size_t length = lua_rawlen(from->L, -1);
    luaL_argcheck(from->L, length <= (size_t)most, CONFIG, "a list is too long");
    return (int)length;
}

/* problem_new(config, notes). The notes must keep the config's functions alive. */
static int problem_new(lua_State *L) {
    lua_settop(L, NOTES);
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    const reader from = {L, hexp_lua_buffer(L, 1, 1)};
    hexp_system_config config = {.grid = NULL};
    lua_getfield(L, CONFIG, "event_times");
    config.events.times = hexp_lua_numbers(L, -1, &config.events.count);
    lua_pushvalue(L, CONFIG);
    config.grid = read_object(key(&from, "grid"), HEXP_LUA_GRID);
    config.T = lua_tonumber(key(&from, "T")->L, -1);
    lua_pop(L, 1);
    const int count = read_length(key(&from, "components"), HEXP_MAX_COMPONENTS);
    hexp_component_config *components = allocate(&from, count, sizeof *components);
    for (int i = 0; i < count; i++)
        read_component(item(&from, i), &components[i]);
    lua_pop(L, 1);
    config.components = components;
    config.component_count = count;
    config.parts = read_length(key(&from, "implicit"), HEXP_MAX_PARTS);
    hexp_part_config *implicit = allocate(&from, config.parts, sizeof *implicit);
    for (int j = 0; j < config.parts; j++)
        implicit[j] = read_part(item(&from, j), count);
    lua_pop(L, 1);
    config.implicit = implicit;
    config.explicit_part = read_part(key(&from, "explicit"), count);
    config.reaction = read_mapping(key(&from, "reaction"));
    config.events.name = read_text(key(&from, "event_name"));
    config.events.apply = read_mapping(key(&from, "event"));
    hexp_problem **problem = hexp_lua_new(L, HEXP_LUA_PROBLEM);
    HEXP_LUA_CALL(L, hexp_problem_new_system(&config, problem));
    hexp_lua_remember(L, hexp_problem_identity(*problem), NOTES);
    lua_pushvalue(L, NOTES);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

const luaL_Reg hexp_lua_problem_config_functions[] = {{"problem_new", problem_new}, {NULL, NULL}};
