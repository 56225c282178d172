// The benchmark's table: a row for each job, with the medians of its rounds.
#pragma once

#include <stddef.h>

enum { MAX_ROUNDS = 99 };

typedef struct {
    const char *name, *against, *unit, *target;
} row_t;

// `theirs` is NaN if the peer is not installed.
typedef struct {
    double ours, theirs;
} speeds_t;

// Prints the table's heading.
void print_heading(size_t rounds);

// Prints the medians of one job.
void print_row(const row_t *row, const speeds_t *speeds, size_t rounds);
