// A file is refused with a reason, or gives a text that a worker reads back unchanged.
#pragma once

#include "common/attachment.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

// Aborts unless that holds for these bytes.
static inline void check_tidy_file(const ws_file_format_t *format, const uint8_t *bytes,
                                   size_t length) {
    ws_error_t error = {0};
    char *text = ws_strndup(length ? (const char *)bytes : "", length);
    char *tidy = ws_file_format_tidy(format, text, &error);
    char *again = tidy ? ws_file_format_tidy(format, tidy, &error) : NULL;
    if (tidy ? !again || strcmp(again, tidy) != 0 : !*error.text)
        abort();
    free(again);
    free(tidy);
    free(text);
}
