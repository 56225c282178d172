#include "coordinator/server/notices.h"

#include "common/error.h"

#include <stdarg.h>
#include <stdio.h>

void ws_notice(const ws_notices_t *notices, const char *format, ...) {
    char text[2 * sizeof(ws_error_t)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    notices->tell(notices->context, text);
}
