// Errors that reach the user. A function that can fail returns false or NULL and fills one in.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char text[2048];   // room for a traceback
    const char *key;   // the parameter at fault, or NULL; lets the caller name a file and line
    bool is_bad_input; // set where the caller could not tell a wrong argument from a fault
    bool is_of_this_machine; // users' code might run on another, such as one that has its imports
} ws_error_t;

void ws_error_set(ws_error_t *error, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Both set the error and yield false, for `return ws_fail(...)`.
#define ws_fail(error, ...) (ws_error_set(error, NULL, __VA_ARGS__), false)
#define ws_fail_key(error, key, ...) (ws_error_set(error, key, __VA_ARGS__), false)

// Puts "CONTEXT: " before the text.
void ws_error_prefix(ws_error_t *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
