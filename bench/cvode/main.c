/* cvode TOLERANCE none|nodes|lines DIMENSION: CVODE's BDF with GMRES of that dimension on the
 * Brusselator, with that preconditioner. Prints its seconds, its steps, and u at t = 11.5. */
#include "brusselator.h"
#include "vectors.h"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <time.h>

typedef struct settings {
    double tolerance;
    CVLsPrecSolveFn precondition; /* or NULL */
    int dimension;
} settings;

static double seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void require(int flag) {
    if (flag >= 0)
        return;
    (void)fprintf(stderr, "CVODE failed with the flag %d\n", flag);
    exit(EXIT_FAILURE);
}

static int rate(double t, N_Vector w, N_Vector out, void *with_source) {
    (void)t;
    brusselator_rate(*(const bool *)with_source, NV_DATA_S(w), NV_DATA_S(out));
    return 0;
}

static int slope(N_Vector d, N_Vector out, double t, N_Vector w, N_Vector f, void *data,
                 N_Vector spare) {
    (void)t, (void)f, (void)data, (void)spare;
    brusselator_slope(NV_DATA_S(w), NV_DATA_S(d), NV_DATA_S(out));
    return 0;
}

static int by_nodes(double t, N_Vector w, N_Vector f, N_Vector r, N_Vector z, double gamma,
                    double delta, int side, void *data) {
    (void)t, (void)f, (void)delta, (void)side, (void)data;
    brusselator_solve_nodes(NV_DATA_S(w), gamma, NV_DATA_S(r), NV_DATA_S(z));
    return 0;
}

static int by_lines(double t, N_Vector w, N_Vector f, N_Vector r, N_Vector z, double gamma,
                    double delta, int side, void *data) {
    (void)t, (void)w, (void)f, (void)delta, (void)side, (void)data;
    brusselator_solve_lines(gamma, NV_DATA_S(r), NV_DATA_S(z));
    return 0;
}

static long run_to(void *cvode, double end, N_Vector w) {
    double reached = 0;
    long steps = 0;
    require(CVodeSetStopTime(cvode, end));
    require(CVode(cvode, end, w, &reached, CV_NORMAL));
    require(CVodeGetNumSteps(cvode, &steps));
    return steps;
}

/* Like hexp, it starts anew where the source is switched on. Gives the number of steps. */
static long solve(const settings *chosen, SUNContext context, N_Vector w) {
    bool with_source = false;
    void *cvode = CVodeCreate(CV_BDF, context);
    SUNLinearSolver gmres = SUNLinSol_SPGMR(w, chosen->precondition ? SUN_PREC_LEFT : SUN_PREC_NONE,
                                            chosen->dimension, context);
    require(CVodeInit(cvode, rate, 0, w));
    require(CVodeSStolerances(cvode, chosen->tolerance, chosen->tolerance));
    require(CVodeSetUserData(cvode, &with_source));
    require(CVodeSetMaxNumSteps(cvode, -1));
    require(CVodeSetLinearSolver(cvode, gmres, NULL));
    require(CVodeSetJacTimes(cvode, NULL, slope));
    if (chosen->precondition)
        require(CVodeSetPreconditioner(cvode, NULL, chosen->precondition));
    long steps = run_to(cvode, 1.1, w);
    with_source = true;
    require(CVodeReInit(cvode, 1.1, w));
    steps += run_to(cvode, 11.5, w);
    CVodeFree(&cvode);
    require(SUNLinSolFree(gmres));
    return steps;
}

int main(int count, char **arguments) {
    if (count != 4) {
        (void)fputs("usage: cvode TOLERANCE none|nodes|lines DIMENSION\n", stderr);
        return EXIT_FAILURE;
    }
    settings chosen = {.tolerance = strtod(arguments[1], NULL),
                       .dimension = (int)strtol(arguments[3], NULL, 10)};
    if (strcmp(arguments[2], "none") != 0)
        chosen.precondition = strcmp(arguments[2], "nodes") == 0 ? by_nodes : by_lines;
    SUNContext context = NULL;
    require(SUNContext_Create(NULL, &context));
    N_Vector w = N_VNew_Serial(UNKNOWNS, context);
    use_fast_operations(w);
    brusselator_initial(NV_DATA_S(w));
    const double began = seconds();
    const long steps = solve(&chosen, context, w);
    printf("%g %ld\n", seconds() - began, steps);
    for (int n = 0; n < NODES; n++)
        printf("%.17g\n", NV_DATA_S(w)[n]);
    N_VDestroy(w);
    require(SUNContext_Free(&context));
    return EXIT_SUCCESS;
}
