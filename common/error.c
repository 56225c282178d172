#include "common/error.h"

#include "common/text.h"

#include <stdarg.h>
#include <stdio.h>

void ws_error_set(ws_error_t *error, const char *key, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    error->key = key;
    error->is_bad_input = error->is_of_this_machine = false;
}

void ws_error_prefix(ws_error_t *error, const char *format, ...) {
    const ws_error_t cause = *error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    ws_text_append(error->text, sizeof error->text, ": %s", cause.text);
}
