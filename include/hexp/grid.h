/* Axes and the tensor-product grids made of them. Both are immutable. */
#ifndef HEXP_GRID_H
#define HEXP_GRID_H

#include "hexp/base.h"

HEXP_BEGIN_DECLARATIONS

enum { HEXP_MAX_AXES = 3 };

typedef struct hexp_axis hexp_axis;
typedef struct hexp_grid hexp_grid;

typedef struct hexp_axis_config {
    const char *name;
    double from, to; /* its ends */
    size_t cells;    /* it has one node more, unless it is periodic */
    bool periodic;   /* uniform axes only */
    double focus[2]; /* sinh axes only: nodes are evenly spaced here, and spread out beyond */
    double width;    /* sinh axes only: the smaller, the more the nodes gather at the focus */
} hexp_axis_config;

/* These three make an axis of evenly spaced nodes, of nodes that gather at a focus, and of a copy
 * of the given increasing nodes. */
HEXP_API hexp_status hexp_axis_uniform(const hexp_axis_config *config, hexp_axis **axis);
HEXP_API hexp_status hexp_axis_sinh(const hexp_axis_config *config, hexp_axis **axis);
HEXP_API hexp_status hexp_axis_nodes(const char *name, const double *nodes, size_t count,
                                     hexp_axis **axis);
/* Makes a periodic axis of the given nodes. The node after the last lies at nodes[0] + period. */
HEXP_API hexp_status hexp_axis_periodic(const char *name, const double *nodes, size_t count,
                                        double period, hexp_axis **axis);
HEXP_API void hexp_axis_release(const hexp_axis *axis);

/* Makes a grid of 1 to HEXP_MAX_AXES axes. Other calls number them in this order, from 0. */
HEXP_API hexp_status hexp_grid_new(const hexp_axis *const *axes, int dimensions, hexp_grid **grid);
/* Gives the nodes of an axis and sets their count, or gives NULL if there is no such axis. They are
 * valid as long as the grid is. */
HEXP_API const double *hexp_grid_nodes(const hexp_grid *grid, int axis, size_t *count);
HEXP_API void hexp_grid_release(const hexp_grid *grid);

HEXP_END_DECLARATIONS
#endif
