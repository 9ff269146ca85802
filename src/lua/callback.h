/* Calls from the engine back into Lua. They are protected, so no error unwinds through the engine:
 * it is kept, and raised again when the engine has returned. */
#ifndef HEXP_LUA_CALLBACK_H
#define HEXP_LUA_CALLBACK_H

#include "engine/time/scheme.h"
#include "lua/binding.h"

/* To be evaluated just before an engine call that may call back. */
void hexp_lua_expect_callbacks(lua_State *L);
#define HEXP_LUA_CALL(L, call) (hexp_lua_expect_callbacks(L), hexp_lua_check(L, call))

/* A context is a key into a weak table, so that a function may refer to the object that holds it.
 * The Lua half keeps the value alive, in the notes of each userdata that may call it. */
void *hexp_lua_context(lua_State *L, int index);
void hexp_lua_remember(lua_State *L, const void *key, int index);

/* A number, a field, or a function for hexp_lua_call_data. The field is not held. */
hexp_data hexp_lua_data(lua_State *L, int index);

/* These call f(t, coordinates...) for a field; f(t, u...) for a field, or for an operator or false,
 * for each component; and f(problem, t, dt, u...) for a field for each component. */
hexp_status hexp_lua_call_data(void *context, double t, const hexp_field *const *coordinates,
                               hexp_field **result);
hexp_status hexp_lua_call_mapping(void *context, double t, const hexp_field *const *u,
                                  hexp_field **result);
hexp_status hexp_lua_call_operators(void *context, double t, const hexp_field *const *u,
                                    hexp_operator **result);
hexp_status hexp_lua_call_step(void *context, hexp_problem *problem, double t, double dt,
                               const hexp_field *const *u, hexp_field **next);
/* Calls f(ratios...) for theta and the entries of a, b, bhat and bcheck, NaN where there is none.
 */
hexp_status hexp_lua_call_variable(void *context, const double *ratios, int k,
                                   hexp_pair_formulas *formulas);

#endif
