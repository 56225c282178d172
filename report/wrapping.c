#include "report/wrapping.h"

#include <stdbool.h>
#include <string.h>

// wcwidth would need a locale, so this goes by the first bytes of a character: U+3000 to U+D7FF,
// the full-width forms, and all beyond U+FFFF.
static size_t columns_of(const char *character) {
    const unsigned char first = (unsigned char)character[0];
    if ((first & 0xC0) == 0x80)
        return 0;
    const bool is_full_width = first == 0xEF && ((unsigned char)character[1] & 0xFE) == 0xBC;
    return (first >= 0xE3 && first <= 0xED) || first >= 0xF0 || is_full_width ? 2 : 1;
}

size_t ws_display_width(const char *text) {
    size_t width = 0;
    for (; *text; text++)
        width += columns_of(text);
    return width;
}

// Returns how many bytes go on the first line. That is at least one character.
static size_t first_line_bytes(const char *text, size_t width) {
    size_t end = 0, space = 0, after_equals = 0;
    for (size_t used = 0; text[end]; end++) {
        space = text[end] == ' ' ? end : space;
        used += columns_of(text + end);
        if (used > width && end > 0 && columns_of(text + end) > 0)
            return space ? space : after_equals ? after_equals : end;
        after_equals = text[end] == '=' ? end + 1 : after_equals;
    }
    return end;
}

void ws_print_wrapped(FILE *to, const char *text, size_t width) {
    while (*text) {
        const size_t length = first_line_bytes(text, width);
        fprintf(to, "%.*s\n", (int)length, text);
        text += length + strspn(text + length, " ");
    }
}
