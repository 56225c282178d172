#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"
#include "waveform/fec/puncturing.h"

enum {
    WS_VITERBI_WINDOW = 4096,
    WS_VITERBI_DEPTH = 1024,
    WS_VITERBI_MIN_MEMORY = 2,
    WS_VITERBI_MAX_GROUPS = 1 << (WS_CONV_MAX_MEMORY - 2),
};

// The decoder takes two steps at a time. Group j leads from the states 4j to 4j + 3 through four
// butterflies, whose labels all follow from the first branch of each step.
typedef struct {
    uint8_t position; // of state 4j's metric
    uint8_t labels[2];
} ws_viterbi_group_t;

typedef struct {
    ws_conv_code_t code;
    ws_puncturing_t puncturing; // in place of the code's own
    // A code of less than the least memory is decoded as if it had that, and lagged by a step.
    unsigned memory;
    size_t steps;        // an even number, with the tail
    size_t lead_steps;   // 0 or 1, with input 0, to make it even
    size_t silent_steps; // at the start, that send nothing: the lead and the lag
    uint8_t bit_labels[WS_CONV_MAX_MEMORY + 1]; // of each bit of the shift register alone
    // Metrics are updated in place, so each step rotates the bits of a state's position by one.
    ws_viterbi_group_t groups[WS_CONV_MAX_MEMORY][WS_VITERBI_MAX_GROUPS]; // by rotation
    // For each two steps of a window, each group and each frame, a byte. Bit 4 * step + 2 * input +
    // butterfly says whether the path to that new state comes from the butterfly's even one.
    uint8_t *decisions;
    // By such a byte and a state's two newest inputs: which of the group's states its path left.
    uint8_t origins[256][4];
} ws_trellis_t;

typedef struct {
    void (*decode)(const ws_trellis_t *trellis, const ws_llr_row_t *llrs, uint32_t *info);
} ws_viterbi_kernels_t;

WS_DECLARE_KERNELS(ws_viterbi_kernels)
