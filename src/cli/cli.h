/* The parts of the hexp command. What it does with its arguments is in the module hexp.command. */
#ifndef HEXP_CLI_H
#define HEXP_CLI_H

#include <lua.h>
#include <stdbool.h>
#include <stddef.h>

/* A module of the Lua half, built in so that the command works from anywhere. */
typedef struct hexp_script {
    const char *module, *chunk_name;
    const unsigned char *text;
    size_t length;
} hexp_script;

/* All of them, followed by one whose `module` is NULL. cmake/Embed.cmake writes this list. */
extern const hexp_script hexp_scripts[];

/* Sets up the signals, the BLAS and the allocator. */
void hexp_process_prepare(void);
/* Whether a pipe was closed by its reader, as by `head`. That is no failure. */
bool hexp_process_has_lost_reader(void);

/* From here on Ctrl-C closes the state, unless that is NULL, and ends the process with
 * status 130. */
void hexp_interrupt_install(lua_State *L);
/* Lua: interrupt_raises(on). While on, Ctrl-C raises an error instead, as a prompt needs. */
int hexp_interrupt_raises(lua_State *L);

/* Lua: read_line(prompt, complete, history_file). The line, or nil at the end. */
int hexp_read_line(lua_State *L);

#endif
