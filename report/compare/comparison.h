// The table of `wavesweep compare`: how each variant of a sweep differs from the first.
#pragma once

#include "report/compare/contrast.h"
#include "report/thresholds/thresholds.h"

// The last columns of the table. The axes come before them, and the key that is compared.
enum {
    WS_BASELINE, // the first variant's value of that key
    WS_COMPARED_FIGURE,
    WS_COMPARED_TARGET, // empty in the row of a point
    WS_BASELINE_VALUE,
    WS_VARIANT_VALUE,
    WS_DIFFERENCE, // and the ends of its interval
    WS_DIFFERENCE_DB = WS_DIFFERENCE + 3,
    WS_PAIRING = WS_DIFFERENCE_DB + 3,
    WS_RELATIVE_WIDTH,
    WS_COMPARISON_COLUMNS
};

// Makes the table for the variants that differ in the column `by`. It has a row for each point
// that a variant shares with the first, and for each target. `lone_count` gets the number of curves
// that have none to be compared with. Clear the table also after a failure.
bool ws_comparison_make(ws_sheet_t *table, size_t *lone_count, const ws_sheet_t *results,
                        ws_database_t *database, const char *by, const ws_wanted_targets_t *wanted,
                        ws_error_t *error);

// Returns the word for a pairing, as in the table's column `pairing`.
const char *ws_pairing_name(ws_pairing_t pairing);

// Prints the table for people.
void ws_comparison_print(FILE *to, const ws_sheet_t *table, const char *by);

// Prints a line for each reason why some of the table's points are not paired, and for what is left
// out.
void ws_comparison_print_notes(FILE *to, const ws_sheet_t *table, size_t lone_count);
