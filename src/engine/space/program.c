#include "engine/space/program.h"

#include "engine/base/integers.h"
#include "engine/base/machine.h"
#include "engine/base/memory.h"

#include <math.h>
#include <string.h>

enum { NONE = -1 };
enum { FIRST_CAPACITY = 6, GROWTH = 4 }; /* of the list of instructions */

typedef enum instruction_kind {
    READ_LEAF, /* a field that has values: a stored one, or a window */
    READ_VARIABLE,
    COMPUTE,
    WRITE_OUTPUT,
    REPEAT /* does nothing, but notes that its field has the value of an earlier instruction */
} instruction_kind;

/* One that reads or computes makes a value, which later ones name by the instruction's number. */
typedef struct instruction {
    instruction_kind kind;
    const hexp_field *field; /* which it stands for; valid only while compiling */
    hexp_operation operation;
    int operands[HEXP_MAX_OPERANDS]; /* NONE past the last */
    int index;    /* of the variable that it reads, the output that it writes, or what it repeats */
    int last_use; /* the last instruction that reads its value */
    int place;    /* the register of a computed value that is no output */
    /* While places are assigned: the last use so far of the register that has the same number as
     * this instruction. There are never more registers than instructions. */
    int busy_until;
    hexp_view leaf;
    const void *leaf_owner; /* held, to keep the leaf's values alive */
} instruction;

struct hexp_program {
    const hexp_kernels *kernels;
    int axis;            /* along which the chunks run */
    int count, capacity; /* of instructions */
    instruction *instructions;
    int registers; /* how many a frame needs */
    size_t register_length;
    int output_start[]; /* the first instruction of each output, and one more for the end */
};

/* What an instruction has made of the present chunk. */
typedef struct value {
    _Alignas(64) double repeated[HEXP_LANES]; /* for a leaf that is constant along the chunk */
    hexp_operand operand;
} value;

struct hexp_frame {
    double *registers; /* in the same allocation, behind the values */
    value values[];    /* of each instruction */
};

static void finalize(void *object) {
    const hexp_program *program = object;
    for (int m = 0; m < program->count; m++)
        hexp_release(program->instructions[m].leaf_owner);
    hexp_release(program->instructions);
}

static hexp_status append(hexp_program *program, const instruction *next, int *number) {
    if (program->count == program->capacity) {
        const int capacity = program->capacity ? GROWTH * program->capacity : FIRST_CAPACITY;
        instruction *larger = hexp_new_uninitialised(NULL, (size_t)capacity, sizeof *larger);
        HEXP_ALLOCATED(larger);
        if (program->instructions)
            memcpy(larger, program->instructions, (size_t)program->count * sizeof *larger);
        hexp_release(program->instructions);
        program->instructions = larger;
        program->capacity = capacity;
    }
    *number = program->count++;
    program->instructions[*number] = *next;
    hexp_retain(next->leaf_owner);
    for (int m = 0; m < HEXP_MAX_OPERANDS && next->operands[m] != NONE; m++)
        program->instructions[next->operands[m]].last_use = *number;
    return HEXP_OK;
}

static instruction new_instruction(instruction_kind kind, const hexp_field *field) {
    return (instruction){.kind = kind,
                         .field = field,
                         .operands = {NONE, NONE, NONE},
                         .index = NONE,
                         .last_use = NONE,
                         .place = NONE};
}

/* A window that does not show all the nodes of the box is stored first. */
static hexp_status find_leaf(const hexp_field *field, const hexp_box *box, instruction *read) {
    if (field->window && hexp_box_contains(&field->window->view.box, box)) {
        read->leaf = field->window->view;
        read->leaf_owner = field->window;
        return HEXP_OK;
    }
    if (field->window) {
        double *values = hexp_field_room(field);
        HEXP_ALLOCATED(values);
        field->window->complete(field->window, values);
        hexp_field_adopt(field, values);
    }
    read->leaf.values = field->values;
    memcpy(read->leaf.stride, field->stride, sizeof field->stride);
    read->leaf_owner = field->values;
    return HEXP_OK;
}

static bool is_constant(const instruction *made) {
    return made->kind == READ_LEAF && made->field->varies == 0;
}

/* Different fields may have the same value: a script may write u ^ 2 * v twice, and each number in
 * it becomes a field of its own. */
static bool does_the_same(const instruction *one, const instruction *other) {
    if (is_constant(one) && is_constant(other)) {
        const double a = *one->leaf.values, b = *other->leaf.values;
        return a == b && signbit(a) == signbit(b);
    }
    return one->kind == COMPUTE && other->kind == COMPUTE && one->operation == other->operation &&
           memcmp(one->operands, other->operands, sizeof one->operands) == 0;
}

static hexp_status append_unless_known(hexp_program *program, const instruction *next,
                                       int *number) {
    int earlier = 0;
    while (earlier < program->count && !does_the_same(&program->instructions[earlier], next))
        earlier++;
    if (earlier == program->count)
        return append(program, next, number);
    instruction repeat = new_instruction(REPEAT, next->field);
    repeat.index = earlier;
    HEXP_TRY(append(program, &repeat, number));
    *number = earlier;
    return HEXP_OK;
}

/* Sets `number` to the instruction that makes the field's value. The depth of formulas is bounded,
 * and with it that of this recursion. */
static hexp_status compile(hexp_program *program, const hexp_box *box, const hexp_field *field,
                           int *number) {
    for (int m = program->count - 1; m >= 0; m--) {
        if (program->instructions[m].field == field) {
            *number = program->instructions[m].kind == REPEAT ? program->instructions[m].index : m;
            return HEXP_OK;
        }
    }
    const hexp_formula *formula = &field->formula;
    instruction next = new_instruction(formula->operands[0] ? COMPUTE : READ_LEAF, field);
    if (next.kind == READ_LEAF) {
        HEXP_TRY(find_leaf(field, box, &next));
        return append_unless_known(program, &next, number);
    }
    ((hexp_formula *)formula)->evaluated = true;
    next.operation = formula->operation;
    for (int m = 0; m < HEXP_MAX_OPERANDS && formula->operands[m]; m++)
        HEXP_TRY(compile(program, box, formula->operands[m], &next.operands[m]));
    return append_unless_known(program, &next, number);
}

static hexp_status compile_all(hexp_program *program, const hexp_program_config *config) {
    int number = 0;
    for (int m = 0; m < config->variable_count; m++) {
        instruction read = new_instruction(READ_VARIABLE, config->variables[m]);
        read.index = m;
        HEXP_TRY(append(program, &read, &number));
    }
    for (int m = 0; m < config->output_count; m++) {
        instruction write = new_instruction(WRITE_OUTPUT, NULL);
        write.index = m;
        HEXP_TRY(compile(program, &config->chunks->box, config->outputs[m], &write.operands[0]));
        HEXP_TRY(append(program, &write, &number));
        program->output_start[m + 1] = program->count;
    }
    return HEXP_OK;
}

/* A value that is read only by a WRITE_OUTPUT just behind it is computed right into that output.
 * Any other takes the first register whose value is no longer needed. */
static void assign_places(hexp_program *program) {
    for (int m = 0; m < program->count; m++) {
        instruction *now = &program->instructions[m];
        if (now->kind != COMPUTE)
            continue;
        if (now->last_use == m + 1 && now[1].kind == WRITE_OUTPUT) {
            now->index = now[1].index;
            continue;
        }
        now->place = 0;
        while (program->instructions[now->place].busy_until > m)
            now->place++;
        program->instructions[now->place].busy_until = now->last_use;
        if (now->place == program->registers)
            program->registers++;
    }
}

hexp_status hexp_program_new(const hexp_program_config *config, hexp_program **program) {
    HEXP_SCOPED hexp_program *made =
        hexp_new(NULL, 1, sizeof *made + ((size_t)config->output_count + 1) * sizeof(int));
    HEXP_ALLOCATED(made);
    hexp_on_release(made, finalize);
    HEXP_TRY(hexp_machine_choose_kernels(&made->kernels));
    made->axis = config->chunks->axis;
    made->register_length = config->chunks->length;
    hexp_fields_lock();
    const hexp_status status = compile_all(made, config);
    hexp_fields_unlock();
    HEXP_TRY(status);
    assign_places(made);
    *program = hexp_retain(made);
    return HEXP_OK;
}

hexp_frame *hexp_frame_new(void *owner, const hexp_program *program) {
    const size_t values = (size_t)program->count * sizeof(value);
    const size_t registers = (size_t)program->registers * program->register_length * sizeof(double);
    hexp_frame *frame = hexp_new_uninitialised(owner, 1, sizeof *frame + values + registers);
    if (frame)
        frame->registers = (double *)(frame->values + program->count);
    return frame;
}

static void read_leaf(const hexp_view *leaf, const hexp_chunk *chunk, int axis, value *made) {
    const double *first = leaf->values;
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        first += (chunk->node[a] - leaf->box.first[a]) * leaf->stride[a];
    made->operand = (hexp_operand){first, 1};
    if (leaf->stride[axis] != 0)
        return;
    const double constant = *first;
    for (int lane = 0; lane < HEXP_LANES; lane++)
        made->repeated[lane] = constant;
    made->operand = (hexp_operand){made->repeated, 0};
}

static void write_output(hexp_operand from, double *to, size_t length) {
    if (from.stride == 0)
        for (size_t i = 0; i < length; i++)
            to[i] = from.values[0];
    else if (from.values != to)
        memcpy(to, from.values, length * sizeof *to);
}

static hexp_operand compute(const hexp_program *program, const hexp_frame *frame,
                            const instruction *now, size_t length, double *const *outputs) {
    hexp_operand operands[HEXP_MAX_OPERANDS];
    for (int m = 0; m < HEXP_MAX_OPERANDS && now->operands[m] != NONE; m++)
        operands[m] = frame->values[now->operands[m]].operand;
    const bool is_output = now->index != NONE;
    double *out = is_output ? outputs[now->index]
                            : frame->registers + (size_t)now->place * program->register_length;
    /* A register is filled in whole vectors, but nothing may be written behind an output. */
    program->kernels->compute(now->operation, out, operands,
                              is_output ? length : hexp_round_up(length, HEXP_LANES));
    return (hexp_operand){out, 1};
}

void hexp_program_run(const hexp_program *program, hexp_frame *frame, const hexp_chunk *chunk,
                      hexp_program_io io, int first, int end) {
    for (int m = program->output_start[first]; m < program->output_start[end]; m++) {
        const instruction *now = &program->instructions[m];
        value *made = &frame->values[m];
        switch (now->kind) {
        case READ_LEAF:
            read_leaf(&now->leaf, chunk, program->axis, made);
            break;
        case READ_VARIABLE:
            made->operand = (hexp_operand){io.variables[now->index], 1};
            break;
        case COMPUTE:
            made->operand = compute(program, frame, now, chunk->length, io.outputs);
            break;
        case WRITE_OUTPUT:
            write_output(frame->values[now->operands[0]].operand, io.outputs[now->index],
                         chunk->length);
            break;
        case REPEAT:
            break;
        }
    }
}
