#include "waveform/dsp/files/complex_table.h"

#include "common/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"
#define DIGITS "0123456789"

static bool is_one_of(char character, const char *set) {
    return character && strchr(set, character);
}

static bool parse_imaginary(const char *text, size_t length, double *value) {
    if (length > 1 && text[0] == '+' && text[1] == '-') // as older versions of NumPy write it
        text++, length--;
    if (length > 1 || (length == 1 && !is_one_of(*text, "+-")))
        return ws_csv_parse_number(text, length, value);
    *value = *text == '-' ? -1 : 1; // as a spreadsheet writes 1-i
    return true;
}

bool ws_complex_parse_cell(const char *cell, double *real, double *imaginary) {
    const size_t length = strlen(cell);
    *real = *imaginary = 0;
    if (length == 0 || !is_one_of(cell[length - 1], "ij"))
        return length > 0 && ws_csv_parse_number(cell, length, real);
    size_t split = 1;
    while (split < length && (!is_one_of(cell[split], "+-") || is_one_of(cell[split - 1], "eE")))
        split++;
    if (split == length)
        return parse_imaginary(cell, length - 1, imaginary);
    return ws_csv_parse_number(cell, split, real) &&
           parse_imaginary(cell + split, length - 1 - split, imaginary);
}

// Returns the length of the line without any comment, or 0 if it has words or no digit.
static size_t numeric_bytes(const char *line) {
    const size_t length = strcspn(line, "#%\n");
    const bool is_numeric = strspn(line, DIGITS BLANKS "+-.,;|eEij()[]{}\"'\r") >= length;
    return is_numeric && strcspn(line, DIGITS "[]") < length ? length : 0;
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

// Returns the first line of numbers that has an imaginary one, or NULL.
static const char *find_complex_line(const char *text) {
    for (const char *line = text; *line; line = next_line(line))
        for (size_t i = 1, length = numeric_bytes(line); i < length; i++)
            if (is_one_of(line[i], "ij") && is_one_of(line[i - 1], DIGITS ".+-"))
                return line;
    return NULL;
}

// Returns the length of what joins the two parts of "0.7 - 0.7i" or " 1. -1.j" from `at` on, up to
// the second's digits, or 0. It starts at the end of the first.
static size_t joint_bytes(const char *line, const char *at) {
    const char *sign = at + strspn(at, " ");
    if (at == line || !is_one_of(at[-1], DIGITS ".") || !is_one_of(*sign, "+-"))
        return 0;
    const char *digits = sign + 1 + strspn(sign + 1, " "), *end = digits;
    while (is_one_of(*end, DIGITS ".eE") || (is_one_of(*end, "+-") && is_one_of(end[-1], "eE")))
        end++;
    // In "1 -1j", which may be two numbers, only NumPy's padding after a point joins them.
    const char *start = at;
    while (start > line && isdigit((unsigned char)start[-1]))
        start--;
    const bool is_joined = digits > sign + 1 || (start > line && start[-1] == '.');
    return is_joined && is_one_of(*end, "ij") ? (size_t)(digits - at) : 0;
}

// Returns whether the line's first round brackets hold a pair. A spreadsheet writes -1.5 as (1.5).
static bool has_pairs(const char *line, size_t length) {
    const char *opening = memchr(line, '(', length);
    return opening && opening[strcspn(opening, ",)\n")] == ',' && strcspn(line, ";\t\"") >= length;
}

// Copies a line of numbers without its brackets. Each inner array of real numbers becomes a line.
static void put_numbers(const char *line, size_t length, bool is_complex, size_t *openings,
                        FILE *to) {
    const bool has_round = is_complex || has_pairs(line, length);
    const char *opening = has_round ? "[{(" : "[{", *closing = has_round ? "]})" : "]}";
    for (const char *at = line; at < line + length; at++) {
        const size_t joint = joint_bytes(line, at);
        const size_t gap = strspn(at + 1, BLANKS ",");
        *openings += *at == '[';
        if (joint > 0) {
            fputc(at[strspn(at, " ")], to);
            at += joint - 1;
        } else if (!is_complex && is_one_of(*at, closing) && is_one_of(at[1 + gap], opening)) {
            fputc('\n', to);
            at += gap;
        } else if (!is_one_of(*at, opening) && !is_one_of(*at, closing)) {
            fputc(*at, to);
        }
    }
}

// The grid finds its separator from real numbers, so it is told that of complex ones.
static char separator_of(const char *line) {
    for (const char *separator = "\t;|,"; *separator; separator++)
        if (memchr(line, *separator, numeric_bytes(line)))
            return *separator;
    return ' ';
}

ws_complex_table_t ws_complex_table_of(const char *text) {
    const char *complex_line = find_complex_line(text);
    char *plain = NULL;
    size_t length = 0, openings = 0;
    FILE *to = ws_text_stream_open(&plain, &length);
    if (complex_line)
        fprintf(to, "sep=%c\n", separator_of(complex_line));
    for (const char *line = text; *line; line = next_line(line)) {
        const size_t numeric = numeric_bytes(line);
        put_numbers(line, numeric, complex_line != NULL, &openings, to);
        fwrite(line + numeric, 1, (size_t)(next_line(line) - line) - numeric, to);
    }
    ws_text_stream_close(to);
    const ws_complex_table_t table = {ws_csv_grid_of(plain), complex_line != NULL, openings == 1};
    for (size_t i = 0; complex_line && i < table.grid.row_count; i++)
        table.grid.rows[i].line--;
    free(plain);
    return table;
}
