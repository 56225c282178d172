// The vector code of the turbo decoders. It works on rows, each of one vector with a soft value of
// the frame in each lane. What a value means is up to the rule's kernels.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"
#include "waveform/fec/crc.h"
#include "waveform/fec/turbo/constituent.h"

enum {
    WS_TURBO_MAX_LANES = 64,
    WS_TURBO_WINDOW_STEPS = 32, // between two sets of state metrics that are kept
};

// A set of lanes, with a bit for each.
typedef uint64_t ws_turbo_lanes_t;

// Half an iteration: the run of one constituent decoder.
typedef struct {
    size_t block_bits;
    const uint32_t *order;  // the bit of the block at each step
    const void *systematic; // a row for each bit
    const void *tail;       // a row for the input at each step of the tail
    const void *parities;   // the rows of each step in turn, with the tail
    // For each bit, its systematic value with the other decoder's extrinsic one. This decoder's
    // extrinsic value replaces that.
    void *inputs;
    float scales[WS_TURBO_MAX_LANES];
    // The decided bits of lanes 0 to 31, as in dsp/batch.h, and then those of any further lanes.
    uint32_t *decisions;
    void *metrics; // room for the states of each window's start, and of each step in a window
} ws_turbo_pass_t;

// What a pass tells of each lane.
typedef struct {
    ws_turbo_lanes_t changed;             // in which a decided bit is not what `decisions` had
    float least_llrs[WS_TURBO_MAX_LANES]; // the least magnitude among the bits' LLRs
} ws_turbo_findings_t;

typedef void ws_turbo_pass_fn(const ws_turbo_pass_t *pass, ws_turbo_findings_t *findings);

typedef struct {
    size_t lanes, row_bytes;
    // Converts soft bit i to row rows[i], for `count` of them. It takes as many frames from
    // `first_frame` on as a row holds, and puts them in the lanes from `first_lane` on.
    void (*load)(const ws_llr_row_t *llrs, const uint32_t *rows, size_t count, size_t first_frame,
                 size_t first_lane, void *values);
    ws_turbo_pass_fn *passes[WS_CONSTITUENTS];
} ws_turbo_rule_kernels_t;

typedef ws_turbo_rule_kernels_t ws_max_log_map_kernels_t, ws_log_map_kernels_t;
WS_DECLARE_KERNELS(ws_max_log_map_kernels)
WS_DECLARE_KERNELS(ws_log_map_kernels)

// What is the same for both rules.
typedef struct {
    // In each of `count` rows of `to`, sets byte i to byte sources[i] of the same row of `from`,
    // unless that is -1. It may read one row beyond those of `from`.
    void (*move_bytes)(const void *from, const int8_t *sources, size_t count, void *to);
    // Rotates each word of `from` left, and copies the bits in `frames` to the same word of `to`.
    void (*copy_frames)(const uint32_t *from, unsigned rotation, uint32_t frames, size_t count,
                        uint32_t *to);
    // Returns the frames whose bits are no multiple of the CRC's polynomial. It needs room for
    // `count` + WS_TURBO_CRC_SPARE_WORDS words. The CRC must start at 0.
    uint32_t (*check_crc)(const ws_crc_t *crc, const uint32_t *bits, size_t count, uint32_t *room);
} ws_turbo_lane_kernels_t;

enum { WS_TURBO_CRC_SPARE_WORDS = 16 * (WS_MAX_CRC_BITS + 1) };

WS_DECLARE_KERNELS(ws_turbo_lane_kernels)
