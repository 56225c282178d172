#include "report/page/html.h"

#include "common/memory.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>

void ws_html_put(FILE *to, const char *before, const char *text, const char *after) {
    char *copy = ws_strdup(text);
    ws_text_blank_controls_in_lines(copy);
    fputs(before, to);
    for (const char *byte = copy; *byte; byte++)
        if (strchr("&<>\"'", *byte))
            fprintf(to, "&#%d;", *byte);
        else
            fputc(*byte, to);
    fputs(after, to);
    free(copy);
}
