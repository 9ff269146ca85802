#include "engine/analysis/order.h"

#include "engine/analysis/trees.h"
#include "engine/base/status.h"

#include <math.h>

/* The default tolerance of a condition, which coefficients typed to a dozen digits meet. */
static const double DOZEN_DIGITS = 1e-10;

/* The lowest degree of polynomial p, up to `most`, for which
 *     p(0) = sum value_i p(-i) + theta p'(0) + sum slope_i p'(-i),   i = 1 ... k,
 * fails. Chebyshev polynomials on [-k, 0] are tried, because powers grow alike for large k. */
static int first_failure(int k, const double *value, double theta, const double *slope, int most,
                         double tolerance) {
    for (int degree = 0; degree < most; degree++) {
        const double end_slope = 2.0 * degree * degree / k;
        double residual = 1 - theta * end_slope, size = 1 + theta * end_slope;
        for (int i = 1; i <= k; i++) {
            const double x = 1 - 2.0 * i / k;
            double p = 1, derivative = 0, below = x, derivative_below = 1;
            for (int m = 0; m < degree; m++) {
                const double next = 2 * x * p - below;
                const double next_derivative = 2 * p + 2 * x * derivative - derivative_below;
                below = p;
                derivative_below = derivative;
                p = next;
                derivative = next_derivative;
            }
            const double from_value = value[i - 1] * p;
            const double from_slope = slope ? slope[i - 1] * derivative * 2 / k : 0;
            residual -= from_value + from_slope;
            size += fabs(from_value) + fabs(from_slope);
        }
        if (!(fabs(residual) <= tolerance * size))
            return degree;
    }
    return most;
}

/* Both formulas of the pair limit the order, and so does the splitting error
 * (theta dt)^2 A_1 A_2 (u_n - sum c_i u_{n-i}). */
static int pair_order(const hexp_scheme *scheme, hexp_order_config setting) {
    const hexp_pair *pair = scheme->pair;
    const int k = scheme->k;
    int order = 2 * k; /* no formula of k steps has more */
    if (setting.parts > 1)
        order = first_failure(k, hexp_stage_weights(scheme->stage, 1)->c, 0, NULL, k,
                              setting.tolerance) +
                1;
    order = first_failure(k, pair->a, pair->theta, pair->b, order + 1, setting.tolerance) - 1;
    if (setting.has_explicit)
        order = first_failure(k, pair->a, 0, pair->bhat, order + 1, setting.tolerance) - 1;
    return order > 0 ? order : 0;
}

hexp_status hexp_scheme_order(const hexp_scheme *scheme, hexp_order_config setting, int *order) {
    HEXP_TRY(hexp_scheme_require_parts(scheme, setting.parts));
    if (setting.tolerance == 0)
        setting.tolerance = DOZEN_DIGITS;
    if (!scheme->pair)
        return hexp_order_by_trees(scheme, setting, order);
    *order = pair_order(scheme, setting);
    return HEXP_OK;
}
