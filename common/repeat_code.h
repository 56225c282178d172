// A compression for bytes that come in runs, such as loads and small counts. It runs
// at about a gigabyte a second, where zlib would take longer than a LAN takes for the bytes that it
// saves.
//
// Each byte is expected to be the last one that came twice in a row, or at first 0. The packed form
// has the length in 32 bits, then a bit for each byte that says whether it differs from that, and
// then those bytes that do.
#pragma once

#include "common/buffer.h"

// Appends the packed form of up to 4 GiB.
void ws_repeat_pack(ws_reader_t bytes, ws_buffer_t *packed);

// Overwrites `bytes` with what was packed. Fails if bytes from outside are no packed form, or
// that of more than WS_MAX_STATE_BYTES.
bool ws_repeat_unpack(ws_reader_t packed, ws_buffer_t *bytes);
