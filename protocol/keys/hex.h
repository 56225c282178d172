// Keys, hashes and signatures as they stand in text files.
#pragma once

#include <sodium.h>
#include <stdbool.h>
#include <string.h>

// Reads exactly `count` bytes from hexadecimal digits. Returns false for any other text.
static inline bool ws_parse_hex(const char *hex, uint8_t *bytes, size_t count) {
    return strlen(hex) == 2 * count &&
           sodium_hex2bin(bytes, count, hex, 2 * count, NULL, NULL, NULL) == 0;
}
