// Text in the encodings in which people's programs save it.
#pragma once

#include <stddef.h>

typedef enum {
    WS_UTF_8,
    WS_UTF_16LE,
    WS_UTF_16BE,
    WS_UTF_32LE,
    WS_UTF_32BE,
    WS_WINDOWS_1252,
} ws_encoding_t;

// Returns the bytes as UTF-8, or NULL if they are not text in that encoding or hold a null
// character. Release it with free().
char *ws_encoding_to_utf8(ws_encoding_t encoding, const char *bytes, size_t length);
