#include "engine/space/derivative.h"

#include "engine/base/memory.h"

#include <math.h>

/* The place of a field that is not on the tape, because it depends on no variable. */
enum { CONSTANT = -1 };

/* A copy of a field's formula. The tape keeps the operands alive itself, since a field lets go of
 * them when it is stored. */
typedef struct entry {
    const hexp_field *field;
    hexp_operation operation;
    const hexp_field *operands[HEXP_MAX_OPERANDS]; /* all NULL for a variable */
    int places[HEXP_MAX_OPERANDS];                 /* of the operands on the tape, or CONSTANT */
    const hexp_field *derivative;                  /* in the variable at hand; NULL for zero */
} entry;

struct hexp_tape {
    int count; /* of entries */
    entry *entries;
    int formula_count;
    int *formulas; /* the place of each among the entries, or CONSTANT */
};

static hexp_status record(hexp_tape *tape, const hexp_field *field, int *place) {
    *place = CONSTANT;
    if (!field || !hexp_field_is_traced(field))
        return HEXP_OK;
    for (*place = tape->count - 1; *place >= 0; --*place)
        if (tape->entries[*place].field == field)
            return HEXP_OK;
    entry next = {.field = field, .operation = field->formula.operation};
    HEXP_TRY(hexp_keep(tape, field));
    for (int m = 0; m < HEXP_MAX_OPERANDS; m++) {
        next.operands[m] = field->formula.operands[m];
        HEXP_TRY(record(tape, next.operands[m], &next.places[m]));
        if (next.places[m] == CONSTANT)
            HEXP_TRY(hexp_keep(tape, next.operands[m]));
    }
    *place = tape->count++;
    tape->entries[*place] = next;
    return HEXP_OK;
}

hexp_status hexp_tape_new(const hexp_field *const *formulas, int count, hexp_tape **tape) {
    const size_t variables = (size_t)count;
    size_t capacity = 0;
    for (int m = 0; m < count; m++)
        if (hexp_field_is_traced(formulas[m]))
            capacity = variables + (size_t)formulas[m]->trace->operations;
    HEXP_SCOPED hexp_tape *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->entries = hexp_new_uninitialised(made, capacity, sizeof *made->entries);
    made->formulas = hexp_new(made, (size_t)count, sizeof *made->formulas);
    made->formula_count = count;
    HEXP_ALLOCATED(made->entries && made->formulas);
    for (int m = 0; m < count; m++)
        HEXP_TRY(record(made, formulas[m], &made->formulas[m]));
    *tape = hexp_retain(made);
    return HEXP_OK;
}

/* From here on, a NULL field stands for zero, so that terms which vanish are never computed. */
static const hexp_field *plus(hexp_algebra *algebra, const hexp_field *a, const hexp_field *b) {
    if (!a || !b)
        return a ? a : b;
    return hexp_binary(algebra, a, HEXP_ADD, b);
}

static const hexp_field *or_zero(hexp_algebra *algebra, const hexp_field *a) {
    return a ? a : hexp_number(algebra, 0);
}

static const hexp_field *minus(hexp_algebra *algebra, const hexp_field *a, const hexp_field *b) {
    return b ? hexp_binary(algebra, or_zero(algebra, a), HEXP_SUBTRACT, b) : a;
}

static const hexp_field *times(hexp_algebra *algebra, const hexp_field *a, const hexp_field *b) {
    return a && b ? hexp_times(algebra, a, b) : NULL;
}

static const hexp_field *over(hexp_algebra *algebra, const hexp_field *a, const hexp_field *b) {
    return a ? hexp_binary(algebra, a, HEXP_DIVIDE, b) : NULL;
}

static const hexp_field *either(hexp_algebra *algebra, const hexp_field *condition,
                                const hexp_field *yes, const hexp_field *no) {
    if (!yes && !no)
        return NULL;
    return hexp_where(algebra, condition, or_zero(algebra, yes), or_zero(algebra, no));
}

/* The chain rule for an outer slope that may be infinite: where the inner one is 0, as it is for
 * max(u, 0) below 0, so is the product. */
static const hexp_field *chain(hexp_algebra *algebra, const hexp_field *outer,
                               const hexp_field *inner) {
    const hexp_field *product = times(algebra, outer, inner);
    if (!product || inner->varies == 0)
        return product;
    return either(algebra, hexp_unary(algebra, HEXP_ABS, inner), product, NULL);
}

static const hexp_field *of_power(hexp_algebra *algebra, const entry *made, const hexp_field *da,
                                  const hexp_field *db) {
    const hexp_field *a = made->operands[0], *b = made->operands[1], *total = NULL;
    if (da) {
        const hexp_field *lowered = minus(algebra, b, hexp_number(algebra, 1));
        total = chain(algebra, times(algebra, b, hexp_binary(algebra, a, HEXP_POWER, lowered)), da);
    }
    if (db) {
        const hexp_field *in_b = times(algebra, made->field, hexp_unary(algebra, HEXP_LOG, a));
        total = plus(algebra, total, chain(algebra, in_b, db));
    }
    return total;
}

static const hexp_field *of_unary(hexp_algebra *algebra, const entry *made, const hexp_field *da) {
    const hexp_field *a = made->operands[0], *f = made->field;
    switch (made->operation) {
    case HEXP_EXP:
        return times(algebra, f, da);
    case HEXP_LOG:
        return over(algebra, da, a);
    case HEXP_SQRT:
        return chain(algebra, over(algebra, hexp_number(algebra, 0.5), f), da);
    case HEXP_SIN:
        return times(algebra, hexp_unary(algebra, HEXP_COS, a), da);
    case HEXP_COS:
        return minus(algebra, NULL, times(algebra, hexp_unary(algebra, HEXP_SIN, a), da));
    case HEXP_TANH:
        return times(algebra, minus(algebra, hexp_number(algebra, 1), times(algebra, f, f)), da);
    case HEXP_ABS:
        return either(algebra, a, da, minus(algebra, NULL, da));
    default: { /* erfc */
        const hexp_field *bell =
            hexp_unary(algebra, HEXP_EXP, minus(algebra, NULL, times(algebra, a, a)));
        return times(algebra, times(algebra, hexp_number(algebra, -M_2_SQRTPI), bell), da);
    }
    }
}

/* `d` has the derivatives of the operands, of which one at least is not zero. */
static const hexp_field *of_operation(hexp_algebra *algebra, const entry *made,
                                      const hexp_field *const *d) {
    const hexp_field *a = made->operands[0], *b = made->operands[1];
    switch (made->operation) {
    case HEXP_ADD:
        return plus(algebra, d[0], d[1]);
    case HEXP_SUBTRACT:
        return minus(algebra, d[0], d[1]);
    case HEXP_MULTIPLY:
        if (a == b) {
            const hexp_field *half = times(algebra, a, d[0]);
            return plus(algebra, half, half);
        }
        return plus(algebra, times(algebra, d[0], b), times(algebra, a, d[1]));
    case HEXP_DIVIDE:
        return over(algebra, minus(algebra, d[0], times(algebra, made->field, d[1])), b);
    case HEXP_POWER:
        return of_power(algebra, made, d[0], d[1]);
    case HEXP_MINIMUM:
        return either(algebra, minus(algebra, b, a), d[0], d[1]);
    case HEXP_MAXIMUM:
        return either(algebra, minus(algebra, a, b), d[0], d[1]);
    case HEXP_WHERE:
        return either(algebra, a, d[1], d[2]);
    default:
        return of_unary(algebra, made, d[0]);
    }
}

static const hexp_field *derivative_at(const hexp_tape *tape, int place) {
    return place == CONSTANT ? NULL : tape->entries[place].derivative;
}

void hexp_tape_differentiate(hexp_tape *tape, hexp_algebra *algebra, const hexp_field *variable,
                             const hexp_field **derivatives, int stride) {
    for (entry *made = tape->entries; made < tape->entries + tape->count; made++) {
        const hexp_field *d[HEXP_MAX_OPERANDS];
        for (int m = 0; m < HEXP_MAX_OPERANDS; m++)
            d[m] = derivative_at(tape, made->places[m]);
        if (made->field == variable)
            made->derivative = hexp_number(algebra, 1);
        else
            made->derivative = d[0] || d[1] || d[2] ? of_operation(algebra, made, d) : NULL;
    }
    for (ptrdiff_t m = 0; m < tape->formula_count; m++)
        derivatives[m * stride] = or_zero(algebra, derivative_at(tape, tape->formulas[m]));
}

int hexp_tape_divisors(const hexp_tape *tape, const hexp_field **divisors) {
    int count = 0;
    for (const entry *made = tape->entries; made < tape->entries + tape->count; made++) {
        if (made->operation != HEXP_DIVIDE || made->places[1] == CONSTANT)
            continue;
        if (divisors)
            divisors[count] = made->operands[1];
        count++;
    }
    return count;
}
