// What the two ends of a plug-in's calls put in the blocks. Both are the same program, so structs
// travel as their bytes. Every call has the point's values in WS_SETTINGS_BLOCK.
#pragma once

#include "bridge/calls.h"
#include "waveform/model.h"

// In WS_NUMBERS_BLOCK, for all calls but WS_RESOLVE.
typedef struct {
    ws_xoshiro_t entry;
    uint64_t replica, window, shard;
    uint64_t wants_wrong_frames; // of WS_RUN_BLOCK
    uint64_t row, replicas;      // of WS_REPORT_SERIES, whose tally is that row
    uint64_t input_count;        // of WS_EXCHANGE; 0 at the last
} ws_plugin_question_t;

// There too, the answer to WS_RESOLVE. The values are in WS_DATA_BLOCK, and the caution in
// WS_TEXT_BLOCK.
typedef struct {
    ws_shape_t shape;
    ws_plan_t plan;
} ws_plugin_point_t;

enum {
    WS_TALLY_BLOCK = WS_DATA_BLOCK, // there and back
    WS_BROADCAST_BLOCK,             // to a block, or from an exchange
    WS_INPUTS_BLOCK,                // likewise, in a row
    WS_OUTPUTS_BLOCK,               // from a block, or in a row to an exchange
    WS_LENGTHS_BLOCK,               // of the parts of such a row
    WS_WRONG_FRAMES_BLOCK,          // for each, its place in the block and its bit errors
    WS_FIGURES_BLOCK,
    WS_NETWORK_BLOCK = WS_STATE_BLOCK,
};
