#ifndef HEXP_ENGINE_LAGRANGE_H
#define HEXP_ENGINE_LAGRANGE_H

/* The weight of the value at nodes[index] in the polynomial through all `count`, taken at x. */
static inline double hexp_lagrange_weight(const double *nodes, int count, int index, double x) {
    double weight = 1;
    for (int other = 0; other < count; other++)
        if (other != index)
            weight *= (x - nodes[other]) / (nodes[index] - nodes[other]);
    return weight;
}

#endif
