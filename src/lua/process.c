/* Worker processes and their messages, and running another program without a shell.
 * Failures are returned as io's are: nil and a message. */
#include "engine/base/parallel.h"
#include "lua/binding.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

/* Unlike SIG_IGN, this is not passed on to the programs that a worker starts. */
static void overhear(int signal_number) {
    (void)signal_number;
}

/* Both sides get their end of a channel. The child ends with its parent, however that ends. */
static pid_t fork_with_channel(int *channel) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    (void)fflush(NULL); /* or both would write what is buffered */
    hexp_threads_prepare_fork();
    struct sigaction at_childs_end;
    if (sigaction(SIGCHLD, NULL, &at_childs_end) == 0 && at_childs_end.sa_handler == SIG_IGN)
        (void)signal(SIGCHLD, SIG_DFL); /* or the child's exit status would be thrown away */
    const pid_t parent = getpid(), child = fork();
    const int cause = errno;
    const int parents_end = ends[0], childs_end = ends[1];
    *channel = child == 0 ? childs_end : parents_end;
    close(child == 0 ? parents_end : childs_end);
    if (child < 0)
        close(*channel);
    if (child == 0) {
        (void)signal(SIGINT, overhear); /* Ctrl-C is the parent's to answer */
        hexp_threads_unbind_all();
#ifdef __linux__
        prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
        if (getppid() != parent)
            _exit(1);
    }
    errno = cause;
    return child;
}

/* fork(): the child's id, which is 0 in the child, and the channel */
static int fork_worker(lua_State *L) {
    int channel = -1;
    const pid_t child = fork_with_channel(&channel);
    if (child < 0)
        return luaL_fileresult(L, 0, NULL);
    lua_pushinteger(L, child);
    lua_pushinteger(L, channel);
    return 2;
}

/* Sends or receives all of the bytes; false if the other side is gone. */
static bool transfer(int channel, char *bytes, size_t count, bool sending) {
    while (count > 0) {
        const ssize_t moved =
            sending ? send(channel, bytes, count, MSG_NOSIGNAL) : recv(channel, bytes, count, 0);
        if (moved < 0 && errno == EINTR)
            continue;
        if (moved <= 0)
            return false;
        bytes += moved;
        count -= (size_t)moved;
    }
    return true;
}

/* send(channel, text): false if the other side is gone */
static int send_message(lua_State *L) {
    const int channel = hexp_lua_int(L, 1);
    luaL_checkstring(L, 2);
    lua_settop(L, 2);
    const uint64_t length = lua_rawlen(L, 2);
    lua_pushlstring(L, (const char *)&length, sizeof length);
    lua_insert(L, 2);
    lua_concat(L, 2);
    lua_pushboolean(L, transfer(channel, (char *)lua_tostring(L, 2), lua_rawlen(L, 2), true));
    return 1;
}

/* receive(channel): nil if the other side is gone */
static int receive_message(lua_State *L) {
    const int channel = hexp_lua_int(L, 1);
    uint64_t length = 0;
    luaL_Buffer buffer;
    if (transfer(channel, (char *)&length, sizeof length, false) &&
        transfer(channel, luaL_buffinitsize(L, &buffer, length), length, false))
        luaL_pushresultsize(&buffer, length);
    else
        lua_pushnil(L);
    return 1;
}

/* ready(channels, seconds): a list of those that have a message, or whose other side is gone */
static int ready(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    const int milliseconds = (int)(1000 * luaL_checknumber(L, 2));
    const size_t count = lua_rawlen(L, 1);
    struct pollfd *watched = lua_newuserdatauv(L, count * sizeof *watched, 0);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        watched[i] = (struct pollfd){.fd = hexp_lua_int(L, -1), .events = POLLIN};
        lua_pop(L, 1);
    }
    if (poll(watched, count, milliseconds) < 0 && errno != EINTR)
        return hexp_lua_raise(
            L, lua_pushfstring(L, "cannot wait for the workers: %s", strerror(errno)));
    lua_newtable(L);
    lua_Integer found = 0;
    for (size_t i = 0; i < count; i++) {
        if (watched[i].revents) {
            lua_pushinteger(L, watched[i].fd);
            lua_rawseti(L, -2, ++found);
        }
    }
    return 1;
}

static int wait_for(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

/* reap(id, channel): ends the worker if it still runs, and says how it ended */
static int reap(lua_State *L) {
    const pid_t child = hexp_lua_int(L, 1);
    luaL_argcheck(L, child > 0, 1, "not a process");
    kill(child, SIGKILL);
    close(hexp_lua_int(L, 2));
    const int status = wait_for(child);
    if (WIFSIGNALED(status))
        lua_pushfstring(L, "was killed by signal %d (%s)", WTERMSIG(status),
                        strsignal(WTERMSIG(status)));
    else
        lua_pushfstring(L, "exited with status %d", WEXITSTATUS(status));
    return 1;
}

/* signal(id, "INT" or "TERM") */
static int send_signal(lua_State *L) {
    static const char *const names[] = {"INT", "TERM", NULL};
    static const int numbers[] = {SIGINT, SIGTERM};
    const pid_t process = hexp_lua_int(L, 1);
    luaL_argcheck(L, process > 0, 1, "not a process");
    return luaL_fileresult(L, kill(process, numbers[luaL_checkoption(L, 2, NULL, names)]) == 0,
                           NULL);
}

/* flush(): every open file */
static int flush(lua_State *L) {
    return luaL_fileresult(L, fflush(NULL) == 0, NULL);
}

/* leave(status): ends a worker, without the clean-up that belongs to its parent */
static int leave(lua_State *L) {
    const int status = hexp_lua_int(L, 1);
    (void)fflush(NULL);
    _exit(status);
}

/* Reads until the other side is gone, and keeps as much as there is room for. Gives that length. */
static size_t read_start(int channel, char *text, size_t room) {
    char dropped[BUFSIZ];
    size_t length = 0;
    for (;;) {
        const bool has_room = length < room;
        const ssize_t count = has_room ? read(channel, text + length, room - length)
                                       : read(channel, dropped, sizeof dropped);
        if (count == 0 || (count < 0 && errno != EINTR))
            return length;
        if (has_room && count > 0)
            length += (size_t)count;
    }
}

enum { MOST_ARGUMENTS = 8, MOST_OUTPUT = 2000 };
/* The exit statuses that a shell reports; the number of a signal is added to the second. */
enum { NOT_STARTED = 127, KILLED = 128 };

/* execute(folder, program, argument...): the exit status, which is 127 if it could not be started,
 * and the start of what it printed */
static int execute(lua_State *L) {
    const char *folder = luaL_checkstring(L, 1);
    char *arguments[MOST_ARGUMENTS + 1] = {(char *)luaL_checkstring(L, 2)};
    for (int m = 1; m < MOST_ARGUMENTS; m++)
        arguments[m] = (char *)luaL_optstring(L, m + 2, NULL);
    int channel = -1;
    const pid_t child = fork_with_channel(&channel);
    if (child < 0)
        return luaL_fileresult(L, 0, NULL);
    if (child == 0) {
        const int nothing = open("/dev/null", O_RDONLY);
        if (chdir(folder) == 0 && nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 &&
            dup2(channel, STDOUT_FILENO) >= 0 && dup2(channel, STDERR_FILENO) >= 0)
            execvp(arguments[0], arguments);
        _exit(NOT_STARTED);
    }
    char output[MOST_OUTPUT];
    const size_t length = read_start(channel, output, sizeof output);
    close(channel);
    const int status = wait_for(child);
    lua_pushinteger(L, WIFEXITED(status) ? WEXITSTATUS(status) : KILLED + WTERMSIG(status));
    lua_pushlstring(L, output, length);
    return 2;
}

/* process_id() */
static int process_id(lua_State *L) {
    lua_pushinteger(L, getpid());
    return 1;
}

/* mute(on): sends standard output nowhere, or back to where it went */
static int mute(lua_State *L) {
    static int saved = -1; /* the true standard output, while it is muted */
    const bool on = lua_toboolean(L, 1);
    (void)fflush(stdout);
    const bool is_muted = saved >= 0;
    if (on == is_muted)
        return 0;
    const int target = on ? open("/dev/null", O_WRONLY) : saved;
    if (target < 0)
        return luaL_fileresult(L, 0, "/dev/null");
    saved = on ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) : -1;
    dup2(target, STDOUT_FILENO);
    close(target);
    return 0;
}

const luaL_Reg hexp_lua_process_functions[] = {
    {"fork", fork_worker},      {"send", send_message}, {"receive", receive_message},
    {"ready", ready},           {"reap", reap},         {"signal", send_signal},
    {"flush", flush},           {"leave", leave},       {"execute", execute},
    {"process_id", process_id}, {"mute", mute},         {NULL, NULL}};
