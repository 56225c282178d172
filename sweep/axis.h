// The values of one key: a list, ranges such as 0:0.5:6, or both.
#pragma once

#include "waveform/model.h"

#ifndef WS_MAX_POINTS
#define WS_MAX_POINTS 100000
#endif

typedef struct {
    char **values; // as ws_params_text spells them, without repeats
    size_t count;
    bool is_auto; // a search chooses the values; the one value here is that word
} ws_axis_t;

// Parses the text into values, and checks each against the parameter. Clear the axis after a
// failure too.
bool ws_axis_parse(ws_axis_t *axis, const ws_param_t *param, const char *text, ws_error_t *error);

// Returns whether a curve axis of this name is the probability with which a channel spoils a bit.
// Error rates rise along it, and distances on it are ratios. A user's model has none, and may be
// NULL.
bool ws_is_channel_probability(const ws_model_t *model, const char *name);

// Frees the values.
void ws_axis_clear(ws_axis_t *axis);
