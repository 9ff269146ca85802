/* Arithmetic on fields makes formulas. This file decides how large those may grow. */
#include "engine/space/arithmetic.h"

#include "engine/base/machine.h"
#include "engine/base/memory.h"
#include "engine/space/evaluate.h"

#include <math.h>

enum {
    HEAVIEST_FORMULA = 128, /* in operations; this bounds the depth too */
    /* To store some of a traced formula loses its exact derivative, so those may grow more. */
    MOST_TRACED_OPERATIONS = 2000,
    HIGHEST_MULTIPLIED_POWER = 8 /* beyond it, products lose more than two bits against pow */
};

static bool is_deferred(const hexp_field *field) {
    return field->formula.operands[0] != NULL;
}

/* Gives false if the formula has no room for it. */
static bool add_leaf(hexp_formula *formula, const void *leaf) {
    for (int m = 0; m < formula->leaf_count; m++)
        if (formula->leaves[m] == leaf)
            return true;
    if (formula->leaf_count == HEXP_MAX_LEAVES)
        return false;
    formula->leaves[formula->leaf_count++] = leaf;
    return true;
}

/* Sets the weight and the leaves of the field's formula. If it has too much of either, gives its
 * heaviest operand, for the caller to store; and else NULL. */
static const hexp_field *survey(hexp_field *field) {
    hexp_formula *formula = &field->formula;
    const hexp_field *heaviest = formula->operands[0];
    bool fits = true;
    formula->weight = 1;
    formula->leaf_count = 0;
    hexp_fields_lock();
    for (int m = 0; m < HEXP_MAX_OPERANDS && formula->operands[m]; m++) {
        const hexp_field *operand = formula->operands[m];
        formula->weight += operand->formula.weight;
        for (int leaf = 0; leaf < operand->formula.leaf_count; leaf++)
            fits &= add_leaf(formula, operand->formula.leaves[leaf]);
        if (!is_deferred(operand) && operand->size == field->size)
            fits &= add_leaf(formula, operand);
        if (operand->formula.weight > heaviest->formula.weight)
            heaviest = operand;
    }
    hexp_fields_unlock();
    if (fits && formula->weight <= HEAVIEST_FORMULA)
        return NULL;
    formula->weight =
        HEAVIEST_FORMULA; /* a traced one grows on, and its weight must not overflow */
    return heaviest;
}

static hexp_status bound_formula(hexp_field *field) {
    const hexp_field *excess = survey(field);
    if (field->trace) {
        field->trace->operations++;
        if (field->trace->operations <= MOST_TRACED_OPERATIONS)
            return HEXP_OK;
    }
    for (; excess; excess = survey(field))
        HEXP_TRY(hexp_field_store(excess));
    return HEXP_OK;
}

static void inherit_trace(hexp_field *field, const hexp_field *operand) {
    if (!hexp_field_is_traced(operand))
        return;
    if (!field->trace)
        field->trace = hexp_retain(operand->trace);
    else if (field->trace != operand->trace) /* one reaction has run another */
        field->trace->broken = operand->trace->broken = true;
}

static hexp_status defer(hexp_operation operation, const hexp_field *const *operands, int count,
                         unsigned varies, hexp_field **result) {
    HEXP_SCOPED hexp_field *made = NULL;
    HEXP_TRY(hexp_field_blank(operands[0]->grid, varies, &made));
    made->formula.operation = operation;
    for (int m = 0; m < count; m++) {
        const hexp_field *operand = operands[m];
        /* One that lacks an axis of the result would be worked out again for each row. */
        HEXP_TRY(operand->varies != varies ? hexp_field_store(operand)
                                           : hexp_field_store_if_reused(operand));
        made->formula.operands[m] = hexp_retain(operand);
        inherit_trace(made, operand);
    }
    HEXP_TRY(bound_formula(made));
    *result = hexp_retain(made);
    return HEXP_OK;
}

static bool is_multiplied_power(double exponent) {
    return exponent == trunc(exponent) && exponent != 0 &&
           fabs(exponent) <= HIGHEST_MULTIPLIED_POWER;
}

static const hexp_field *multiply_out(hexp_algebra *algebra, const hexp_field *base, int exponent) {
    if (exponent < 0)
        return hexp_binary(algebra, hexp_number(algebra, 1), HEXP_DIVIDE,
                           multiply_out(algebra, base, -exponent));
    if (exponent == 1)
        return base;
    const hexp_field *root = multiply_out(algebra, base, exponent / 2);
    const hexp_field *square = hexp_binary(algebra, root, HEXP_MULTIPLY, root);
    return exponent % 2 ? hexp_binary(algebra, square, HEXP_MULTIPLY, base) : square;
}

static hexp_status whole_power(const hexp_field *base, int exponent, hexp_field **result) {
    HEXP_SCOPED void *scope = hexp_new_scope();
    HEXP_ALLOCATED(scope);
    hexp_algebra algebra = {.owner = scope, .grid = base->grid};
    const hexp_field *power = multiply_out(&algebra, base, exponent);
    HEXP_TRY(algebra.status);
    *result = hexp_retain(power);
    return HEXP_OK;
}

hexp_status hexp_number_compute(hexp_operation operation, const double *operands, double *result) {
    const hexp_kernels *kernels = NULL;
    HEXP_TRY(hexp_machine_choose_kernels(&kernels));
    double repeated[HEXP_MAX_OPERANDS][HEXP_LANES];
    hexp_operand vectors[HEXP_MAX_OPERANDS];
    for (int m = 0; m < hexp_operand_count(operation); m++) {
        for (int lane = 0; lane < HEXP_LANES; lane++)
            repeated[m][lane] = operands[m];
        vectors[m] = (hexp_operand){repeated[m], 0};
    }
    kernels->compute(operation, result, vectors, 1);
    return HEXP_OK;
}

hexp_status hexp_field_compute(hexp_operation operation, const hexp_field *const *operands,
                               hexp_field **result) {
    HEXP_REQUIRE(operation >= HEXP_EXP && operation <= HEXP_WHERE, "there is no operation %d",
                 (int)operation);
    const int count = hexp_operand_count(operation);
    unsigned varies = 0;
    double numbers[HEXP_MAX_OPERANDS] = {0}; /* NaN for an operand that varies */
    for (int m = 0; m < count; m++) {
        HEXP_REQUIRE(operands && operands[m], "operand %d is missing", m + 1);
        HEXP_TRY(hexp_grid_require_same(operands[0]->grid, operands[m]->grid, "the fields"));
        varies |= operands[m]->varies;
        numbers[m] = operands[m]->varies ? NAN : operands[m]->values[0];
    }
    if (operation == HEXP_POWER && is_multiplied_power(numbers[1]))
        return whole_power(operands[0], (int)numbers[1], result);
    if (operation == HEXP_POWER && numbers[1] == 0.5)
        return hexp_field_compute(HEXP_SQRT, operands, result);
    if (varies)
        return defer(operation, operands, count, varies, result);
    double value = 0;
    HEXP_TRY(hexp_number_compute(operation, numbers, &value));
    return hexp_field_constant(operands[0]->grid, value, result);
}
