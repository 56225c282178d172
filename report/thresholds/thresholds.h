// The table of thresholds: where each curve crosses each target. It is computed from the exported
// figures, so it needs no model, and serves plain grids as well as searches.
#pragma once

#include "report/thresholds/sheet_curves.h"

#include <stdio.h>

// The targets that a reader asks for, in place of the sweep's own. It may be left zeroed.
typedef struct {
    const char *figure; // NULL or "": that of the sweep, or else the FER
    double values[WS_MAX_TARGETS];
    size_t count;
} ws_wanted_targets_t;

// The last columns of the table, counted from `target_of`. The curve's axes come before them.
enum {
    WS_TARGET_OF,
    WS_TARGET,
    WS_THRESHOLD, // and the ends of its interval
    WS_THRESHOLD_AXIS = WS_THRESHOLD + 3,
    WS_THRESHOLD_STATUS,
    WS_THRESHOLD_FRAMES,
    WS_THRESHOLD_COLUMNS
};

typedef enum {
    WS_THRESHOLDS_TO_EXPORT, // a curve without targets gets the usual ones of its FER and BER
    WS_THRESHOLDS_TO_PLOT,   // likewise, but only of the FER; and it has all the parameters
    WS_THRESHOLDS_ASKED,     // a curve without targets is left out
} ws_threshold_use_t;

// Makes the table for a sheet of results. Fails if the wanted figure is no column, or if no curve
// has an axis, unless the use is WS_THRESHOLDS_ASKED. Clear the table also after a failure.
bool ws_thresholds_make(ws_sheet_t *table, const ws_sheet_t *results, ws_database_t *database,
                        const ws_wanted_targets_t *wanted, ws_threshold_use_t use,
                        ws_error_t *error);

// Returns the targets of a curve: the wanted ones, or else its own, of which it may have none.
ws_wanted_targets_t ws_targets_of(const ws_sheet_curve_t *curve, const ws_wanted_targets_t *wanted);

// Finds the column of a figure, where `bler` and `per` stand for `fer`. Fails if there is none.
bool ws_sheet_require_figure(const ws_sheet_t *sheet, const char *name, size_t *column,
                             ws_error_t *error);

// Returns whether a chosen sweep has targets.
bool ws_selection_has_targets(ws_database_t *database, const ws_selection_t *selection);

// Prints the thresholds that the chosen sweeps have asked for, as a table for people, after an
// empty line. It prints nothing if there are none.
bool ws_thresholds_print(FILE *to, ws_database_t *database, const ws_selection_t *selection,
                         ws_error_t *error);

// Returns the same table as results whose cells are all text, or NULL if there are none.
ws_results_t *ws_thresholds_for_people(const ws_sheet_t *results, ws_database_t *database);

// Returns how many decimals show an interval on a curve axis well.
int ws_interval_decimals(ws_interval_t interval);
