// A buffer of bytes that grows as needed, and a reader that cannot run past the end of its bytes.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// The most that a replica's state may take: SQLite stores no more than 1e9 bytes in a row.
enum { WS_MAX_STATE_BYTES = 900000000 };
#define WS_STATE_TOO_LARGE "the replica's state has grown beyond 900 MB"

// Start it zeroed. Setting `length` to 0 empties it and keeps its memory.
typedef struct {
    uint8_t *bytes;
    size_t length, capacity;
} ws_buffer_t;

// Releases the buffer's memory, and leaves it empty and ready for use.
void ws_buffer_clear(ws_buffer_t *buffer);

// Makes room for at least `capacity` bytes in all. The bytes may move.
void ws_buffer_reserve(ws_buffer_t *buffer, size_t capacity);

// Makes the buffer longer, and returns the new part for the caller to fill. The bytes may move.
static inline void *ws_buffer_extend(ws_buffer_t *buffer, size_t length) {
    if (!buffer->bytes || length > buffer->capacity - buffer->length)
        ws_buffer_reserve(buffer, buffer->length + length);
    buffer->length += length;
    return buffer->bytes + buffer->length - length;
}

// Appends a copy of the bytes.
static inline void ws_buffer_append(ws_buffer_t *buffer, const void *bytes, size_t length) {
    if (length > 0)
        memcpy(ws_buffer_extend(buffer, length), bytes, length);
}

// Appends a text with its zero byte. NULL counts as "".
static inline void ws_buffer_append_text(ws_buffer_t *buffer, const char *text) {
    ws_buffer_append(buffer, text ? text : "", text ? strlen(text) + 1 : 1);
}

typedef struct {
    const uint8_t *bytes; // at any alignment
    size_t left;
} ws_reader_t;

// Returns a reader of the buffer's bytes, which is valid until the buffer changes.
static inline ws_reader_t ws_reader_of(const ws_buffer_t *buffer) {
    return (ws_reader_t){buffer->bytes, buffer->length};
}

// Returns a new buffer with a copy of what the reader has left. Its `bytes` is never NULL.
static inline ws_buffer_t ws_buffer_copy_of(ws_reader_t reader) {
    ws_buffer_t copy = {0};
    ws_buffer_reserve(&copy, reader.left);
    ws_buffer_append(&copy, reader.bytes, reader.left);
    return copy;
}

// Returns whether two readers have the same bytes left.
static inline bool ws_reader_equal(ws_reader_t a, ws_reader_t b) {
    return a.left == b.left && (a.left == 0 || memcmp(a.bytes, b.bytes, a.left) == 0);
}

// Moves the next `length` bytes to a reader of their own. Fails if fewer are left.
static inline bool ws_reader_split(ws_reader_t *reader, size_t length, ws_reader_t *part) {
    if (length > reader->left)
        return false;
    *part = (ws_reader_t){reader->bytes, length};
    if (length > 0)
        *reader = (ws_reader_t){reader->bytes + length, reader->left - length};
    return true;
}

// Reads the next text, which ends with a zero byte. Returns NULL if there is none.
static inline const char *ws_reader_text(ws_reader_t *reader) {
    const uint8_t *end = reader->left > 0 ? memchr(reader->bytes, 0, reader->left) : NULL;
    ws_reader_t text;
    return end && ws_reader_split(reader, (size_t)(end + 1 - reader->bytes), &text)
               ? (const char *)text.bytes
               : NULL;
}

// Reads the next `length` bytes into `to`. Fails if fewer are left.
static inline bool ws_reader_copy(ws_reader_t *reader, void *to, size_t length) {
    ws_reader_t part;
    if (!ws_reader_split(reader, length, &part))
        return false;
    if (length > 0)
        memcpy(to, part.bytes, length);
    return true;
}
