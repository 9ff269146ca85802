/* Marks the lines of the Lua half that run, in a build for scripts/coverage. Each module has a file
 * with a byte for each line. All processes map it, so nothing is lost however they end. */
#include "cli/cli.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_LINES = 4096, REMEMBERED = 1021 };

/* The chunk names that were seen, by their addresses. The address of a name that Lua has freed may
 * come to hold another, so the text is compared too. */
static struct module {
    const char *chunk_name;
    char *marks;
} remembered[REMEMBERED];

static char *map_marks(const hexp_script *script) {
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", HEXP_LUA_MARKS, script->module);
    const int file = open(path, O_RDWR | O_CREAT, 0666);
    char *marks = MAP_FAILED;
    if (file >= 0 && (lseek(file, 0, SEEK_END) == MOST_LINES || ftruncate(file, MOST_LINES) == 0))
        marks = mmap(NULL, MOST_LINES, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (file >= 0)
        close(file);
    return marks == MAP_FAILED ? NULL : marks;
}

static char *marks_of(const char *chunk_name) {
    struct module *known = &remembered[(size_t)chunk_name % REMEMBERED];
    if (known->chunk_name && strcmp(known->chunk_name, chunk_name) == 0)
        return known->marks;
    static char *mapped[REMEMBERED];
    for (int m = 0; m < REMEMBERED && hexp_scripts[m].module; m++) {
        if (strcmp(hexp_scripts[m].chunk_name, chunk_name) == 0) {
            if (!mapped[m])
                mapped[m] = map_marks(&hexp_scripts[m]);
            *known = (struct module){hexp_scripts[m].chunk_name, mapped[m]};
            return mapped[m];
        }
    }
    return NULL;
}

static void mark_line(lua_State *L, lua_Debug *frame) {
    lua_getinfo(L, "S", frame);
    char *marks = frame->source[0] == '=' ? marks_of(frame->source) : NULL;
    const int line = frame->currentline;
    if (marks && line > 0 && line < MOST_LINES && !marks[line])
        marks[line] = 1;
}

/* The linker's --wrap sends the program's call here. */
void __real_luaL_openlibs(lua_State *L), __wrap_luaL_openlibs(lua_State *L);

void __wrap_luaL_openlibs(lua_State *L) {
    __real_luaL_openlibs(L);
    lua_sethook(L, mark_line, LUA_MASKLINE, 0);
}
