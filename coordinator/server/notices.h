// What a coordinator tells its user while it runs, such as that a worker has joined.
#pragma once

// Where notices for the user go. Each is one line of text.
typedef struct {
    void (*tell)(void *context, const char *text);
    void *context;
} ws_notices_t;

// Formats a notice as printf does, and passes it to `notices`.
void ws_notice(const ws_notices_t *notices, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
