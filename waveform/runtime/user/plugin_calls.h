// What the two ends of a plug-in's calls put in the blocks. Both are the same program, so structs
// travel as their bytes. Every call has the point's values in WS_SETTINGS_BLOCK.
#pragma once

#include "bridge/calls.h"
#include "waveform/model.h"

// The host puts this in WS_NUMBERS_BLOCK, for all calls but WS_RESOLVE and WS_THEORY.
typedef struct {
    ws_xoshiro_t entry;
    uint64_t replica, window, shard;
    uint64_t wants_wrong_frames; // of WS_RUN_BLOCK
    uint64_t row, replicas;      // of WS_REPORT_SERIES, whose tally is that row
    uint64_t input_count;        // of WS_EXCHANGE; 0 at the last
} ws_plugin_question_t;

// The answer to WS_RESOLVE, in WS_NUMBERS_BLOCK. The resolved values are in WS_DATA_BLOCK, and the
// caution is in WS_TEXT_BLOCK.
typedef struct {
    ws_shape_t shape;
    ws_plan_t plan;
} ws_plugin_point_t;

enum {
    WS_TALLY_BLOCK = WS_DATA_BLOCK, // to the guest, and back
    WS_BROADCAST_BLOCK,             // to a block, or from an exchange
    WS_INPUTS_BLOCK,                // to a block, or one after another from an exchange
    WS_OUTPUTS_BLOCK,               // from a block, or one after another to an exchange
    WS_LENGTHS_BLOCK,               // of an exchange's inputs or outputs
    WS_WRONG_FRAMES_BLOCK,          // for each, its index in the block and its bit errors
    WS_FIGURES_BLOCK,
    WS_NETWORK_BLOCK = WS_STATE_BLOCK,
};
