#include "report/plot/captions.h"

#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

ws_caption_t ws_caption_of(const char *text) {
    char *copy = ws_strdup(text);
    ws_text_blank_controls(copy);
    return (ws_caption_t){copy, copy};
}

void ws_caption_set(ws_caption_t *caption, const char *text) {
    const ws_caption_t copy = ws_caption_of(text);
    free(caption->storage);
    *caption = copy;
}

void ws_caption_append(ws_caption_t *caption, const char *format, ...) {
    char *text = NULL;
    size_t length = 0;
    FILE *memory = ws_text_stream_open(&text, &length);
    fputs(ws_caption_text(caption), memory);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(memory, format, arguments);
    va_end(arguments);
    ws_text_stream_close(memory);
    ws_caption_set(caption, text);
    free(text);
}

void ws_caption_clear(ws_caption_t *caption) {
    free(caption->storage);
    *caption = (ws_caption_t){"", NULL};
}

static bool starts_character(char byte) {
    return ((unsigned char)byte & 0xC0) != 0x80;
}

static size_t bytes_of(const char *text, size_t characters) {
    size_t length = 0;
    while (text[length] && (!starts_character(text[length]) || characters-- > 0))
        length++;
    return length;
}

ws_caption_t ws_caption_shorten(const char *text, size_t characters) {
    const size_t count = ws_text_characters(text), kept = (characters - strlen("...")) / 2;
    if (count <= characters)
        return ws_caption_of(text);
    ws_caption_t caption = {0};
    ws_caption_append(&caption, "%.*s...%s", (int)bytes_of(text, kept), text,
                      text + bytes_of(text, count - kept));
    return caption;
}

// A character of several bytes gets some width for each.
static int width_of(char character) {
    const unsigned char byte = (unsigned char)character;
    return byte >= 0x80                                ? 5
           : strchr("mwMW@%", byte)                    ? 13
           : isupper(byte) || strchr("=+<>#&^~", byte) ? 11
           : strchr(" ,.:;'ilj/", byte)                ? 5
           : strchr("tfr()-", byte)                    ? 6
           : strchr("acekosvxyz_", byte)               ? 8
                                                       : 9;
}

int ws_caption_width(const char *text) {
    int width = 0;
    for (; *text; text++)
        width += width_of(*text);
    return width;
}

// Returns how many bytes go on the first line. That is at least one character.
static size_t first_line_bytes(const char *text, double width_dots) {
    size_t end = 0, at_space = 0, after_equals = 0;
    for (int used = 0; text[end];) {
        const size_t next = end + bytes_of(text + end, 1);
        at_space = text[end] == ' ' ? end : at_space;
        for (size_t i = end; i < next; i++)
            used += width_of(text[i]);
        if (used > width_dots && end > 0)
            return at_space ? at_space : after_equals ? after_equals : end;
        after_equals = text[end] == '=' ? next : after_equals;
        end = next;
    }
    return end;
}

ws_lines_t ws_caption_wrap(const char *text, double width_dots) {
    ws_lines_t lines = {0};
    while (*(text += strspn(text, " "))) {
        const size_t length = first_line_bytes(text, width_dots);
        char *line = ws_strndup(text, length);
        lines.items = ws_grow(lines.items, lines.count, sizeof line);
        lines.items[lines.count++] = line;
        lines.width_dots = WS_MAX(lines.width_dots, ws_caption_width(line));
        text += length;
    }
    return lines;
}

void ws_lines_clear(ws_lines_t *lines) {
    for (size_t i = 0; i < lines->count; i++)
        free(lines->items[i]);
    free(lines->items);
    *lines = (ws_lines_t){0};
}

// gnuplot would read these pairs as an escape, or pass them into an SVG as markup.
static bool needs_parting(const char *text) {
    static const char *const PAIRS[] = {"&#", "]>", "\\U"};
    for (size_t i = 0; i < WS_COUNT_OF(PAIRS); i++)
        if (strncmp(text, PAIRS[i], 2) == 0)
            return true;
    return false;
}

// Within single quotes gnuplot knows no macros or backticks. It misreads a row of doubled quotes,
// so a quote becomes an apostrophe.
void ws_caption_put(FILE *to, const char *before, const char *text) {
    ws_caption_t caption = ws_caption_of(text);
    fprintf(to, "%s '", before);
    for (const char *byte = caption.text; *byte; byte++)
        if (*byte == '\'')
            fputs("\u2019", to);
        else
            fprintf(to, "%c%s", *byte, needs_parting(byte) ? "\u200B" : "");
    fputs("'", to);
    ws_caption_clear(&caption);
}
