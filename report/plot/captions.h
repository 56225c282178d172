// Users' text in a gnuplot script.
#pragma once

#include "report/plot/chart.h"

#include <stdio.h>

// Its middle is left out if it is too long.
ws_caption_t ws_caption_shorten(const char *text, size_t characters);

// About, and rather more: in pixels of DejaVu Sans at 13, which is wider than most fonts.
int ws_caption_width(const char *text);

// Breaks it at spaces, where there are any, into lines of that many pixels. Returns their count.
enum { WS_MAX_CAPTION_LINES = 8 };
int ws_caption_wrap(const char *text, int width, ws_caption_t lines[WS_MAX_CAPTION_LINES]);

// Writes `before`, and the text as a string in which nothing is special. The item that takes it
// must be `noenhanced`.
void ws_caption_put(FILE *to, const char *before, const char *text, size_t characters);
