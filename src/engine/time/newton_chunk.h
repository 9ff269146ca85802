/* Newton's method on one chunk of nodes, which stays in the L1 cache until it has converged. */
#ifndef HEXP_ENGINE_NEWTON_CHUNK_H
#define HEXP_ENGINE_NEWTON_CHUNK_H

#include "engine/space/program.h"
#include "engine/time/reaction.h"

typedef struct hexp_newton_equations {
    const hexp_reaction *reaction;
    double c;
    const hexp_level *start;
    hexp_level *level; /* has the right-hand side, and gets the solution */
} hexp_newton_equations;

/* The equations on nodes at which the same components are unknown. */
typedef struct hexp_newton_box {
    hexp_newton_equations equations;
    hexp_chunks chunks;
    int size; /* the number of those components */
    int component[HEXP_MAX_COMPONENTS];
    const hexp_program *program; /* gives their rates, then the divisors, and then their slopes */
} hexp_newton_box;

/* The work space of one thread. */
typedef struct hexp_newton_space hexp_newton_space;

hexp_status hexp_newton_box_init(void *owner, const hexp_newton_equations *equations,
                                 const hexp_box *nodes, hexp_newton_box *box);
hexp_status hexp_newton_space_new(void *owner, const hexp_newton_box *box,
                                  hexp_newton_space **space);

void hexp_newton_chunk_step(hexp_newton_space *space, const hexp_chunk *chunk);
/* Full steps on all nodes at once. At any sign of trouble it changes nothing, and gives false. */
bool hexp_newton_chunk_plain(hexp_newton_space *space, const hexp_chunk *chunk, int *iterations);
/* Each node with steps of its own length. `size` is that of the whole solution.
 * If it fails, it gives false, and a node at which. */
bool hexp_newton_chunk_careful(hexp_newton_space *space, const hexp_chunk *chunk, double size,
                               int *iterations, size_t *node);

#endif
