// Texts of any length for a chart, and measuring, wrapping and quoting them for a gnuplot script.
#pragma once

#include <stdio.h>

// It starts zeroed or with a literal. Read one that may be zeroed through ws_caption_text.
typedef struct {
    const char *text;
    char *storage; // the same as `text` if the caption owns it, or else NULL
} ws_caption_t;

// Returns the caption's text, which is "" for a zeroed one.
static inline const char *ws_caption_text(const ws_caption_t *caption) {
    return caption->text ? caption->text : "";
}

// Returns a caption with a copy of the text, without its control characters.
ws_caption_t ws_caption_of(const char *text);

// Replaces the caption's text, as ws_caption_of makes it.
void ws_caption_set(ws_caption_t *caption, const char *text);

// Appends to the caption, as printf would.
void ws_caption_append(ws_caption_t *caption, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// Frees what the caption holds, and leaves it empty.
void ws_caption_clear(ws_caption_t *caption);

// Returns the text, with "..." for its middle if it has more than that many characters.
ws_caption_t ws_caption_shorten(const char *text, size_t characters);

// Lengths in a picture are in dots, of which the font's size is always this many.
enum { WS_FONT_DOTS = 13 };

// Returns a generous estimate of the text's width in dots. It assumes DejaVu Sans, which is wider
// than most fonts.
int ws_caption_width(const char *text);

typedef struct {
    char **items;
    size_t count;
    int width_dots; // of the widest
} ws_lines_t;

// Breaks the text into lines of at most that width, at spaces where it can.
ws_lines_t ws_caption_wrap(const char *text, double width_dots);

// Frees the lines.
void ws_lines_clear(ws_lines_t *lines);

// Writes `before`, and then the text as a string in which gnuplot finds nothing special. The item
// that takes the string must be `noenhanced`.
void ws_caption_put(FILE *to, const char *before, const char *text);
