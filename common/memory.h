// Allocation that cannot return NULL. Every size is bounded by a checked parameter, so running
// out of memory ends the process with a message; the database keeps what was committed.
#pragma once

#include <stddef.h>
#include <stdio.h>

#define WS_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define WS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define WS_MAX(a, b) ((a) > (b) ? (a) : (b))
#define WS_DIVIDE_UP(a, b) (((a) + (b)-1) / (b))

enum { WS_CACHE_LINE_BYTES = 64 };

// Allocates `count` items, zeroed and aligned to a cache line. Release them with free().
void *ws_alloc(size_t count, size_t item_bytes) __attribute__((returns_nonnull));

// Adds one zeroed item, at index `count`, to an array of `count` items, and returns the array. The
// array must start as NULL, and grow only through this function.
void *ws_grow(void *items, size_t count, size_t item_bytes) __attribute__((returns_nonnull));

// Resizes an array as realloc does. What it adds is neither zeroed nor aligned to a cache line.
void *ws_resize(void *items, size_t count, size_t item_bytes) __attribute__((returns_nonnull));

// Returns the array with room for `count` items. If it must grow, it takes twice that.
static inline void *ws_reserve(void *items, size_t *capacity, size_t count, size_t item_bytes) {
    if (count <= *capacity)
        return items;
    *capacity = 2 * count;
    return ws_resize(items, *capacity, item_bytes);
}

// Returns a copy of the text. Release it with free().
char *ws_strdup(const char *text) __attribute__((returns_nonnull));

// Returns a copy of at most `length` bytes of the text, and a zero byte. Release it with free().
char *ws_strndup(const char *text, size_t length) __attribute__((returns_nonnull));

// Opens a stream that writes to memory.
FILE *ws_text_stream_open(char **text, size_t *length) __attribute__((returns_nonnull));

// Closes such a stream, which sets its `text` and `length`. Release the text with free().
void ws_text_stream_close(FILE *stream);
