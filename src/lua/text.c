/* Checksums and character encodings. */
#include "lua/binding.h"

#include <iconv.h>
#include <inttypes.h>
#include <stdio.h>

/* checksum(text): 64-bit FNV-1a, in hexadecimal */
static int checksum(lua_State *L) {
    size_t length = 0;
    const char *text = luaL_checklstring(L, 1, &length);
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)text[i]) * 0x100000001b3;
    char digits[17];
    (void)snprintf(digits, sizeof digits, "%016" PRIx64, hash);
    lua_pushstring(L, digits);
    return 1;
}

/* to_utf8(text, encoding): on failure nil, and the place of the bad byte if the encoding
 * is known */
static int to_utf8(lua_State *L) {
    size_t length = 0;
    char *in = (char *)luaL_checklstring(L, 1, &length);
    const char *encoding = luaL_checkstring(L, 2);
    const size_t capacity = 4 * length + 16; /* a letter has at most four bytes in UTF-8 */
    size_t in_left = length, out_left = capacity;
    luaL_Buffer buffer;
    char *out = luaL_buffinitsize(L, &buffer, capacity);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        lua_pushnil(L);
        return 1;
    }
    /* The second call gives up a letter that was held back in case an accent followed. */
    const bool converted = iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1 &&
                           iconv(converter, NULL, NULL, &out, &out_left) != (size_t)-1;
    iconv_close(converter);
    if (converted) {
        luaL_pushresultsize(&buffer, capacity - out_left);
        return 1;
    }
    lua_pushnil(L);
    lua_pushinteger(L, (lua_Integer)(length - in_left) + 1);
    return 2;
}

const luaL_Reg hexp_lua_text_functions[] = {
    {"checksum", checksum}, {"to_utf8", to_utf8}, {NULL, NULL}};
