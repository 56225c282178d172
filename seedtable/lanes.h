// The starts of a stream's lanes; see stream.h.
#pragma once

#include "seedtable/xoshiro.h"

enum { WS_XOSHIRO_LANES = 17, WS_XOSHIRO_LANE_SHIFT = 123 };

// Writes the states that lie 0, 1, 2 and more times 2^WS_XOSHIRO_LANE_SHIFT steps after this one.
void ws_xoshiro_lanes(ws_xoshiro_t state, ws_xoshiro_t lanes[WS_XOSHIRO_LANES]);
