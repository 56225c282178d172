#include "tests/benchmark/rows.h"

#include "common/isa.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static bool has_any_check_failed;

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// Sorts the values.
static double median(double *values, size_t count) {
    qsort(values, count, sizeof values[0], compare);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

void print_heading(size_t rounds) {
    printf("%s kernels; medians of %zu rounds\n%-32s %8s %-9s  %-17s%7s %7s %-16s  %s\n",
           ws_isa_name(ws_isa_active()), rounds, "job", "ours", "", "against", "theirs", "ratio",
           "(range)", "target");
}

void print_row(const row_t *row, const speeds_t *speeds, size_t rounds) {
    double ours[MAX_ROUNDS], theirs[MAX_ROUNDS], ratios[MAX_ROUNDS];
    for (size_t round = 0; round < rounds; round++) {
        ours[round] = speeds[round].ours;
        theirs[round] = speeds[round].theirs;
        ratios[round] = ours[round] / theirs[round];
    }
    printf("%-32s %8.1f %-9s  %-17s", row->name, median(ours, rounds), row->unit, row->against);
    const double ratio = median(ratios, rounds);
    if (isnan(ratio))
        printf("could not be run\n");
    else
        printf("%7.5g %7.4g (%.4g to %.4g)  %s\n", median(theirs, rounds), ratio, ratios[0],
               ratios[rounds - 1], row->target);
    fflush(stdout);
}

void print_check(bool has_passed, const char *format, ...) {
    has_any_check_failed |= !has_passed;
    printf("    %s", has_passed ? "" : "FAILED: ");
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
    fflush(stdout);
}

bool have_checks_passed(void) {
    return !has_any_check_failed;
}
