// The benchmark's table: a row for each job, with the medians of its rounds.
#pragma once

#include <stdbool.h>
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

// Prints a finding about the results below its row, and marks it if it is not as it must be.
void print_check(bool has_passed, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Returns whether every such finding was as it must be.
bool have_checks_passed(void);
