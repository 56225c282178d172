// One pass of the Viterbi algorithm around a tail-biting trellis, in 32 independent lanes.
//
// A path's cost sums the soft bits that it contradicts. Its metric is that cost, shifted up by
// WS_ORIGIN_BITS, plus the state that it started in, so a survivor needs no traceback to tell
// whether it bites its tail.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"
#include "waveform/fec/puncturing.h"

enum { WS_ORIGIN_BITS = WS_CONV_MAX_MEMORY, WS_MAX_CIRCULAR_STATES = 1 << WS_CONV_MAX_MEMORY };

typedef struct {
    int32_t lanes[WS_BATCH];
} ws_metric_row_t;

// A state is the last inputs, the newest on top.
typedef struct {
    size_t steps, states;
    unsigned outputs;
    ws_puncturing_t puncturing;
    uint8_t labels[2 * WS_MAX_CIRCULAR_STATES]; // by the shift register: input * states + state
    void *scratch;                              // two vectors of 64 bytes for each state
} ws_circular_trellis_t;

// What is known of each frame's codewords, by the state that they start and end in.
typedef struct {
    ws_metric_row_t bounds[WS_MAX_CIRCULAR_STATES]; // none of that state costs less
    ws_metric_row_t best_costs, best_states;        // of the best so far
} ws_codeword_bounds_t;

typedef struct {
    // Turns each state's metrics at the start into those at the end. Unless `decisions` is NULL, it
    // gets a word for each step and each state: the lanes whose survivor comes from an odd state.
    void (*pass)(const ws_circular_trellis_t *trellis, const ws_llr_row_t *llrs,
                 ws_metric_row_t *metrics, uint32_t *decisions);

    // Learns from a pass that led from `starts` to `ends`. Returns the frames in which a state may
    // still have a better codeword than the best.
    uint32_t (*tighten)(const ws_metric_row_t *starts, const ws_metric_row_t *ends, size_t states,
                        ws_codeword_bounds_t *known);
} ws_circular_pass_kernels_t;

WS_DECLARE_KERNELS(ws_circular_pass_kernels)
