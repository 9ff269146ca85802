/* An additive Runge-Kutta scheme as stages: Y_i = u + dt sum_j sum_m A_im F_j(t + c_m dt, Y_m). */
#include "engine/base/memory.h"
#include "engine/time/scheme.h"

#include <math.h>
#include <stdio.h>

/* An entry of a part's A, or of its b in the row `stages`. A missing explicit tableau is zero. */
static double entry(const hexp_tableau_config *config, int part, int row, int column) {
    const hexp_tableau *tableau = part == 0 ? &config->explicit_part : &config->implicit[part - 1];
    if (!tableau->A)
        return 0;
    return row == config->stages ? tableau->b[column] : tableau->A[row * config->stages + column];
}

static hexp_status check_entry(const hexp_tableau_config *config, int part, int row, int column) {
    const double value = entry(config, part, row, column);
    char name[32] = "explicit";
    if (part > 0)
        (void)snprintf(name, sizeof name, "implicit[%d]", part);
    HEXP_REQUIRE(isfinite(value), "the entries of '%s' must be finite", name);
    HEXP_REQUIRE(value == 0 || column < row || (column == row && part > 0),
                 "'%s.A[%d][%d]' is %g, but must be 0: the matrix must be %slower triangular", name,
                 row + 1, column + 1, value, part == 0 ? "strictly " : "");
    for (int other = 1; value != 0 && column == row && other < part; other++)
        HEXP_REQUIRE(entry(config, other, row, row) == 0,
                     "stage %d is implicit in two parts: 'implicit[%d].A[%d][%d]' and "
                     "'%s.A[%d][%d]' are both not 0",
                     row + 1, other, row + 1, row + 1, name, row + 1, row + 1);
    return HEXP_OK;
}

static hexp_status check_config(const hexp_tableau_config *config) {
    HEXP_REQUIRE(config->c && config->stages >= 1 && config->stages <= HEXP_MAX_TABLEAU_STAGES,
                 "'c' must have from 1 to %d entries, got %d", HEXP_MAX_TABLEAU_STAGES,
                 config->stages);
    HEXP_REQUIRE(config->implicit && config->parts >= 1 && config->parts <= HEXP_MAX_PARTS,
                 "'implicit' must have from 1 to %d tableaux, got %d", HEXP_MAX_PARTS,
                 config->parts);
    for (int m = 0; m < config->stages; m++)
        HEXP_REQUIRE(isfinite(config->c[m]), "'c[%d]' must be finite", m + 1);
    for (int j = 0; j <= config->parts; j++) {
        const hexp_tableau *tableau = j == 0 ? &config->explicit_part : &config->implicit[j - 1];
        HEXP_REQUIRE((tableau->A && tableau->b) || (j == 0 && !tableau->A && !tableau->b),
                     "a tableau needs both 'A' and 'b'");
        for (int row = 0; row <= config->stages; row++)
            for (int column = 0; column < config->stages; column++)
                HEXP_TRY(check_entry(config, j, row, column));
    }
    return HEXP_OK;
}

static bool first_stage_is_origin(const hexp_tableau_config *config) {
    for (int j = 1; j <= config->parts; j++)
        if (entry(config, j, 0, 0) != 0)
            return false;
    return config->c[0] == 0;
}

static bool last_stage_is_result(const hexp_tableau_config *config) {
    const int last = config->stages - 1;
    for (int j = 0; j <= config->parts; j++)
        for (int column = 0; column <= last; column++)
            if (entry(config, j, last, column) != entry(config, j, last + 1, column))
                return false;
    return config->c[last] == 1;
}

hexp_status hexp_scheme_tableau(const hexp_tableau_config *config, hexp_scheme **scheme) {
    HEXP_TRY(check_config(config));
    /* The rows of A, and then b, each become a stage, but for those that would only copy
     * a level. */
    const int first = first_stage_is_origin(config) ? 1 : 0;
    const int end = last_stage_is_result(config) ? config->stages : config->stages + 1;
    const int count = end - first, listed = config->parts + 1;
    hexp_stage stages[HEXP_MAX_LEVELS];
    HEXP_SCOPED hexp_weights *all = hexp_new(NULL, (size_t)count * (size_t)listed, sizeof *all);
    HEXP_ALLOCATED(all);
    for (int m = 0; m < count; m++) {
        const int row = first + m;
        const bool is_b = row == config->stages;
        hexp_weights *weights = all + (ptrdiff_t)m * listed;
        stages[m] = (hexp_stage){.time = is_b ? 1 : config->c[row],
                                 .levels = m + 1,
                                 .a = {1},
                                 .listed = listed,
                                 .weights = weights};
        for (int j = 0; j < listed; j++) {
            weights[j].theta = is_b ? 0 : entry(config, j, row, row);
            for (int column = 0; column < row; column++)
                weights[j].b[column + 1 - first] = entry(config, j, row, column);
        }
    }
    HEXP_TRY(hexp_scheme_staged(1, stages, count, scheme));
    (*scheme)->parts = config->parts;
    (*scheme)->is_tableau = true;
    return HEXP_OK;
}
