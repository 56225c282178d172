// The limits that a user has asked for, and why any of them is left out.
#pragma once

#include "report/plot/captions.h"
#include "waveform/limits/limit_curve.h"

typedef struct {
    bool is_wanted, is_drawn;
    // Of the first curve that has no line, although its plot suits the limit.
    char why_not[240], curve_label[160];
} ws_limit_outcome_t;

// One request may serve several charts. A zeroed one asks for nothing.
typedef struct {
    ws_limit_outcome_t kinds[WS_LIMIT_KINDS];
} ws_limit_request_t;

// Reads a list of names with commas, such as "capacity,normal". "" and "none" ask for nothing.
bool ws_limit_request_parse(ws_limit_request_t *request, const char *names, ws_error_t *error);

// Returns what a legend calls the kind.
const char *ws_limit_name(ws_limit_kind_t kind);

// Returns a sentence on why a wanted limit is missing for some or all curves, or else "".
ws_caption_t ws_limit_request_note(const ws_limit_request_t *request, ws_limit_kind_t kind);

// Prints those sentences as warnings.
void ws_limit_request_warn(const ws_limit_request_t *request, FILE *to);
