// The stamp as it stands in the program's file. Read it through version.h.
#pragma once

#define WS_STAMP_MARK "wavesweep-stamp-1"

// Each text is padded with zero bytes. Released programs look for this layout in later ones, so it
// must never change.
typedef struct {
    char mark[24], version[48], platform[32];
    char kind[24]; // "portable" or "native"
} ws_raw_stamp_t;

extern const ws_raw_stamp_t ws_raw_stamp;
