#include "engine/space/program.h"

#include "engine/base/integers.h"
#include "engine/base/machine.h"
#include "engine/base/memory.h"

#include <math.h>
#include <string.h>

enum { NONE = -1, FIRST_CAPACITY = 6 };

typedef enum step_kind { READ_LEAF, READ_VARIABLE, COMPUTE, WRITE_OUTPUT, REPEAT } step_kind;

/* A step that reads or computes makes a value, which later steps name by the step's number.
 * One that would repeat an earlier step does nothing, and has that one's number as its index. */
typedef struct step {
    step_kind kind;
    const hexp_field *field; /* which it stands for; only compared, and only while compiling */
    hexp_operation operation;
    int operands[HEXP_MAX_OPERANDS]; /* NONE past the last */
    int index;                       /* of the variable, or of the output that it writes; or NONE */
    int last_use;                    /* the last step that reads its value */
    int place;                       /* the register of a computed value */
    hexp_view leaf;
    int busy_until; /* the last use of the register with this step's number, while assigning them */
    const void *leaf_owner; /* held, to keep the leaf's values alive */
} step;

struct hexp_program {
    const hexp_kernels *kernels;
    int axis; /* along which the chunks run */
    int count, capacity;
    step *steps;
    int registers;
    size_t register_length;
    int output_start[]; /* the first step of each output, and one more for the end */
};

/* What a step has made of the present chunk. */
typedef struct value {
    _Alignas(64) double repeated[HEXP_LANES]; /* for a leaf that is constant along the chunk */
    hexp_operand operand;
} value;

struct hexp_frame {
    double *registers; /* behind the values */
    value values[];
};

static void finalize(void *object) {
    const hexp_program *program = object;
    for (int m = 0; m < program->count; m++)
        hexp_release(program->steps[m].leaf_owner);
    hexp_release(program->steps);
}

static hexp_status append(hexp_program *program, const step *next, int *number) {
    if (program->count == program->capacity) {
        const int capacity = program->capacity ? 4 * program->capacity : FIRST_CAPACITY;
        step *larger = hexp_new_uninitialised(NULL, (size_t)capacity, sizeof *larger);
        HEXP_ALLOCATED(larger);
        if (program->steps)
            memcpy(larger, program->steps, (size_t)program->count * sizeof *larger);
        hexp_release(program->steps);
        program->steps = larger;
        program->capacity = capacity;
    }
    *number = program->count++;
    program->steps[*number] = *next;
    hexp_retain(next->leaf_owner);
    for (int m = 0; m < HEXP_MAX_OPERANDS && next->operands[m] != NONE; m++)
        program->steps[next->operands[m]].last_use = *number;
    return HEXP_OK;
}

static step new_step(step_kind kind, const hexp_field *field) {
    return (step){.kind = kind,
                  .field = field,
                  .operands = {NONE, NONE, NONE},
                  .index = NONE,
                  .last_use = NONE,
                  .place = NONE};
}

/* A window that does not show all the nodes of the box is stored first. */
static hexp_status find_leaf(const hexp_field *field, const hexp_box *box, step *read) {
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

static bool is_constant(const step *made) {
    return made->kind == READ_LEAF && made->field->varies == 0;
}

/* Scripts write u ^ 2 * v twice where a paper does, and each number makes a field of its own. */
static bool does_the_same(const step *one, const step *other) {
    if (is_constant(one) && is_constant(other)) {
        const double a = *one->leaf.values, b = *other->leaf.values;
        return a == b && signbit(a) == signbit(b);
    }
    return one->kind == COMPUTE && other->kind == COMPUTE && one->operation == other->operation &&
           memcmp(one->operands, other->operands, sizeof one->operands) == 0;
}

static hexp_status append_unless_known(hexp_program *program, const step *next, int *number) {
    int earlier = 0;
    while (earlier < program->count && !does_the_same(&program->steps[earlier], next))
        earlier++;
    if (earlier == program->count)
        return append(program, next, number);
    step repeat = new_step(REPEAT, next->field);
    repeat.index = earlier;
    HEXP_TRY(append(program, &repeat, number));
    *number = earlier;
    return HEXP_OK;
}

/* The depth of formulas is bounded, and with it that of this recursion. */
static hexp_status compile(hexp_program *program, const hexp_box *box, const hexp_field *field,
                           int *number) {
    for (int m = program->count - 1; m >= 0; m--) {
        if (program->steps[m].field == field) {
            *number = program->steps[m].kind == REPEAT ? program->steps[m].index : m;
            return HEXP_OK;
        }
    }
    const hexp_formula *formula = &field->formula;
    step next = new_step(formula->operands[0] ? COMPUTE : READ_LEAF, field);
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
        step read = new_step(READ_VARIABLE, config->variables[m]);
        read.index = m;
        HEXP_TRY(append(program, &read, &number));
    }
    for (int m = 0; m < config->output_count; m++) {
        step write = new_step(WRITE_OUTPUT, NULL);
        write.index = m;
        HEXP_TRY(compile(program, &config->chunks->box, config->outputs[m], &write.operands[0]));
        HEXP_TRY(append(program, &write, &number));
        program->output_start[m + 1] = program->count;
    }
    return HEXP_OK;
}

/* A value that only the next step reads, to write it out, is computed right into its output.
 * Any other takes the first register whose value is no longer needed. */
static void assign_places(hexp_program *program) {
    for (int m = 0; m < program->count; m++) {
        step *now = &program->steps[m];
        if (now->kind != COMPUTE)
            continue;
        if (now->last_use == m + 1 && now[1].kind == WRITE_OUTPUT) {
            now->index = now[1].index;
            continue;
        }
        for (now->place = 0; program->steps[now->place].busy_until > m;)
            now->place++;
        program->steps[now->place].busy_until = now->last_use;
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
    if (from.step == 0)
        for (size_t i = 0; i < length; i++)
            to[i] = from.values[0];
    else if (from.values != to)
        memcpy(to, from.values, length * sizeof *to);
}

static hexp_operand compute(const hexp_program *program, const hexp_frame *frame, const step *now,
                            size_t length, double *const *outputs) {
    hexp_operand operands[HEXP_MAX_OPERANDS];
    for (int m = 0; m < HEXP_MAX_OPERANDS && now->operands[m] != NONE; m++)
        operands[m] = frame->values[now->operands[m]].operand;
    const bool is_output = now->index != NONE;
    double *out = is_output ? outputs[now->index]
                            : frame->registers + (size_t)now->place * program->register_length;
    program->kernels->compute(now->operation, out, operands,
                              is_output ? length : hexp_round_up(length, HEXP_LANES));
    return (hexp_operand){out, 1};
}

void hexp_program_run(const hexp_program *program, hexp_frame *frame, const hexp_chunk *chunk,
                      hexp_program_io io, int first, int end) {
    for (int m = program->output_start[first]; m < program->output_start[end]; m++) {
        const step *now = &program->steps[m];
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
