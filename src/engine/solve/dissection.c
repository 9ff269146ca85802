/* A piece of the grid is cut into two halves and a separator, so that no entry of the matrix links
 * the halves. Each half is ordered in the same way, and the separator comes after both. */
#include "engine/solve/dissection.h"

#include "engine/base/memory.h"

#include <limits.h>
#include <string.h>

enum { LARGEST_UNDIVIDED = 12 }; /* a piece of so many unknowns is all separator */

/* Where an unknown is in the piece at hand. NUMBERED ones are in earlier separators. */
typedef enum region { LOW, HIGH, SEPARATOR, NUMBERED } region;

typedef struct dissection {
    const hexp_matrix *matrix;
    int *coordinate[HEXP_MAX_AXES]; /* the node of each unknown */
    int *spare;                     /* room to sort a piece */
    unsigned char *region;          /* of each unknown */
    int *seen_in; /* for each unknown, the latest piece that counted it on its border */
    int piece;    /* the number of the one at hand */
    double fill;  /* so far */
} dissection;

static void cut_longest_axis(dissection *job, const int *unknowns, int count) {
    int axis = 0, extent = -1, middle = 0;
    for (int a = 0; a < HEXP_MAX_AXES; a++) {
        int low = INT_MAX, high = 0;
        for (int m = 0; m < count; m++) {
            const int place = job->coordinate[a][unknowns[m]];
            low = place < low ? place : low;
            high = place > high ? place : high;
        }
        if (high - low > extent) {
            axis = a;
            extent = high - low;
            middle = (low + high + 1) / 2;
        }
    }
    const bool is_divided = count > LARGEST_UNDIVIDED && extent > 0;
    for (int m = 0; m < count; m++) {
        const region half = job->coordinate[axis][unknowns[m]] < middle ? LOW : HIGH;
        job->region[unknowns[m]] = is_divided ? half : SEPARATOR;
    }
}

/* The separator is the high end of each entry that crosses the cut, so that wide and periodic
 * stencils need no rules of their own. Returns the number of unknowns around the piece. */
static int find_separator(dissection *job, const int *unknowns, int count) {
    const hexp_matrix *matrix = job->matrix;
    int border = 0;
    job->piece++;
    for (int m = 0; m < count; m++) {
        const int row = unknowns[m];
        for (int entry = matrix->row_start[row]; entry < matrix->row_start[row + 1]; entry++) {
            const int column = matrix->column[entry];
            if (job->region[column] == NUMBERED) {
                if (job->seen_in[column] != job->piece)
                    border++;
                job->seen_in[column] = job->piece;
            } else if (job->region[row] == HIGH && job->region[column] == LOW) {
                job->region[row] = SEPARATOR;
            } else if (job->region[row] == LOW && job->region[column] == HIGH) {
                job->region[column] = SEPARATOR;
            }
        }
    }
    return border;
}

/* Sorts the unknowns of a piece into their order. Each call halves an axis, so the recursion is
 * shallow. */
static void dissect(dissection *job, int *unknowns, int count) {
    if (count == 0)
        return;
    cut_longest_axis(job, unknowns, count);
    const double border = find_separator(job, unknowns, count);
    int size[SEPARATOR + 1] = {0}, placed = 0;
    for (int wanted = LOW; wanted <= SEPARATOR; wanted++) {
        for (int m = 0; m < count; m++) {
            if (job->region[unknowns[m]] == wanted) {
                job->spare[placed++] = unknowns[m];
                size[wanted]++;
            }
        }
    }
    memcpy(unknowns, job->spare, (size_t)count * sizeof *unknowns);
    for (int m = count - size[SEPARATOR]; m < count; m++)
        job->region[unknowns[m]] = NUMBERED;
    /* The separator fills in: with itself, and with the border in both L and U. */
    job->fill += size[SEPARATOR] * (size[SEPARATOR] + 2 * border);
    dissect(job, unknowns, size[LOW]);
    dissect(job, unknowns + size[LOW], size[HIGH]);
}

/* All components of a node have its coordinates, and so fall on one side of each cut. */
static void find_coordinates(const hexp_matrix_config *config, dissection *job) {
    int row = 0;
    for (int i = 0; i < config->components; i++) {
        const hexp_layout *layout = &config->domains[i]->layout;
        size_t node[] = {layout->first[0], layout->first[1], layout->first[2]};
        do {
            for (int a = 0; a < HEXP_MAX_AXES; a++)
                job->coordinate[a][row] = (int)node[a];
            row++;
        } while (hexp_next_node(node, layout->first, layout->count));
    }
}

hexp_status hexp_dissect(const hexp_matrix_config *config, const hexp_matrix *matrix, int *position,
                         double *fill) {
    const size_t n = (size_t)matrix->size;
    HEXP_SCOPED int *order = hexp_new(NULL, n, sizeof *order);
    HEXP_ALLOCATED(order);
    dissection job = {.matrix = matrix,
                      .spare = hexp_new(order, n, sizeof(int)),
                      .region = hexp_new(order, n, sizeof *job.region),
                      .seen_in = hexp_new(order, n, sizeof(int))};
    HEXP_ALLOCATED(job.spare && job.region && job.seen_in);
    for (int a = 0; a < HEXP_MAX_AXES; a++)
        HEXP_ALLOCATED(job.coordinate[a] = hexp_new(order, n, sizeof(int)));
    find_coordinates(config, &job);
    for (int i = 0; i < matrix->size; i++)
        order[i] = i;
    dissect(&job, order, matrix->size);
    for (int i = 0; i < matrix->size; i++)
        position[order[i]] = i;
    *fill = job.fill;
    return HEXP_OK;
}
