#include "engine/analysis/order.h"

#include "engine/analysis/trees.h"
#include "engine/base/status.h"

#include <math.h>

/* The default tolerance of a condition, which coefficients typed to a dozen digits meet. */
static const double DOZEN_DIGITS = 1e-10;

typedef struct value_and_slope {
    double value, slope;
} value_and_slope;

/* T_degree at x, by T_{m+1} = 2 x T_m - T_{m-1} from T_0 = 1 and T_{-1} = x. */
static value_and_slope chebyshev(int degree, double x) {
    value_and_slope at = {1, 0}, below = {x, 1};
    for (int m = 0; m < degree; m++) {
        const value_and_slope next = {2 * x * at.value - below.value,
                                      2 * at.value + 2 * x * at.slope - below.slope};
        below = at;
        at = next;
    }
    return at;
}

/* The lowest degree of polynomial p, up to `most`, for which
 *     p(0) = sum value_i p(-i) + theta p'(0) + sum slope_i p'(-i),   i = 1 ... k,
 * fails. Chebyshev polynomials on [-k, 0] are tried, because powers grow alike for large k. */
static int first_failure(int k, const double *value, double theta, const double *slope, int most,
                         double tolerance) {
    for (int degree = 0; degree < most; degree++) {
        const double end_slope = 2.0 * degree * degree / k;
        double residual = 1 - theta * end_slope, size = 1 + theta * end_slope;
        for (int i = 1; i <= k; i++) {
            const value_and_slope p = chebyshev(degree, 1 - 2.0 * i / k);
            const double from_value = value[i - 1] * p.value;
            const double from_slope = slope ? slope[i - 1] * p.slope * 2 / k : 0;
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
    if (setting.parts > 1) {
        const double *c = hexp_stage_weights(scheme->stage, 1)->c;
        order = first_failure(k, c, 0, NULL, k, setting.tolerance) + 1;
    }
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
