// 128-bit BLAKE2b, for the identity of a point and the digest of its results.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t bytes[16];
} ws_hash_t;

typedef struct {
    char text[2 * sizeof(ws_hash_t) + 1];
} ws_hash_text_t;

// Returns the hash of `previous` followed by the data, or of the data alone if `previous` is NULL.
ws_hash_t ws_hash(const ws_hash_t *previous, const void *data, size_t bytes);

// Returns whether two hashes are the same.
bool ws_hash_equal(const ws_hash_t *a, const ws_hash_t *b);

// Returns the hash as 32 hexadecimal digits.
ws_hash_text_t ws_hash_hex(const ws_hash_t *hash);

// Reads a hash from 32 hexadecimal digits. Fails on any other text.
bool ws_hash_parse(ws_hash_t *hash, const char *hex);
