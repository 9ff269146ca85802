/* Calls from the engine back into Lua. They are protected, so no error unwinds through the engine:
 * it is kept, and raised again when the engine has returned. */
#ifndef HEXP_LUA_CALLBACK_H
#define HEXP_LUA_CALLBACK_H

#include "engine/time/scheme.h"
#include "lua/binding.h"

/* Notes the coroutine on which callbacks are to run. It must come just before any engine call that
 * may call back; HEXP_LUA_CALL sees to that, and checks the status. */
void hexp_lua_expect_callbacks(lua_State *L);
#define HEXP_LUA_CALL(L, call) (hexp_lua_expect_callbacks(L), hexp_lua_check(L, call))

/* Gives the context with which the functions below call the Lua function at the index. It is a key
 * into a weak table, so that a function may refer to the object that holds it. The Lua half keeps
 * the function alive, in the notes of each userdata that may call it. */
void *hexp_lua_context(lua_State *L, int index);
/* Puts the value at the index into that weak table, under the key. */
void hexp_lua_remember(lua_State *L, const void *key, int index);

/* Makes data of the number, the field or the function at the index. It takes no reference to a
 * field. */
hexp_data hexp_lua_data(lua_State *L, int index);

/* Each of these calls the Lua function f of its context. */

/* f(t, coordinates...) returns a field. */
hexp_status hexp_lua_call_data(void *context, double t, const hexp_field *const *coordinates,
                               hexp_field **result);
/* f(t, u...) returns a field for each component. */
hexp_status hexp_lua_call_mapping(void *context, double t, const hexp_field *const *u,
                                  hexp_field **result);
/* f(t, u...) returns an operator or false for each component. If u is NULL, f gets only t. */
hexp_status hexp_lua_call_operators(void *context, double t, const hexp_field *const *u,
                                    hexp_operator **result);
/* f(problem, t, dt, u...) returns a field for each component. */
hexp_status hexp_lua_call_step(void *context, hexp_problem *problem, double t, double dt,
                               const hexp_field *const *u, hexp_field **next);
/* f(ratios...) returns theta and the entries of a, b, bhat and bcheck, NaN where there is none. */
hexp_status hexp_lua_call_variable(void *context, const double *ratios, int k,
                                   hexp_pair_formulas *formulas);

#endif
