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

/* send(rank, text) */
static int send_text(lua_State *L) {
    const int rank = (int)luaL_checkinteger(L, 1);
    size_t length = 0;
    const char *text = luaL_checklstring(L, 2, &length);
    luaL_argcheck(L, length <= INT_MAX, 2, "MPI cannot send more than 2 GB at once");
    MPI_Send(text, (int)length, MPI_BYTE, rank, TAG, MPI_COMM_WORLD);
    return 0;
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

static int finish(lua_State *L) {
    (void)L;
    MPI_Finalize();
    return 0;
}

__attribute__((visibility("default"))) int luaopen_hexp_mpi(lua_State *L);

int luaopen_hexp_mpi(lua_State *L) {
    static const luaL_Reg functions[] = {{"start", start},
                                         {"send", send_text},
                                         {"receive", receive_text},
                                         {"finish", finish},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
