// What a user asks of one overlay: a file, and settings after it, as in "lab.csv:x=1:y=BLER".
#pragma once

#include "common/error.h"

enum { WS_MAX_OVERLAY_SETTINGS = 60 };

typedef struct {
    const char *items[WS_MAX_OVERLAY_SETTINGS];
    size_t count;
} ws_overlay_values_t;

// A column is given by its heading, or by its number from 1.
typedef struct {
    char *path;                // which also holds the texts below
    ws_overlay_values_t x, y;  // the columns to draw
    ws_overlay_values_t by;    // the columns that name the curves
    ws_overlay_values_t where; // COLUMN=VALUE, for the rows to draw
    const char *name;          // in the legend, or NULL
    bool is_percent;
} ws_overlay_request_t;

// Reads the value of --overlay. Release `path` with free(), also after a failure.
bool ws_overlay_request_parse(ws_overlay_request_t *request, const char *text, ws_error_t *error);
