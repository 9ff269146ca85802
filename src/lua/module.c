/* hexp.core: the functions of all the bindings, in one table. */
#include "engine/base/parallel.h"
#include "lua/binding.h"

int luaopen_hexp_core(lua_State *L) {
    const luaL_Reg *const groups[] = {
        hexp_lua_binding_functions,        hexp_lua_error_functions,
        hexp_lua_grid_functions,           hexp_lua_field_functions,
        hexp_lua_arithmetic_functions,     hexp_lua_operator_functions,
        hexp_lua_problem_config_functions, hexp_lua_problem_functions,
        hexp_lua_scheme_functions,         hexp_lua_analysis_functions,
        hexp_lua_stepper_functions,        hexp_lua_norm_functions,
        hexp_lua_machine_functions,        hexp_lua_process_functions,
        hexp_lua_file_functions,           hexp_lua_text_functions,
        hexp_lua_fingerprint_functions,    NULL};
    hexp_threads_unbind(); /* or the workers of a sweep would all inherit one core */
    hexp_lua_open_types(L);
    lua_newtable(L);
    for (const luaL_Reg *const *group = groups; *group; group++)
        luaL_setfuncs(L, *group, 0);
    lua_pushstring(L, hexp_version());
    lua_setfield(L, -2, "version");
    return 1;
}
