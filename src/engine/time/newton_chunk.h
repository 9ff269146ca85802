/* Newton's method on one chunk of nodes, which stays in the L1 cache until it has converged. */
#ifndef HEXP_ENGINE_NEWTON_CHUNK_H
#define HEXP_ENGINE_NEWTON_CHUNK_H

#include "engine/space/program.h"
#include "engine/time/reaction.h"

/* v = r + c f(t, v), at each node. */
typedef struct hexp_newton_equations {
    const hexp_reaction *reaction; /* f */
    double c;
    const hexp_level *start; /* the first iterate */
    hexp_level *level;       /* has the right-hand side, and gets the solution */
} hexp_newton_equations;

/* The equations on nodes at which the same components are unknown. */
typedef struct hexp_newton_box {
    hexp_newton_equations equations;
    hexp_chunks chunks;                 /* into which the nodes are cut */
    int size;                           /* the number of those components */
    int component[HEXP_MAX_COMPONENTS]; /* and which they are */
    const hexp_program *program; /* gives their rates, then the divisors, and then their slopes */
} hexp_newton_box;

/* The work space of one thread. */
typedef struct hexp_newton_space hexp_newton_space;

/* Compiles the equations for these nodes. If no component is unknown there, the box's size is 0,
 * and it has no program. */
hexp_status hexp_newton_box_init(void *owner, const hexp_newton_equations *equations,
                                 const hexp_box *nodes, hexp_newton_box *box);
hexp_status hexp_newton_space_new(void *owner, const hexp_newton_box *box,
                                  hexp_newton_space **space);

/* Takes one full step, whatever comes of it. */
void hexp_newton_chunk_step(hexp_newton_space *space, const hexp_chunk *chunk);
/* Takes full steps on all nodes at once until they converge. At any sign of trouble it gives false,
 * and has changed nothing. *iterations must come in as 0. */
bool hexp_newton_chunk_plain(hexp_newton_space *space, const hexp_chunk *chunk, int *iterations);
/* Solves with steps that each node may halve for itself. `size` is the largest magnitude in the
 * whole solution. On failure it gives false, and sets `node` to one that is not solved. */
bool hexp_newton_chunk_careful(hexp_newton_space *space, const hexp_chunk *chunk, double size,
                               int *iterations, size_t *node);

#endif
