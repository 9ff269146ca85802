/* Facts about the machine, and the engine's settings for it. */
#include "engine/base/machine.h"
#include "engine/base/blas.h"
#include "engine/base/control_group.h"
#include "engine/base/limits.h"
#include "lua/binding.h"

#include <math.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* cores(): those that this process may use */
static int cores(lua_State *L) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
#endif
    count = (long)fmin((double)count, ceil(hexp_control_group_cores("")));
    lua_pushinteger(L, count > 1 ? count : 1);
    return 1;
}

/* set_threads(count) */
static int set_threads(lua_State *L) {
    /* OpenMP ends the process if a cap leaves no addresses for the stack of a thread. */
    const double addresses_per_thread = 100e6;
    hexp_set_threads(
        (int)fmin(hexp_lua_int(L, 1), hexp_machine_free_addresses() / addresses_per_thread));
    return 0;
}

/* seconds(): a steady clock */
static int seconds(lua_State *L) {
    lua_pushnumber(L, hexp_machine_seconds());
    return 1;
}

/* instruction_sets(): the one in use, and a list of all that the processor has */
static int instruction_sets(lua_State *L) {
    const hexp_kernels *chosen = NULL;
    hexp_lua_check(L, hexp_machine_choose_kernels(&chosen));
    lua_pushstring(L, chosen->name);
    lua_newtable(L);
    for (int index = 0; hexp_machine_kernels(index); index++) {
        lua_pushstring(L, hexp_machine_kernels(index)->name);
        lua_rawseti(L, -2, index + 1);
    }
    return 2;
}

/* lapack(): its version and make */
static int lapack(lua_State *L) {
    char text[300];
    hexp_blas_describe(text, sizeof text);
    lua_pushstring(L, text);
    return 1;
}

/* terminal_width(): of standard error; nil if that is no terminal */
static int terminal_width(lua_State *L) {
    enum { USUAL_WIDTH = 80 };
    if (!isatty(STDERR_FILENO)) {
        lua_pushnil(L);
        return 1;
    }
    struct winsize size = {0};
    const bool is_known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    lua_pushinteger(L, is_known ? size.ws_col : USUAL_WIDTH);
    return 1;
}

/* limits(): a table of them */
static int limits(lua_State *L) {
    static const struct {
        const char *name;
        int value;
    } all[] = {{"cells", HEXP_MAX_CELLS},           {"parts", HEXP_MAX_PARTS},
               {"components", HEXP_MAX_COMPONENTS}, {"k", HEXP_MAX_K},
               {"steps", HEXP_MAX_STEPS},           {"dense", HEXP_MAX_DENSE_NODES}};
    lua_newtable(L);
    for (size_t m = 0; m < sizeof all / sizeof *all; m++) {
        lua_pushinteger(L, all[m].value);
        lua_setfield(L, -2, all[m].name);
    }
    return 1;
}

/* memory_in_use(): by the engine, in bytes */
static int memory_in_use(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)hexp_memory_in_use());
    return 1;
}

/* fail_allocation(count): see hexp_memory_fail_after */
static int fail_allocation(lua_State *L) {
    lua_pushinteger(L, hexp_memory_fail_after(hexp_lua_int(L, 1)));
    return 1;
}

const luaL_Reg hexp_lua_machine_functions[] = {{"cores", cores},
                                               {"set_threads", set_threads},
                                               {"seconds", seconds},
                                               {"instruction_sets", instruction_sets},
                                               {"lapack", lapack},
                                               {"terminal_width", terminal_width},
                                               {"limits", limits},
                                               {"memory_in_use", memory_in_use},
                                               {"fail_allocation", fail_allocation},
                                               {NULL, NULL}};
