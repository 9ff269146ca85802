/* stream N: the nanoseconds per value of x = y + c z on arrays of N values. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int main(int count, char **arguments) {
    const size_t n = count == 2 ? strtoul(arguments[1], NULL, 10) / 8 * 8 : 0;
    double *x = n > 0 ? aligned_alloc(64, 3 * n * sizeof *x) : NULL;
    if (!x) {
        (void)fputs("usage: stream N\n", stderr);
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < 3 * n; i++)
        x[i] = 1;
    const double *restrict y = x + n, *restrict z = y + n;
    const size_t rounds = 1 + 300000000 / n;
    const double began = seconds();
    for (size_t round = 0; round < rounds; round++) {
        for (size_t i = 0; i < n; i++)
            x[i] = y[i] + 0.5 * z[i];
        __asm__ volatile("" : : "r"(x) : "memory"); /* or the rounds would be merged */
    }
    printf("%g\n", 1e9 * (seconds() - began) / (double)(rounds * n));
    free(x);
    return EXIT_SUCCESS;
}
