// Errors that reach the user. A function that can fail returns false or NULL and fills one in.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char text[2048];   // room for a traceback
    const char *key;   // the parameter at fault, or NULL; lets the caller name a file and line
    bool is_bad_input; // the user's input is wrong; set where the caller could not tell
    bool is_of_this_machine; // another machine might succeed, such as one with the missing import
} ws_error_t;

// Sets the error's text, as printf would, and its key, which may be NULL. Clears its flags.
void ws_error_set(ws_error_t *error, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Sets the error and yields false, for `return ws_fail(error, ...)`.
#define ws_fail(error, ...) (ws_error_set(error, NULL, __VA_ARGS__), false)

// Does as ws_fail does, and names the parameter at fault.
#define ws_fail_key(error, key, ...) (ws_error_set(error, key, __VA_ARGS__), false)

// Puts a context, formatted as by printf, and ": " before the error's text.
void ws_error_prefix(ws_error_t *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
