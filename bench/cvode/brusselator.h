/* The problem of experiments/common/brusselator.lua, with its Jacobian and two preconditioners.
 * A state is all of u and then all of v, with x varying fastest. */
#ifndef BENCH_BRUSSELATOR_H
#define BENCH_BRUSSELATOR_H

#include <stdbool.h>

enum { SIDE = 128, NODES = SIDE * SIDE, UNKNOWNS = 2 * NODES };

void brusselator_initial(double *w);
void brusselator_rate(bool with_source, const double *w, double *rate);
/* The Jacobian at w, times d. */
void brusselator_slope(const double *w, const double *d, double *out);
/* These solve (I - gamma J) z = r roughly. The first has the blocks of J that belong to one node,
 * and the second is the product of the diffusion's factors along x and y, as hexp's stages are. */
void brusselator_solve_nodes(const double *w, double gamma, const double *r, double *z);
void brusselator_solve_lines(double gamma, const double *r, double *z);

#endif
