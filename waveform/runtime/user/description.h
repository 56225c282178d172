// A model's description as a list of texts, in which it comes over a bridge: its name, its help and
// whether it is coupled, and then a record for each part.
//
//   param     name, type, unit, min, max, default_text, default_help, help, needs, needs_choices,
//             instead_of, is_curve_axis, bearing, the count of its choices, and these
//   field     name, type, bins, low, high, has_octaves, sum_unit
//   figure, headline, column     name
//   ratio     name, and the figures whose sums it divides, counted from 0; of a Python model
//   plot      kind, column, label
//   theory, packets              nothing more; the model has `theory`, or `counts_packets`
#pragma once

#include "waveform/model.h"

enum {
    WS_MAX_OWN_PARAMS = 64,
    WS_MAX_OWN_NAMES = 64, // of each other kind, and choices of a parameter
    WS_MAX_OWN_NAME_BYTES = 48,
    WS_MAX_OWN_TALLY_CELLS = 100000,
};

// `model` has no functions. It points into the rest, so the whole must not be moved.
typedef struct {
    ws_param_t params[WS_MAX_OWN_PARAMS + 1]; // first, for ws_user_model_of; with one to spare
    ws_model_t model;
    bool is_coupled, has_theory;
    const char *choices[WS_MAX_OWN_PARAMS][WS_MAX_OWN_NAMES + 1];
    ws_field_t fields[WS_MAX_OWN_NAMES];
    const char *figures[WS_MAX_OWN_NAMES + 1], *headlines[WS_MAX_OWN_NAMES + 1];
    const char *columns[WS_MAX_OWN_NAMES + 1];
    uint32_t ratios[WS_MAX_OWN_NAMES][2]; // numerator and denominator; they are the last figures
    size_t ratio_count;
    ws_plot_t plots[WS_MAX_PLOTS];
    ws_buffer_t texts;
} ws_description_t;

// Appends the model's description to the list.
void ws_description_write(const ws_model_t *model, ws_buffer_t *list);

// Reads a list, which may hold any bytes, and checks all that the farm relies on. Start with a
// zeroed description, and clear its `texts` at the end. A file parameter gets a format that takes
// any text.
bool ws_description_read(ws_description_t *description, ws_reader_t list, ws_error_t *error);
