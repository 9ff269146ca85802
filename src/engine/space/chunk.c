#include "engine/space/chunk.h"

#include "engine/base/integers.h"
#include "kernels/kernels.h"

/* Ten or so arrays of this length fit into the L1 cache. */
enum { LONGEST_CHUNK = 384 };

/* A row is cut into as few chunks as will do, of nearly equal length. */
hexp_chunks hexp_chunks_of(const hexp_box *box, int axis) {
    const size_t row = box->count[axis], rows = box->count[0] * box->count[1] * box->count[2] / row;
    const size_t fewest = hexp_divide_up(row, LONGEST_CHUNK);
    const size_t length = hexp_round_up(hexp_divide_up(row, fewest), HEXP_LANES);
    const size_t per_row = hexp_divide_up(row, length);
    return (hexp_chunks){
        .box = *box, .axis = axis, .length = length, .per_row = per_row, .count = rows * per_row};
}

hexp_chunk hexp_chunk_at(const hexp_chunks *chunks, size_t index) {
    const hexp_box *box = &chunks->box;
    const size_t start = index % chunks->per_row * chunks->length;
    hexp_chunk chunk = {.length = hexp_smaller(box->count[chunks->axis] - start, chunks->length)};
    size_t row = index / chunks->per_row;
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        if (a == chunks->axis) {
            chunk.node[a] = box->first[a] + start;
        } else {
            chunk.node[a] = box->first[a] + row % box->count[a];
            row /= box->count[a];
        }
    }
    return chunk;
}
