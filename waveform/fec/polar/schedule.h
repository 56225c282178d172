// The steps in which successive cancellation walks a code's tree. A node stands for consecutive
// inputs of the transform. Nodes of a few simple kinds are decoded whole, and have no children.
#pragma once

#include "waveform/fec/polar/code.h"

// A lane holds the partial sums of so many positions at once.
enum { WS_POLAR_PACKED_BITS = 16 };

typedef enum {
    WS_POLAR_GO_LEFT,             // gives the left child its LLRs, by the check-node rule
    WS_POLAR_GO_RIGHT,            // gives the right child its LLRs, from the left one's bits
    WS_POLAR_GO_RIGHT_PAST_ZEROS, // the same, if the left child is all frozen
    WS_POLAR_COMBINE,             // makes the node's bits from those of its children
    WS_POLAR_COMBINE_WITH_ZEROS,  // the same, if the left child is all frozen
    WS_POLAR_RATE_0,              // all inputs are frozen
    WS_POLAR_RATE_1,              // none is
    WS_POLAR_REPETITION,          // all but the last are, which is a message bit
    WS_POLAR_PARITY_REPETITION,   // all but the last are, which is a parity-check bit
    WS_POLAR_SINGLE_PARITY,       // only the first is
} ws_polar_operation_t;

typedef struct {
    uint32_t first; // the node's first input
    uint8_t level;  // it has 2^level inputs
    uint8_t operation;
} ws_polar_step_t;

typedef struct {
    ws_polar_step_t *steps; // release them with free()
    size_t count;
} ws_polar_schedule_t;

// Returns the steps for a list of paths, or for a single path, which need not weigh frozen bits.
ws_polar_schedule_t ws_polar_schedule(const ws_polar_code_t *code, bool is_for_list);
