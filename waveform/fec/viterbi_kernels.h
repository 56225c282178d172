// The Viterbi decoder's vector kernel, and the tables that conv.c prepares for it.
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

// The decoder takes two trellis steps at a time. Group j is the four butterflies that lead on from
// the states 4j to 4j + 3. A label is the output bits of a branch, and all labels of a step follow
// from that of its first branch.
typedef struct {
    uint8_t position;  // of state 4j in the array of path metrics
    uint8_t labels[2]; // of the first branch in each step
} ws_viterbi_group_t;

typedef struct {
    ws_conv_code_t code;
    ws_puncturing_t puncturing; // used instead of the code's own
    // At least WS_VITERBI_MIN_MEMORY. A code of memory 1 is decoded as one of memory 2 whose
    // outputs are delayed by a step.
    unsigned memory;
    size_t steps;        // of a frame with its tail; an even number
    size_t lead_steps;   // 0 or 1 extra steps with input 0, which make `steps` even
    size_t silent_steps; // the first steps, which send nothing: the lead and that delay
    uint8_t bit_labels[WS_CONV_MAX_MEMORY + 1]; // the label if only this register bit is set
    // Metrics are updated in place, so each step rotates the bits of a state's position by one.
    ws_viterbi_group_t groups[WS_CONV_MAX_MEMORY][WS_VITERBI_MAX_GROUPS]; // by rotation
    // The survivors: a byte for each pair of steps in a window, each group and each frame. Its bit
    // 4 * step + 2 * input + butterfly is set if the survivor comes from the butterfly's even
    // state.
    uint8_t *decisions;
    // For the traceback: given such a byte and the two newest inputs of a state, which of the
    // group's four states its survivor came from.
    uint8_t origins[256][4];
} ws_trellis_t;

typedef struct {
    // Decodes a batch of frames; see ws_conv_decode.
    void (*decode)(const ws_trellis_t *trellis, const ws_llr_row_t *llrs, uint32_t *info);
} ws_viterbi_kernels_t;

WS_DECLARE_KERNELS(ws_viterbi_kernels)
