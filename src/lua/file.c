/* What Lua's io and os lack. Failures are returned as theirs are: nil, a message and errno. */
#include "lua/binding.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int descriptor_of(lua_State *L) {
    const luaL_Stream *stream = luaL_checkudata(L, 1, LUA_FILEHANDLE);
    luaL_argcheck(L, stream->closef, 1, "closed file");
    return fileno(stream->f);
}

/* A link to a folder counts as a folder. */
static const char *type_name(mode_t of_target, bool is_link) {
    if (S_ISDIR(of_target))
        return "folder";
    if (is_link)
        return "link";
    return S_ISREG(of_target) ? "file" : "other";
}

/* file_type(path): "file", "folder", "link" or "other"; nil if there is nothing */
static int file_type(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    struct stat status;
    if (lstat(path, &status) != 0)
        return luaL_fileresult(L, 0, path);
    const bool is_link = S_ISLNK(status.st_mode);
    if (is_link)
        (void)stat(path, &status);
    lua_pushstring(L, type_name(status.st_mode, is_link));
    return 1;
}

/* file_stamp(path): a word that changes when the file does */
static int file_stamp(lua_State *L) {
    struct stat status;
    if (stat(luaL_checkstring(L, 1), &status) != 0)
        return luaL_fileresult(L, 0, NULL);
    lua_pushfstring(L, "%I:%I:%I", (lua_Integer)status.st_size, (lua_Integer)status.st_mtim.tv_sec,
                    (lua_Integer)status.st_mtim.tv_nsec);
    return 1;
}

/* real_path(path): the absolute path without symbolic links */
static int real_path(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    char resolved[PATH_MAX];
    if (!realpath(path, resolved))
        return luaL_fileresult(L, 0, path);
    lua_pushstring(L, resolved);
    return 1;
}

/* link(path, second_name) */
static int link_file(lua_State *L) {
    return luaL_fileresult(L, link(luaL_checkstring(L, 1), luaL_checkstring(L, 2)) == 0, NULL);
}

/* Takes the open folder, and the start of the names. */
static int push_names(lua_State *L) {
    DIR *folder = lua_touserdata(L, 1);
    const char *start = lua_tostring(L, 2);
    lua_Integer count = 0;
    lua_newtable(L);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        const bool is_dots = strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0;
        if (!is_dots && strncmp(entry->d_name, start, strlen(start)) == 0) {
            lua_pushstring(L, entry->d_name);
            lua_rawseti(L, -2, ++count);
        }
    }
    return 1;
}

/* list_folder(path, start): the names that start so, in no order; none if it cannot be read */
static int list_folder(lua_State *L) {
    const char *path = luaL_checkstring(L, 1), *start = luaL_optstring(L, 2, "");
    lua_pushcfunction(L, push_names);
    lua_pushstring(L, start);
    DIR *folder = opendir(path);
    lua_pushlightuserdata(L, folder);
    lua_insert(L, -2);
    const int status = lua_pcall(L, 2, 1, 0);
    if (folder)
        closedir(folder);
    return status == LUA_OK ? 1 : lua_error(L);
}

/* make_folder(path) */
static int make_folder(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    return luaL_fileresult(L, mkdir(path, 0777) == 0, path);
}

/* make_scratch_folder(prefix): its path. No other process, on any machine, gets the same. */
static int make_scratch_folder(lua_State *L) {
    luaL_checkstring(L, 1);
    lua_settop(L, 1);
    luaL_Buffer path;
    luaL_buffinit(L, &path);
    lua_pushvalue(L, 1);
    luaL_addvalue(&path);
    /* mkdtemp needs the closing zero, which is taken off again below. */
    luaL_addlstring(&path, "XXXXXX", sizeof "XXXXXX");
    if (!mkdtemp(luaL_buffaddr(&path)))
        return luaL_fileresult(L, 0, NULL);
    luaL_buffsub(&path, 1);
    luaL_pushresult(&path);
    return 1;
}

/* sync(file): waits until what was flushed is on the disk */
static int sync_file(lua_State *L) {
    return luaL_fileresult(L, fsync(descriptor_of(L)) == 0 || errno == EINVAL, NULL);
}

/* lock(file): false if another process has it. The lock is not inherited, and ends with the
 * process. */
static int lock(lua_State *L) {
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    const bool locked = fcntl(descriptor_of(L), F_SETLK, &whole) == 0;
    if (!locked && errno != EACCES && errno != EAGAIN)
        return luaL_fileresult(L, 0, NULL);
    lua_pushboolean(L, locked);
    return 1;
}

const luaL_Reg hexp_lua_file_functions[] = {{"file_type", file_type},
                                            {"file_stamp", file_stamp},
                                            {"real_path", real_path},
                                            {"link", link_file},
                                            {"list_folder", list_folder},
                                            {"make_folder", make_folder},
                                            {"make_scratch_folder", make_scratch_folder},
                                            {"sync", sync_file},
                                            {"lock", lock},
                                            {NULL, NULL}};
