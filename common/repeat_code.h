// A compression for bytes that come in runs, such as loads and small counts. It runs
// at gigabytes a second, where zlib would take longer than a LAN takes for the bytes that it
// saves.
//
// The bytes go in groups of eight. They are expected to be 0 at first, and then the byte with which
// the latest group ended twice. The packed form has the length in 32 bits, then a bit for each byte
// that says whether it differs from what is expected, and then those bytes that do: the literals.
#pragma once

#include "common/buffer.h"

// Appends the packed form of up to 4 GiB.
void ws_repeat_pack(ws_reader_t bytes, ws_buffer_t *packed);

// Overwrites `bytes` with what was packed. Fails if bytes from outside are no packed form, or
// that of more than WS_MAX_STATE_BYTES.
bool ws_repeat_unpack(ws_reader_t packed, ws_buffer_t *bytes);
