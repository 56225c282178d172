// Programs of other versions, made without a compiler.
#pragma once

#include "protocol/keys/release.h"

extern const ws_release_secret_t test_release_secret;

// Returns seeded bytes that hold one stamp, and are no program otherwise.
ws_buffer_t stamped_bytes(const char *version, const char *platform, size_t length);

// Signs such bytes with test_release_secret.
ws_release_t release_of(const ws_buffer_t *program);

// Returns a copy of the built wavesweep with another version in its stamp.
ws_buffer_t wavesweep_of_version(const char *version);

// Writes the bytes as a program, and releases them.
void write_program(const char *path, ws_buffer_t program);
