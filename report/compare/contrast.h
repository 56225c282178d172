// The uncertainty of a difference between two variants. Any such difference is, near its value, a
// weighted sum of a few points' figures. If those points have met the same noise, their errors
// partly cancel, which shows in how the sum varies from one batch of blocks to the next.
#pragma once

#include "report/thresholds/sheet_curves.h"

enum { WS_MAX_TERMS = 4 };

typedef struct {
    const ws_row_t *row;
    double weight;       // how much the difference changes with the row's figure
    bool is_of_baseline; // else it is of the other variant
} ws_term_t;

typedef struct {
    double value;
    ws_term_t terms[WS_MAX_TERMS];
    size_t term_count;
    double shape_error; // of any interpolation
} ws_contrast_t;

// From best to worst. From WS_FEW_BLOCKS on, the variants are taken as independent.
typedef enum {
    WS_PAIRED,
    WS_PARTLY_PAIRED, // some points have more blocks than others
    WS_FEW_BLOCKS,
    WS_NO_MODEL,   // the figure needs a model that is not at hand
    WS_NOT_STORED, // a prefix is missing
    WS_OTHER_BLOCK_FRAMES,
    WS_OTHER_SEED,
    WS_PAIRING_COUNT
} ws_pairing_t;

typedef struct {
    ws_interval_t interval;
    ws_pairing_t pairing;
    double relative_width; // of the interval, to that for independent variants; NaN if it is that
} ws_difference_t;

// Returns the contrast's value with its 95 % interval. `figure` is a column of the sheet. `kept`
// starts as NULL, and holds a point between calls so that its model and files stay loaded. Release
// it with ws_point_destroy.
ws_difference_t ws_contrast_evaluate(const ws_contrast_t *contrast, const ws_sheet_t *sheet,
                                     size_t figure, ws_database_t *database, ws_point_t **kept);
