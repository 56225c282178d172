// A release: the signed description of one program, which is all that a worker trusts about it.
// docs/protocol.md has the format.
#pragma once

#include "common/version.h"
#include "protocol/keys/release_key.h"

enum {
    WS_MAX_PROGRAM_BYTES = 256 << 20,
    WS_MAX_RELEASE_BYTES = 1024, // of the description
    WS_RELEASE_PART_BYTES = 64 << 10,
    WS_RELEASE_PLATFORMS = 3,
};

// The platforms for which programs can be published.
extern const char *const ws_release_platforms[WS_RELEASE_PLATFORMS];

typedef struct {
    char platform[WS_MAX_PLATFORM_BYTES + 1], version[WS_MAX_VERSION_BYTES + 1];
    uint64_t bytes;
    uint8_t hash[32]; // BLAKE2b
    uint8_t signature[64];
} ws_release_t;

typedef struct {
    char text[WS_MAX_RELEASE_BYTES];
} ws_release_text_t;

// Reads the stamp of a program without running it. Fails unless the bytes are one whole wavesweep
// for one of ws_release_platforms.
bool ws_release_identify(ws_reader_t program, ws_stamp_t *stamp, ws_error_t *error);

// Describes a program that has this stamp, and signs the description.
ws_release_t ws_release_sign(ws_reader_t program, const ws_stamp_t *stamp,
                             const ws_release_secret_t *secret);

// Returns the release as lines of text.
ws_release_text_t ws_release_format(const ws_release_t *release);

// Reads such a text, with any line ends. It does not check the signature.
bool ws_release_parse(ws_release_t *release, ws_reader_t text, ws_error_t *error);

// Checks that the release was signed with this key, and has not been changed since.
bool ws_release_check_signature(const ws_release_t *release, const ws_release_key_t *key,
                                ws_error_t *error);

// Checks that the program is the one that the release describes.
bool ws_release_check_program(const ws_release_t *release, ws_reader_t program, ws_error_t *error);
