#include "report/plot/captions.h"

#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <string.h>

ws_caption_t ws_caption_shorten(const char *text, size_t characters) {
    ws_caption_t caption = {""};
    const size_t count = ws_text_characters(text), kept = (characters - strlen("...")) / 2;
    size_t seen = 0;
    for (const char *byte = text; *byte; byte++) {
        const bool is_first = ((unsigned char)*byte & 0xC0) != 0x80;
        seen += is_first;
        if (count <= characters || seen <= kept || seen > count - kept)
            ws_text_append(caption.text, sizeof caption.text, "%c", *byte);
        else if (is_first && seen == kept + 1)
            ws_text_append(caption.text, sizeof caption.text, "...");
    }
    ws_text_blank_controls(caption.text);
    return caption;
}

// A character of several bytes gets some width for each.
int ws_caption_width(const char *text) {
    int width = 0;
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++)
        width += *byte >= 0x80                                 ? 5
                 : strchr("mwMW@%", *byte)                     ? 13
                 : isupper(*byte) || strchr("=+<>#&^~", *byte) ? 11
                 : strchr(" ,.:;'iljtfr/()-", *byte)           ? 6
                                                               : 9;
    return width;
}

int ws_caption_wrap(const char *text, int width, ws_caption_t lines[WS_MAX_CAPTION_LINES]) {
    int count = 0;
    for (; *text && count < WS_MAX_CAPTION_LINES; count++) {
        char *line = lines[count].text;
        snprintf(line, sizeof lines->text, "%s", text);
        size_t length = strlen(line);
        while (ws_caption_width(line) > width) {
            const char *space = strrchr(line, ' ');
            length = space && space > line ? (size_t)(space - line) : length - 1;
            while (length > 1 && ((unsigned char)line[length] & 0xC0) == 0x80)
                length--;
            line[length] = '\0';
        }
        text += length + strspn(text + length, " ");
    }
    return count;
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
void ws_caption_put(FILE *to, const char *before, const char *text, size_t characters) {
    const ws_caption_t caption = ws_caption_shorten(text, characters);
    fprintf(to, "%s '", before);
    for (const char *byte = caption.text; *byte; byte++)
        if (*byte == '\'')
            fputs("\u2019", to);
        else
            fprintf(to, "%c%s", *byte, needs_parting(byte) ? "\u200B" : "");
    fputs("'", to);
}
