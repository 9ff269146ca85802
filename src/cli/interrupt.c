/* Ctrl-C. A hook answers it at the next Lua instruction. Should a long call in C keep Lua waiting,
 * a timer ends the process, which loses nothing: journals are written at once, and files whole. */
#include "cli/cli.h"

#include <lauxlib.h>
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

enum {
    INTERRUPTED = 128 + SIGINT, /* the status that a shell gives a process ended by Ctrl-C */
    PATIENCE_MICROSECONDS = 500000
};

static lua_State *volatile main_state; /* NULL once the process is on its way out */
static volatile sig_atomic_t raises;   /* see hexp_interrupt_raises */
static volatile sig_atomic_t pending;  /* the hook is set, and has not run yet */

static void leave(int signal_number) {
    (void)signal_number;
    static const char message[] = "\nhexp: interrupted\n";
    const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(INTERRUPTED);
}

static void answer(lua_State *L, lua_Debug *frame) {
    (void)frame;
    lua_sethook(L, NULL, 0, 0);
    pending = 0;
    if (raises) {
        lua_pushliteral(L, "interrupted");
        lua_error(L);
    }
    /* Not an error, which a pcall could catch. Closing the state runs the pending clean-ups. */
    lua_close(L);
    (void)fflush(NULL);
    leave(0);
}

static void on_interrupt(int signal_number) {
    if (raises && pending)
        leave(signal_number);
    if (!raises && !main_state)
        return;
    pending = 1;
    /* Lua allows this one call in a signal handler. */
    lua_sethook(main_state, answer, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1);
    if (raises)
        return;
    main_state = NULL;
    (void)signal(SIGALRM, leave);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = PATIENCE_MICROSECONDS}, NULL);
}

void hexp_interrupt_install(lua_State *L) {
    main_state = L;
    struct sigaction action = {.sa_handler = L ? on_interrupt : leave};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
}

int hexp_interrupt_raises(lua_State *L) {
    raises = lua_toboolean(L, 1);
    return 0;
}
