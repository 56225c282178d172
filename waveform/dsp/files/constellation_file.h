// A user's constellation, as MATLAB, NumPy or a spreadsheet saves it; docs/modems.md has the forms.
#pragma once

#include "common/attachment.h"
#include "waveform/dsp/constellation.h"

typedef struct {
    // At the file's own scale, in the order of the file's labels.
    ws_constellation_point_t *points;
    size_t count;
    bool is_real; // every Q is 0
    ws_constellation_t *constellation;
} ws_constellation_file_t;

// Its contents are a ws_constellation_file_t.
extern const ws_file_format_t ws_constellation_format;
