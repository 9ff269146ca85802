#include "engine/analysis/roots.h"

#include "engine/base/blas.h"
#include "engine/base/limits.h"

#include <lapacke.h>
#include <math.h>

/* Rounding moves a simple root by far less than ON_CIRCLE, and parts a double one by about 1e-8. */
static const double ON_CIRCLE = 1e-10, SAME_ROOT = 2e-7;
/* A root that lies further outside the circle than this grows beyond doubt. */
static const double CLOSE_CALL = 1e-4;

static double squared(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static hexp_status companion_eigenvalues(const double complex *r, int k, double complex *roots) {
    double complex matrix[HEXP_MAX_K * HEXP_MAX_K], work[2 * HEXP_MAX_K];
    double real_work[2 * HEXP_MAX_K];
    for (int column = 0; column < k; column++) {
        double complex *entries = matrix + (ptrdiff_t)column * k;
        entries[0] = r[column];
        for (int row = 1; row < k; row++)
            entries[row] = row == column + 1 ? 1 : 0;
    }
    HEXP_TRY(hexp_blas_prepare());
    const lapack_int info = LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', k, matrix, k, roots,
                                               NULL, 1, NULL, 1, work, 2 * HEXP_MAX_K, real_work);
    HEXP_REQUIRE(info == 0, "zgeev did not find the characteristic roots (info = %d)", (int)info);
    return HEXP_OK;
}

hexp_status hexp_roots_examine(const double complex *r, int k, hexp_root_report *report) {
    for (int i = 0; i < k; i++) {
        if (!isfinite(creal(r[i])) || !isfinite(cimag(r[i]))) { /* at a pole of an implicit stage */
            *report = (hexp_root_report){.radius = INFINITY, .stable = false};
            return HEXP_OK;
        }
    }
    double complex roots[HEXP_MAX_K];
    HEXP_TRY(companion_eigenvalues(r, k, roots));
    *report = (hexp_root_report){.radius = 0, .stable = true};
    for (int i = 0; i < k; i++) {
        /* The mean of a cluster is accurate, though its members are not. */
        double complex sum = 0;
        int multiplicity = 0;
        for (int other = 0; other < k; other++) {
            if (cabs(roots[other] - roots[i]) <= SAME_ROOT * cabs(roots[i])) {
                sum += roots[other];
                multiplicity++;
            }
        }
        const double modulus = cabs(sum) / multiplicity;
        report->radius = fmax(report->radius, modulus);
        const bool is_allowed =
            multiplicity == 1 ? modulus <= 1 + ON_CIRCLE : modulus < 1 - ON_CIRCLE;
        report->stable = report->stable && is_allowed;
    }
    return HEXP_OK;
}

/* The Schur-Cohn test of whether all roots lie strictly inside the circle of this radius. */
static bool all_inside(const double complex *r, int k, double radius) {
    double complex p[HEXP_MAX_K + 1], reduced[HEXP_MAX_K];
    double scale = 1;
    p[0] = 1;
    for (int i = 1; i <= k; i++) {
        scale /= radius;
        p[i] = -r[i - 1] * scale;
    }
    for (int degree = k; degree > 0; degree--) {
        const double leading = 1 - squared(p[degree]);
        if (!(leading > 0))
            return false;
        for (int i = 1; i < degree; i++)
            reduced[i] = (p[i] - p[degree] * conj(p[degree - i])) / leading;
        for (int i = 1; i < degree; i++)
            p[i] = reduced[i];
    }
    return true;
}

hexp_status hexp_roots_grow(const double complex *r, int k, double rounding, bool *grows) {
    *grows = !all_inside(r, k, 1 + rounding);
    if (!*grows || k == 1 || !all_inside(r, k, 1 + CLOSE_CALL))
        return HEXP_OK;
    double complex roots[HEXP_MAX_K];
    HEXP_TRY(companion_eigenvalues(r, k, roots));
    *grows = false;
    for (int i = 0; i < k; i++) {
        double nearest = 1; /* rounding moves a root the more, the nearer it is to another */
        for (int other = 0; other < k; other++)
            if (other != i)
                nearest = fmin(nearest, cabs(roots[other] - roots[i]));
        *grows = *grows || (cabs(roots[i]) - 1) * nearest > rounding;
    }
    return HEXP_OK;
}
