/* The hexp command: a Lua state with the Lua half built in, which runs hexp.command. */
#include "cli/cli.h"
#include "lua/binding.h"

#include <limits.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static int load_script(lua_State *L) {
    const hexp_script *script = lua_touserdata(L, lua_upvalueindex(1));
    if (luaL_loadbufferx(L, (const char *)script->text, script->length, script->chunk_name, "t") !=
        LUA_OK)
        return lua_error(L);
    lua_call(L, 0, 1);
    return 1;
}

static void preload_modules(lua_State *L) {
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    lua_pushcfunction(L, luaopen_hexp_core);
    lua_setfield(L, -2, "hexp.core");
    for (const hexp_script *script = hexp_scripts; script->module; script++) {
        lua_pushlightuserdata(L, (void *)script);
        lua_pushcclosure(L, load_script, 1);
        lua_setfield(L, -2, script->module);
    }
    lua_pop(L, 1);
}

/* What hexp.command needs of the program around it. */
static void push_host(lua_State *L, const char *program) {
    static const luaL_Reg functions[] = {
        {"read_line", hexp_read_line}, {"interrupt_raises", hexp_interrupt_raises}, {NULL, NULL}};
    luaL_newlib(L, functions);
    char path[PATH_MAX];
    lua_pushstring(L, realpath("/proc/self/exe", path) ? path : program);
    lua_setfield(L, -2, "program");
    lua_pushboolean(L, isatty(STDIN_FILENO));
    lua_setfield(L, -2, "interactive");
}

static int run_command(lua_State *L) {
    char **arguments = lua_touserdata(L, 1);
    luaL_openlibs(L);
    lua_gc(L, LUA_GCGEN, 0, 0); /* as in lua5.4; see hexp_lua_collect_young */
    preload_modules(L);
    lua_getglobal(L, "require");
    lua_pushliteral(L, "hexp.command");
    lua_call(L, 1, 1);
    lua_newtable(L);
    for (int m = 1; arguments[m]; m++) {
        lua_pushstring(L, arguments[m]);
        lua_rawseti(L, -2, m);
    }
    push_host(L, arguments[0]);
    lua_call(L, 2, 1);
    return 1;
}

int main(int count, char **arguments) {
    hexp_process_prepare();
    lua_State *L = count > 0 ? luaL_newstate() : NULL;
    if (!L) {
        (void)fputs("hexp: cannot start Lua\n", stderr);
        return EXIT_FAILURE;
    }
    hexp_interrupt_install(L);
    lua_pushcfunction(L, run_command);
    lua_pushlightuserdata(L, (void *)arguments);
    int status = EXIT_FAILURE;
    if (lua_pcall(L, 1, 1, 0) == LUA_OK)
        status = (int)lua_tointeger(L, -1);
    else
        (void)fprintf(stderr, "hexp: %s\n", lua_isstring(L, -1) ? lua_tostring(L, -1) : "error");
    hexp_interrupt_install(NULL);
    lua_close(L);
    if ((fflush(stdout) != 0 || ferror(stdout)) && !hexp_process_has_lost_reader()) {
        (void)fputs("hexp: could not write all of the standard output\n", stderr);
        return EXIT_FAILURE;
    }
    return status;
}
