#include "engine/base/keyed_file.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

double hexp_keyed_number(const char *path, const char *key, int index) {
    FILE *file = fopen(path, "r");
    if (!file)
        return NAN;
    char line[HEXP_LINE_LENGTH];
    bool found = false;
    while (!found && fgets(line, sizeof line, file))
        found = strncmp(line, key, strlen(key)) == 0;
    (void)fclose(file);
    char *end = line + strlen(key);
    double number = NAN;
    for (int m = 0; found && m <= index; m++) {
        const char *start = end;
        number = (double)strtoll(start, &end, 10);
        found = end != start;
    }
    return found ? number : NAN;
}
