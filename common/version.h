// Which program this is. Its version and platform stand in its file as a stamp, so that they can be
// read from a program of another platform too.
#pragma once

#include "common/buffer.h"
#include "common/error.h"

// Returns this program's version with its build number, such as "0.2.0+20270105093000". Only the
// wavesweep program has a build number; in a test's program it is 0.
const char *ws_version(void);

// Returns the kind of machine that this program runs on, such as "linux-x86_64".
const char *ws_platform(void);

enum { WS_MAX_VERSION_BYTES = 47, WS_MAX_PLATFORM_BYTES = 31 };

// Returns whether the text is MAJOR.MINOR.PATCH+BUILD, in numbers without leading zeros.
bool ws_version_is_valid(const char *version);

// Orders two valid versions by their numbers, from left to right. The result is as strcmp's.
int ws_version_compare(const char *a, const char *b);

typedef struct {
    char version[WS_MAX_VERSION_BYTES + 1], platform[WS_MAX_PLATFORM_BYTES + 1];
    bool is_portable; // it needs no libraries but the system's
} ws_stamp_t;

// Finds the stamp in the bytes of a program. Fails unless there is exactly one.
bool ws_stamp_find(ws_reader_t program, ws_stamp_t *stamp, ws_error_t *error);
