/* Arithmetic on fields and numbers, which for a scripted step may give promises. */
#include "engine/space/arithmetic.h"
#include "engine/time/recording.h"
#include "lua/binding.h"

/* Where `fields` has NULL, the operand is the number in that place. */
static hexp_status compute(hexp_operation operation, const hexp_grid *grid,
                           const hexp_field **fields, const double *numbers, hexp_field **result) {
    hexp_field *constants[HEXP_MAX_OPERANDS] = {NULL};
    hexp_status status = HEXP_OK;
    for (int m = 0; m < hexp_operand_count(operation) && status == HEXP_OK; m++) {
        if (!fields[m]) {
            status = hexp_field_constant(grid, numbers[m], &constants[m]);
            fields[m] = constants[m];
        }
    }
    if (status == HEXP_OK)
        status = hexp_field_compute(operation, fields, result);
    for (int m = 0; m < HEXP_MAX_OPERANDS; m++)
        hexp_release(constants[m]);
    return status;
}

/* Leaves the result NULL unless the operation is linear, and its fields are promises. */
static hexp_status promise(hexp_operation operation, const hexp_field *const *fields,
                           const double *numbers, hexp_field **result) {
    const hexp_field *x = fields[0], *y = fields[1];
    const double sign = operation == HEXP_SUBTRACT ? -1 : 1;
    if (operation == HEXP_ADD || operation == HEXP_SUBTRACT) {
        if (x && (y || numbers[1] == 0))
            return hexp_promise_sum(1, x, sign, y, result);
        if (!x && y && numbers[0] == 0) /* a sum that starts from 0 */
            return hexp_promise_sum(sign, y, 0, NULL, result);
    } else if (operation == HEXP_MULTIPLY && x && !y) {
        return hexp_promise_sum(numbers[1], x, 0, NULL, result);
    } else if (operation == HEXP_MULTIPLY && !x && y) {
        return hexp_promise_sum(numbers[0], y, 0, NULL, result);
    } else if (operation == HEXP_DIVIDE && x && !y) {
        return hexp_promise_sum(1 / numbers[1], x, 0, NULL, result);
    }
    return HEXP_OK;
}

/* compute(operation, operand...): a field, or a number if all the operands are */
static int field_compute(lua_State *L) {
    /* In the order of hexp_operation. */
    static const char *const names[] = {"exp", "log",  "sqrt", "sin",   "cos", "tanh",
                                        "abs", "erfc", "+",    "-",     "*",   "/",
                                        "^",   "min",  "max",  "where", NULL};
    const hexp_operation operation = (hexp_operation)luaL_checkoption(L, 1, NULL, names);
    const int count = hexp_operand_count(operation);
    double numbers[HEXP_MAX_OPERANDS] = {0};
    int first_field = 0; /* its stack index, or 0 if all operands are numbers */
    lua_settop(L, 1 + count);
    for (int m = count - 1; m >= 0; m--) {
        numbers[m] = lua_tonumber(L, m + 2);
        if (lua_type(L, m + 2) != LUA_TNUMBER)
            first_field = m + 2;
    }
    if (!first_field) {
        double value = 0;
        hexp_lua_check(L, hexp_number_compute(operation, numbers, &value));
        lua_pushnumber(L, value);
        return 1;
    }
    hexp_field **result = hexp_lua_new(L, HEXP_LUA_FIELD);
    const hexp_field *fields[HEXP_MAX_OPERANDS] = {NULL};
    for (int m = 0; m < count; m++)
        if (lua_type(L, m + 2) != LUA_TNUMBER)
            fields[m] = hexp_lua_peek_promise(L, m + 2, HEXP_LUA_FIELD);
    hexp_lua_check(L, promise(operation, fields, numbers, result));
    if (*result)
        return 1;
    for (int m = 0; m < count; m++)
        if (fields[m])
            fields[m] = hexp_lua_peek(L, m + 2, HEXP_LUA_FIELD);
    const hexp_field *model = hexp_lua_peek(L, first_field, HEXP_LUA_FIELD);
    hexp_lua_check(L, compute(operation, model->grid, fields, numbers, result));
    return 1;
}

const luaL_Reg hexp_lua_arithmetic_functions[] = {{"compute", field_compute}, {NULL, NULL}};
