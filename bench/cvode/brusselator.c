#include "brusselator.h"

#include <math.h>
#include <stddef.h>

static const double DIFFUSION = 0.1 * SIDE * SIDE;

static _Alignas(64) double source[NODES], turned[NODES];

void brusselator_initial(double *w) {
    for (int j = 0; j < SIDE; j++) {
        for (int i = 0; i < SIDE; i++) {
            const double x = (double)i / SIDE, y = (double)j / SIDE, h = 1.0 / SIDE;
            w[j * SIDE + i] = 22 * y * pow(1 - y, 1.5);
            w[NODES + j * SIDE + i] = 27 * x * pow(1 - x, 1.5);
            source[j * SIDE + i] = pow(x + h - 0.3, 2) + pow(y + h - 0.6, 2) <= 0.01 ? 5 : 0;
        }
    }
}

static void diffuse_row(const double *u, ptrdiff_t j, double *restrict out) {
    const double *row = u + j * SIDE, *above = u + (j + 1) % SIDE * SIDE,
                 *below = u + (j + SIDE - 1) % SIDE * SIDE;
    double wrapped[SIDE + 2];
    for (int i = 0; i < SIDE; i++)
        wrapped[i + 1] = row[i];
    wrapped[0] = row[SIDE - 1];
    wrapped[SIDE + 1] = row[0];
    for (int i = 0; i < SIDE; i++)
        out[j * SIDE + i] =
            DIFFUSION * (wrapped[i] + wrapped[i + 2] + above[i] + below[i] - 4 * row[i]);
}

void brusselator_rate(bool with_source, const double *restrict w, double *restrict rate) {
    for (ptrdiff_t j = 0; j < SIDE; j++) {
        diffuse_row(w, j, rate);
        diffuse_row(w + NODES, j, rate + NODES);
        for (ptrdiff_t n = j * SIDE; n < (j + 1) * SIDE; n++) {
            const double u = w[n], v = w[NODES + n];
            rate[n] += 1 + u * u * v - 4.4 * u + with_source * source[n];
            rate[NODES + n] += 3.4 * u - u * u * v;
        }
    }
}

void brusselator_slope(const double *restrict w, const double *restrict d, double *restrict out) {
    for (ptrdiff_t j = 0; j < SIDE; j++) {
        diffuse_row(d, j, out);
        diffuse_row(d + NODES, j, out + NODES);
        for (ptrdiff_t n = j * SIDE; n < (j + 1) * SIDE; n++) {
            const double u = w[n], v = w[NODES + n];
            const double of_product = 2 * u * v * d[n] + u * u * d[NODES + n];
            out[n] += of_product - 4.4 * d[n];
            out[NODES + n] += 3.4 * d[n] - of_product;
        }
    }
}

void brusselator_solve_nodes(const double *restrict w, double gamma, const double *restrict r,
                             double *restrict z) {
    const double diagonal = 1 + 4 * gamma * DIFFUSION;
    for (int n = 0; n < NODES; n++) {
        const double u = w[n], v = w[NODES + n];
        const double uu = diagonal - gamma * (2 * u * v - 4.4), uv = -gamma * u * u;
        const double vu = -gamma * (3.4 - 2 * u * v), vv = diagonal + gamma * u * u;
        const double inverse = 1 / (uu * vv - uv * vu);
        z[n] = (vv * r[n] - uv * r[NODES + n]) * inverse;
        z[NODES + n] = (uu * r[NODES + n] - vu * r[n]) * inverse;
    }
}

/* z_j = scale z_j + q z_{j - direction} round the period, for all columns. It begins with the sum
 * that a full turn gives, which is cut off where the powers of q no longer matter. */
static void sweep(double *z, double scale, double q, ptrdiff_t direction) {
    const ptrdiff_t first = direction > 0 ? 0 : SIDE - 1, last = SIDE - 1 - first;
    double carried[SIDE] = {0}, power = scale / (1 - pow(q, SIDE));
    for (ptrdiff_t m = 0; m < SIDE && power > 1e-4 * scale; m++, power *= q)
        for (int i = 0; i < SIDE; i++)
            carried[i] += power * z[(last - direction * m) * SIDE + i];
    for (ptrdiff_t m = 0; m < SIDE; m++) {
        double *row = z + (first + direction * m) * SIDE;
        for (int i = 0; i < SIDE; i++)
            row[i] = carried[i] = scale * row[i] + q * carried[i];
    }
}

/* 1 + c (2 - S - 1/S) = (1 - q S) (1 - q / S) c / q, for the shift S. */
static void solve_columns(double c, double *z) {
    const double q = 2 * c / (1 + 2 * c + sqrt(1 + 4 * c));
    sweep(z, q / c, q, 1);
    sweep(z, 1, q, -1);
}

static void transpose(const double *restrict from, double *restrict to) {
    enum { TILE = 8 };
    for (int j = 0; j < SIDE; j += TILE)
        for (int i = 0; i < SIDE; i += TILE)
            for (int a = 0; a < TILE; a++)
                for (int b = 0; b < TILE; b++)
                    to[(i + a) * SIDE + j + b] = from[(j + b) * SIDE + i + a];
}

void brusselator_solve_lines(double gamma, const double *r, double *z) {
    for (ptrdiff_t first = 0; first < UNKNOWNS; first += NODES) {
        transpose(r + first, turned);
        solve_columns(gamma * DIFFUSION, turned);
        transpose(turned, z + first);
        solve_columns(gamma * DIFFUSION, z + first);
    }
}
