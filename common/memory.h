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

// Zeroed and aligned to a cache line. Release with free().
void *ws_alloc(size_t count, size_t item_bytes) __attribute__((returns_nonnull));

// For an array that starts as NULL and grows by one: returns it with a zeroed item at `count`.
void *ws_grow(void *items, size_t count, size_t item_bytes) __attribute__((returns_nonnull));

// As realloc: what it adds is neither zeroed nor aligned to a cache line.
void *ws_resize(void *items, size_t count, size_t item_bytes) __attribute__((returns_nonnull));

// Returns the array with room for `count` items. If it must grow, it takes twice that.
static inline void *ws_reserve(void *items, size_t *capacity, size_t count, size_t item_bytes) {
    if (count <= *capacity)
        return items;
    *capacity = 2 * count;
    return ws_resize(items, *capacity, item_bytes);
}

char *ws_strdup(const char *text) __attribute__((returns_nonnull));
char *ws_strndup(const char *text, size_t length) __attribute__((returns_nonnull));

// A stream that writes to memory. Closing it sets the text, which is released with free().
FILE *ws_text_stream_open(char **text, size_t *length) __attribute__((returns_nonnull));
void ws_text_stream_close(FILE *stream);
