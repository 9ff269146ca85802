/* A box of nodes cut into pieces that fit the L1 cache, the same for any number of threads. */
#ifndef HEXP_ENGINE_CHUNK_H
#define HEXP_ENGINE_CHUNK_H

#include "engine/space/grid.h"

/* Consecutive nodes along the axis of its hexp_chunks. */
typedef struct hexp_chunk {
    size_t node[HEXP_MAX_AXES]; /* the first */
    size_t length;
} hexp_chunk;

typedef struct hexp_chunks {
    hexp_box box;
    int axis;      /* along which the box's rows run */
    size_t length; /* a multiple of HEXP_LANES; the last chunk of a row may be shorter */
    size_t per_row;
    size_t count; /* in the whole box */
} hexp_chunks;

hexp_chunks hexp_chunks_of(const hexp_box *box, int axis);
hexp_chunk hexp_chunk_at(const hexp_chunks *chunks, size_t index);

#endif
