// What the command line asks for: which rows run, beside which programs, how long and how often.
#pragma once

#include "common/error.h"
#include "tests/benchmark/peers.h"

typedef struct {
    peers_t peers;
    const char *only; // part of the names of the rows to run
    size_t rounds;
    double scale; // a factor on the length of every job
    bool is_quick, is_listing;
} plan_t;

// Whether a row belongs to the selection of `--quick`.
typedef enum { FULL_ONLY, ALSO_QUICK } selection_t;

// Reads the command line, and fails on an option that is unknown or has a bad value.
bool read_plan(plan_t *plan, int argc, char **argv, ws_error_t *error);

// Returns whether to run the row; for `--list` it prints the name instead, and returns false.
bool is_chosen(const plan_t *plan, const char *name, selection_t selection);

// Returns whether the options have matched any row so far.
bool was_any_chosen(void);

// Returns a job's length, given its lengths in a full and in a quick run, in any unit.
double length_of(const plan_t *plan, double full, double quick);

// Returns that length as a whole number of at least 1.
int whole_length_of(const plan_t *plan, int full, int quick);
