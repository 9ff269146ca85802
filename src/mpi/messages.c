/* hexp.mpi: text messages between ranks. It is a module apart, loaded only under an MPI launcher,
 * so that a plain run never touches the MPI library. MPI's default handler ends the job on any
 * error, so no call here returns one. */
#include <lauxlib.h>
#include <limits.h>
#include <lua.h>
#include <mpi.h>
#include <stdlib.h>

enum { TAG = 1 };

/* start(): this rank, and their number */
static int start(lua_State *L) {
    int provided = 0, rank = 0, size = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    setenv("HEXP_WITHIN_MPI", "1", 1); /* a hexp that the script starts is no rank of this job */
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    lua_pushinteger(L, rank);
    lua_pushinteger(L, size);
    return 2;
}

/* The send that is under way. The registry keeps its text alive, under this address. */
static MPI_Request sending;

/* begin_send(rank, text): one at a time, until has_sent() */
static int begin_send(lua_State *L) {
    const int rank = (int)luaL_checkinteger(L, 1);
    size_t length = 0;
    const char *text = luaL_checklstring(L, 2, &length);
    luaL_argcheck(L, length <= INT_MAX, 2, "MPI cannot send more than 2 GB at once");
    lua_settop(L, 2);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &sending);
    MPI_Isend(text, (int)length, MPI_BYTE, rank, TAG, MPI_COMM_WORLD, &sending);
    return 0;
}

/* has_sent(): whether the send that was begun is complete */
static int has_sent(lua_State *L) {
    int is_complete = 0;
    MPI_Test(&sending, &is_complete, MPI_STATUS_IGNORE);
    lua_pushboolean(L, is_complete);
    return 1;
}

/* receive(): a message and its sender, or nothing. It does not wait, because MPI would spin. */
static int receive_text(lua_State *L) {
    int waiting = 0, length = 0;
    MPI_Status status;
    /* The first probe may only take in what has arrived. */
    for (int attempt = 0; attempt < 2 && !waiting; attempt++)
        MPI_Iprobe(MPI_ANY_SOURCE, TAG, MPI_COMM_WORLD, &waiting, &status);
    if (!waiting)
        return 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    luaL_Buffer buffer;
    char *text = luaL_buffinitsize(L, &buffer, (size_t)length);
    MPI_Recv(text, length, MPI_BYTE, status.MPI_SOURCE, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    luaL_pushresultsize(&buffer, (size_t)length);
    lua_pushinteger(L, status.MPI_SOURCE);
    return 2;
}

/* finish(): leaves MPI */
static int finish(lua_State *L) {
    (void)L;
    MPI_Finalize();
    return 0;
}

__attribute__((visibility("default"))) int luaopen_hexp_mpi(lua_State *L);

int luaopen_hexp_mpi(lua_State *L) {
    static const luaL_Reg functions[] = {{"start", start},       {"begin_send", begin_send},
                                         {"has_sent", has_sent}, {"receive", receive_text},
                                         {"finish", finish},     {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
