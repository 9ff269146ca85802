#include "engine/time/newton_chunk.h"

#include "engine/base/memory.h"

#include <math.h>
#include <string.h>

/* Of the residual, or of the last step, relative to the solution. */
static const double TOLERANCE = 1e-12;

/* Of the residual at a node, relative to the value there, so that small values among large ones
 * are solved for too. Rounding may forbid that, so it is given up after some iterations. */
static const double TOLERANCE_AT_A_NODE = 1e-8;

enum {
    MOST_ITERATIONS_FOR_A_NODE = 8, /* after which TOLERANCE_AT_A_NODE is given up */
    MOST_PLAIN_ITERATIONS = 12      /* after which the chunk is left to the careful method */
};

typedef enum node_state { UNTRIED, MOVING, STUCK, SOLVED } node_state;

struct hexp_newton_space {
    const hexp_newton_box *box;
    const hexp_kernels *kernels;
    hexp_frame *frame;       /* in which the box's program runs */
    hexp_newton_chunk chunk; /* the buffers that the kernels work on */
    int divisor_count;
    double **outputs;                         /* of the program */
    double **divisors;                        /* among them */
    double **first_divisors;                  /* as they were at the start */
    double *largest_residual, *largest_value; /* of each unknown, over the chunk */
    /* For the careful method: */
    double **next;         /* where a full step leads */
    double **accepted;     /* the iterate from which the present step was taken */
    double *accepted_norm; /* of its residual */
    node_state *state;     /* of each node */
};

hexp_status hexp_newton_box_init(void *owner, const hexp_newton_equations *equations,
                                 const hexp_box *nodes, hexp_newton_box *box) {
    const hexp_system *system = equations->start->moment->system;
    const hexp_reaction *reaction = equations->reaction;
    const hexp_field *variables[HEXP_MAX_COMPONENTS];
    *box = (hexp_newton_box){.equations = *equations, .chunks = hexp_chunks_of(nodes, 0)};
    for (int i = 0; i < system->components; i++) {
        const hexp_box unknowns = hexp_layout_box(&system->domain[i]->layout);
        if (hexp_box_contains(&unknowns, nodes)) {
            variables[box->size] = reaction->u[i];
            box->component[box->size++] = i;
        }
    }
    const int size = box->size, count = size + reaction->divisor_count + size * size;
    if (size == 0)
        return HEXP_OK;
    HEXP_SCOPED const hexp_field **outputs = hexp_new(NULL, (size_t)count, sizeof(hexp_field *));
    HEXP_ALLOCATED(outputs);
    const hexp_field **next = outputs;
    for (int n = 0; n < size; n++)
        *next++ = reaction->rates[box->component[n]];
    for (int m = 0; m < reaction->divisor_count; m++)
        *next++ = reaction->divisors[m];
    for (int n = 0; n < size; n++)
        for (int m = 0; m < size; m++)
            *next++ = reaction->slopes[box->component[n] * system->components + box->component[m]];
    HEXP_SCOPED hexp_program *program = NULL;
    HEXP_TRY(hexp_program_new(&(hexp_program_config){outputs, count, variables, size, &box->chunks},
                              &program));
    box->program = program;
    return hexp_keep(owner, program);
}

static int output_count(const hexp_newton_space *space) {
    return space->chunk.size + space->divisor_count + space->chunk.size * space->chunk.size;
}

/* Takes the next `count` buffers off the list of unused ones. */
static double **take(double ***unused, int count) {
    *unused += count;
    return *unused - count;
}

hexp_status hexp_newton_space_new(void *owner, const hexp_newton_box *box,
                                  hexp_newton_space **space) {
    const int size = box->size;
    const size_t length = box->chunks.length;
    hexp_newton_space *made = hexp_new(owner, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->box = box;
    made->kernels = box->equations.start->moment->system->domain[0]->kernels;
    made->chunk = (hexp_newton_chunk){.size = size, .c = box->equations.c};
    made->divisor_count = box->equations.reaction->divisor_count;
    const size_t per_unknown = 4; /* v, residual, next and accepted */
    /* The outputs, the first divisors, those of the unknowns, and the accepted norm. */
    const size_t count =
        (size_t)output_count(made) + (size_t)made->divisor_count + per_unknown * (size_t)size + 1;
    double **buffers = hexp_new(made, count, sizeof *buffers);
    double *values = hexp_new(made, count * length, sizeof *values);
    made->frame = hexp_frame_new(made, box->program);
    made->largest_residual = hexp_new(made, 2 * (size_t)size, sizeof(double));
    made->state = hexp_new(made, length, sizeof *made->state);
    made->chunk.right_side = hexp_new(made, (size_t)size, sizeof(double *));
    made->chunk.scratch =
        hexp_new(made, (size_t)size * ((size_t)size + 1), HEXP_LANES * sizeof(double));
    HEXP_ALLOCATED(buffers && values && made->frame && made->largest_residual && made->state &&
                   made->chunk.right_side && made->chunk.scratch);
    for (size_t m = 0; m < count; m++)
        buffers[m] = values + m * length;
    made->largest_value = made->largest_residual + size;
    made->outputs = made->chunk.rate = take(&buffers, size);
    made->divisors = take(&buffers, made->divisor_count);
    made->chunk.slope = take(&buffers, size * size);
    made->chunk.v = take(&buffers, size);
    made->chunk.residual = take(&buffers, size);
    made->first_divisors = take(&buffers, made->divisor_count);
    made->next = take(&buffers, size);
    made->accepted = take(&buffers, size);
    made->accepted_norm = *take(&buffers, 1);
    *space = made;
    return HEXP_OK;
}

static double *values_at(const hexp_level *level, int component, const hexp_chunk *chunk) {
    const hexp_layout *layout = &level->moment->system->domain[component]->layout;
    size_t unknown[HEXP_MAX_AXES];
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        unknown[a] = chunk->node[a] - layout->first[a];
    return level->u[component]->values + hexp_layout_offset(layout, unknown);
}

static void load_chunk(hexp_newton_space *space, const hexp_chunk *chunk) {
    const hexp_newton_box *box = space->box;
    space->chunk.length = chunk->length;
    for (int n = 0; n < box->size; n++) {
        space->chunk.right_side[n] = values_at(box->equations.level, box->component[n], chunk);
        memcpy(space->chunk.v[n], values_at(box->equations.start, box->component[n], chunk),
               chunk->length * sizeof(double));
    }
}

static void store_chunk(const hexp_newton_space *space, const hexp_chunk *chunk) {
    const hexp_newton_box *box = space->box;
    for (int n = 0; n < box->size; n++)
        memcpy(values_at(box->equations.level, box->component[n], chunk), space->chunk.v[n],
               chunk->length * sizeof(double));
}

static void run_outputs(const hexp_newton_space *space, const hexp_chunk *chunk, int first,
                        int end) {
    const hexp_program_io io = {(const double *const *)space->chunk.v, space->outputs};
    hexp_program_run(space->box->program, space->frame, chunk, io, first, end);
}

/* Evaluates the rates and the residuals, and tells whether any node misses TOLERANCE_AT_A_NODE. */
static bool find_residuals(const hexp_newton_space *space, const hexp_chunk *chunk) {
    run_outputs(space, chunk, 0, space->chunk.size + space->divisor_count);
    return space->kernels->newton_residuals(&space->chunk, TOLERANCE_AT_A_NODE,
                                            space->largest_residual, space->largest_value);
}

/* Sets `next` to where a full step leads, and tells whether any node moves by more than TOLERANCE.
 * find_residuals must come first. */
static bool take_step(const hexp_newton_space *space, const hexp_chunk *chunk,
                      double *const *next) {
    run_outputs(space, chunk, space->chunk.size + space->divisor_count, output_count(space));
    return space->kernels->newton_update(&space->chunk, next, TOLERANCE);
}

static void note_first_divisors(const hexp_newton_space *space) {
    for (int m = 0; m < space->divisor_count; m++)
        memcpy(space->first_divisors[m], space->divisors[m], space->chunk.length * sizeof(double));
}

void hexp_newton_chunk_step(hexp_newton_space *space, const hexp_chunk *chunk) {
    load_chunk(space, chunk);
    (void)find_residuals(space, chunk);
    (void)take_step(space, chunk, space->chunk.v);
    store_chunk(space, chunk);
}

bool hexp_newton_chunk_plain(hexp_newton_space *space, const hexp_chunk *chunk, int *iterations) {
    load_chunk(space, chunk);
    for (bool converged = false; !converged;) {
        if (*iterations == MOST_PLAIN_ITERATIONS)
            return false;
        const bool node_lags = find_residuals(space, chunk);
        if (*iterations == 0)
            note_first_divisors(space);
        for (int m = 0; m < space->divisor_count; m++)
            if (space->kernels->signs_differ(space->divisors[m], space->first_divisors[m],
                                             chunk->length))
                return false;
        /* One step is always taken, or a rate below the tolerance would never take effect. */
        const bool has_stepped = *iterations > 0;
        converged = has_stepped && (!node_lags || *iterations >= MOST_ITERATIONS_FOR_A_NODE);
        for (int n = 0; n < space->chunk.size; n++) {
            if (!isfinite(space->largest_residual[n]))
                return false;
            converged &= space->largest_residual[n] <= TOLERANCE * space->largest_value[n];
        }
        if (!converged) {
            converged = !take_step(space, chunk, space->chunk.v);
            ++*iterations;
        }
    }
    store_chunk(space, chunk);
    return true;
}

/* A step is halved if it leads to where the rate is undefined, and for these reasons. */
typedef struct strategy {
    bool keeps_off_poles; /* beyond one lies another root, as a negative one of u / (K + u) */
    bool demands_descent; /* of the residual; safe, but slow where the unknowns differ in scale */
    int patience;         /* the most iterations */
} strategy;

/* They are tried in this order. A pole may be removable, as that of x / (1 - exp(-x)) is, and so
 * the last two may pass it. */
static const strategy STRATEGIES[] = {
    {.keeps_off_poles = true, .patience = 60},
    {.keeps_off_poles = true, .demands_descent = true, .patience = 100},
    {.patience = 100},
    {.demands_descent = true, .patience = 1000}};

static double norm_at(double *const *values, int size, size_t i) {
    double norm = 0;
    for (int n = 0; n < size; n++)
        norm += fabs(values[n][i]);
    return norm;
}

static double right_side_norm_at(const hexp_newton_chunk *chunk, size_t i) {
    return norm_at((double *const *)chunk->right_side, chunk->size, i);
}

static bool is_too_far(const hexp_newton_space *space, const strategy *way, size_t i, double norm) {
    for (int m = 0; way->keeps_off_poles && m < space->divisor_count; m++)
        if (space->divisors[m][i] * space->first_divisors[m][i] < 0)
            return true;
    return !isfinite(norm) || (way->demands_descent && norm >= space->accepted_norm[i]);
}

/* Moves node i on from its present iterate, whose residual and full step are known. */
static node_state advance_node(const hexp_newton_space *space, const strategy *way, size_t i,
                               double size) {
    const hexp_newton_chunk *chunk = &space->chunk;
    const double norm = norm_at(chunk->residual, chunk->size, i);
    double step = 0;
    for (int n = 0; n < chunk->size; n++)
        step += fabs(space->next[n][i] - chunk->v[n][i]);
    size = fmax(size, right_side_norm_at(chunk, i)); /* v may be all rounding */
    const bool is_first = space->state[i] == UNTRIED;
    const bool stands_still = step <= TOLERANCE * norm_at(chunk->v, chunk->size, i);
    if (is_first && !isfinite(norm))
        return STUCK;
    if (!is_first && norm <= TOLERANCE * size && step <= TOLERANCE * size)
        return SOLVED;
    if (!is_first && !stands_still && is_too_far(space, way, i, norm)) {
        for (int n = 0; n < chunk->size; n++)
            chunk->v[n][i] = (chunk->v[n][i] + space->accepted[n][i]) / 2;
        return MOVING;
    }
    space->accepted_norm[i] = norm;
    for (int n = 0; n < chunk->size; n++) {
        space->accepted[n][i] = chunk->v[n][i];
        /* Where the Jacobian is singular, any way out will do. */
        chunk->v[n][i] =
            isfinite(step) ? space->next[n][i] : chunk->v[n][i] + chunk->residual[n][i];
    }
    return stands_still ? SOLVED : MOVING;
}

/* Sends the nodes that are not solved back to the start. Gives the first of them, or the chunk's
 * length if there is none. */
static size_t restart(const hexp_newton_space *space, const hexp_chunk *chunk) {
    const hexp_newton_box *box = space->box;
    size_t first = chunk->length;
    for (size_t i = chunk->length; i-- > 0;) {
        if (space->state[i] == SOLVED)
            continue;
        first = i;
        space->state[i] = UNTRIED;
        for (int n = 0; n < box->size; n++)
            space->chunk.v[n][i] = values_at(box->equations.start, box->component[n], chunk)[i];
    }
    return first;
}

static void pursue(const hexp_newton_space *space, const hexp_chunk *chunk, const strategy *way,
                   double size, int *iterations) {
    bool moving = true;
    for (int round = 0; moving && round < way->patience; round++, ++*iterations) {
        (void)find_residuals(space, chunk);
        if (round == 0)
            note_first_divisors(space);
        (void)take_step(space, chunk, space->next);
        moving = false;
        for (size_t i = 0; i < chunk->length; i++) {
            if (space->state[i] == UNTRIED || space->state[i] == MOVING)
                space->state[i] = advance_node(space, way, i, size);
            moving |= space->state[i] == MOVING;
        }
    }
}

bool hexp_newton_chunk_careful(hexp_newton_space *space, const hexp_chunk *chunk, double size,
                               int *iterations, size_t *node) {
    load_chunk(space, chunk);
    for (size_t i = 0; i < chunk->length; i++) {
        /* A run that has blown up is a result. */
        const bool blown_up = !isfinite(right_side_norm_at(&space->chunk, i));
        space->state[i] = blown_up ? SOLVED : UNTRIED;
        for (int n = 0; blown_up && n < space->chunk.size; n++)
            space->chunk.v[n][i] = NAN;
    }
    size_t unsolved = 0;
    for (size_t m = 0; m < sizeof STRATEGIES / sizeof *STRATEGIES && unsolved < chunk->length;
         m++) {
        pursue(space, chunk, &STRATEGIES[m], size, iterations);
        unsolved = restart(space, chunk);
    }
    store_chunk(space, chunk);
    memcpy(node, chunk->node, sizeof chunk->node);
    node[0] += unsolved;
    return unsolved == chunk->length;
}
