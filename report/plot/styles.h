// The colour, marker and dashes of each curve.
#pragma once

#include <stddef.h>

enum { WS_COLOUR_COUNT = 7 };

// The marker and the dashes are gnuplot's numbers.
typedef struct {
    const char *colour;
    int marker, dashes;
    char letter; // in the terminal
} ws_style_t;

// Returns the style of a curve or an overlay, whose index is below WS_MAX_CURVES.
ws_style_t ws_style_of(size_t index);
