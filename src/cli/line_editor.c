/* Reading a line at the prompt, with history and completion if libedit was found. */
#include "cli/cli.h"

#include <lauxlib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef HEXP_HAVE_LIBEDIT
#include <editline/readline.h>
#include <langinfo.h>
#include <locale.h>

/* The stack indices of read_line's function `complete`, and of the list that it has returned. */
enum { COMPLETE = 2, CANDIDATES = 4 };
enum { HISTORY_LINES = 1000 };

/* The state that is reading a line, for libedit's callbacks; NULL before the first line. */
static lua_State *reader;

/* Takes `complete` and the word as a light userdata, so that even making the string
 * is protected. */
static int find_candidates(lua_State *L) {
    lua_pushstring(L, lua_touserdata(L, 2));
    lua_remove(L, 2);
    lua_call(L, 1, 1);
    return 1;
}

/* libedit asks for one candidate after another, and frees each. */
static char *next_candidate(const char *word, int index) {
    lua_State *L = reader;
    static lua_Integer given;
    if (index == 0) {
        given = 0;
        lua_settop(L, CANDIDATES - 1);
        lua_pushcfunction(L, find_candidates);
        lua_pushvalue(L, COMPLETE);
        lua_pushlightuserdata(L, (void *)word);
        (void)lua_pcall(L, 2, 1, 0);
    }
    if (!lua_istable(L, CANDIDATES))
        return NULL;
    char *candidate =
        lua_rawgeti(L, CANDIDATES, ++given) == LUA_TSTRING ? strdup(lua_tostring(L, -1)) : NULL;
    lua_pop(L, 1);
    return candidate;
}

static char **complete(const char *word, int start, int end) {
    (void)start;
    (void)end;
    rl_attempted_completion_over = 1;
    rl_completion_append_character = '\0';
    return rl_completion_matches(word, next_candidate);
}

static char *edit_line(lua_State *L, const char *prompt, const char *history) {
    static char word_breaks[] = " \t\n\"'`()[]{}<>=;,+-*/^#%~&|";
    if (!reader) {
        /* libedit drops what the locale has no letter for. Numbers keep their point. */
        if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "ANSI_X3.4-1968") == 0)
            (void)setlocale(LC_CTYPE, "C.UTF-8");
        rl_attempted_completion_function = complete;
        rl_basic_word_break_characters = word_breaks;
        rl_completer_word_break_characters = word_breaks;
        using_history();
        stifle_history(HISTORY_LINES);
        if (history)
            (void)read_history(history);
    }
    reader = L;
    char *line = readline(prompt);
    if (line && *line) {
        add_history(line);
        if (history)
            (void)write_history(history);
    }
    return line;
}
#else
static char *edit_line(lua_State *L, const char *prompt, const char *history) {
    (void)L;
    (void)history;
    (void)fputs(prompt, stdout);
    (void)fflush(stdout);
    char *line = NULL;
    size_t capacity = 0;
    if (getline(&line, &capacity, stdin) >= 0) {
        line[strcspn(line, "\n")] = '\0';
        return line;
    }
    clearerr(stdin);
    free(line);
    return NULL;
}
#endif

int hexp_read_line(lua_State *L) {
    lua_settop(L, 3);
    char *line = edit_line(L, luaL_checkstring(L, 1), luaL_optstring(L, 3, NULL));
    lua_pushstring(L, line);
    free(line);
    return 1;
}
