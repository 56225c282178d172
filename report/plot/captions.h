// Measuring, shortening and quoting users' text for a gnuplot script.
#pragma once

#include "report/plot/chart.h"

#include <stdio.h>

// Returns the text, with "..." for its middle if it has more than that many characters.
ws_caption_t ws_caption_shorten(const char *text, size_t characters);

// Returns a generous estimate of the text's width in pixels. It assumes DejaVu Sans at size 13,
// which is wider than most fonts.
int ws_caption_width(const char *text);

enum { WS_MAX_CAPTION_LINES = 8 };

// Breaks the text into lines of `width` pixels, at spaces where it can, and returns their count.
int ws_caption_wrap(const char *text, int width, ws_caption_t lines[WS_MAX_CAPTION_LINES]);

// Writes `before`, and then the shortened text as a string in which gnuplot finds nothing special.
// The item that takes the string must be `noenhanced`.
void ws_caption_put(FILE *to, const char *before, const char *text, size_t characters);
