#include "engine/analysis/stability.h"

#include "engine/analysis/test_problem.h"
#include "engine/base/memory.h"

#include <string.h>

/* The factor with which each of a stage's levels enters its result, on u' = (z_0 + ... + z_s) u. */
static void stage_factors(const hexp_stage *stage, int parts, const double complex *z,
                          double complex *factor) {
    for (int l = 0; l < stage->levels; l++) {
        factor[l] = stage->a[l];
        for (int j = 0; j <= parts; j++)
            factor[l] += hexp_stage_weights(stage, j)->b[l] * z[j];
    }
    for (int j = 1; j <= parts; j++) {
        const hexp_weights *weights = hexp_stage_weights(stage, j);
        const double complex inverse = 1 / (1 - weights->theta * z[j]);
        for (int l = 0; l < stage->levels; l++)
            factor[l] = weights->c[l] + inverse * (factor[l] - weights->c[l]);
    }
}

/* The r_i of u_n = sum r_i u_{n-i}. */
static void staged_recursion(const hexp_scheme *scheme, int parts, const double complex *z,
                             double complex *r) {
    const int k = scheme->k;
    double complex of_stage[HEXP_MAX_LEVELS][HEXP_MAX_K];
    for (int m = 0; m < scheme->stages; m++) {
        double complex factor[HEXP_MAX_LEVELS];
        stage_factors(&scheme->stage[m], parts, z, factor);
        for (int i = 0; i < k; i++) {
            r[i] = factor[i];
            for (int earlier = 0; earlier < m; earlier++)
                r[i] += factor[k + earlier] * of_stage[earlier][i];
            of_stage[m][i] = r[i];
        }
    }
}

/* Independent complex equations, each stored as two real unknowns. */
typedef struct modes {
    int parts;
    size_t count;
    double complex z[]; /* z_0 ... z_s of one equation after another */
} modes;

/* out = z_part u if c is NULL, and else u / (1 - c z_part). */
static void scale_modes(const modes *all, int part, const double *c, const double *u, double *out) {
    for (size_t i = 0; i < all->count; i++) {
        const double complex z = all->z[i * (size_t)(all->parts + 1) + (size_t)part];
        const double complex value = (u[2 * i] + u[2 * i + 1] * I) * (c ? 1 / (1 - *c * z) : z);
        out[2 * i] = creal(value);
        out[2 * i + 1] = cimag(value);
    }
}

static void evaluate(const void *model, int part, double t, const double *u, double *out) {
    (void)t;
    scale_modes(model, part, NULL, u, out);
}

static void correct(const void *model, int part, double t, double c, const double *u, double *out) {
    (void)t;
    scale_modes(model, part, &c, u, out);
}

static hexp_status scripted_recursions(const hexp_scheme *scheme, int parts,
                                       const double complex *z, size_t count, double complex *r) {
    const size_t room = count + 1; /* an axis needs three nodes */
    const size_t per_mode = (size_t)(parts + 1) * sizeof *z;
    HEXP_SCOPED modes *all = hexp_new(NULL, 1, sizeof *all + room * per_mode);
    HEXP_SCOPED double *u = hexp_new(NULL, 2 * room, sizeof *u);
    HEXP_ALLOCATED(all && u);
    all->parts = parts;
    all->count = room;
    memcpy(all->z, z, count * per_mode);
    for (size_t i = 0; i < room; i++)
        u[2 * i] = 1;
    HEXP_TRY(
        hexp_test_step(&(hexp_test_equation){parts, 2 * room, evaluate, correct, all}, scheme, u));
    memcpy(r, u, count * sizeof *r);
    return HEXP_OK;
}

hexp_status hexp_scheme_recursions(const hexp_scheme *scheme, int parts, const double complex *z,
                                   size_t count, double complex *r) {
    HEXP_TRY(hexp_scheme_require_parts(scheme, parts));
    if (scheme->kind != HEXP_STAGED)
        return scripted_recursions(scheme, parts, z, count, r);
    for (size_t i = 0; i < count; i++)
        staged_recursion(scheme, parts, z + i * (size_t)(parts + 1), r + i * (size_t)scheme->k);
    return HEXP_OK;
}

hexp_status hexp_scheme_roots(const hexp_scheme *scheme, int parts, const double complex *z,
                              hexp_root_report *report) {
    double complex r[HEXP_MAX_K];
    HEXP_TRY(hexp_scheme_recursions(scheme, parts, z, 1, r));
    return hexp_roots_examine(r, scheme->k, report);
}
