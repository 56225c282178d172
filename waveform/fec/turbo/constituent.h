// The recursive systematic convolutional codes of which the standards' turbo codes are made.
#pragma once

enum { WS_TURBO_MAX_MEMORY = 4, WS_TURBO_MAX_PARITIES = 3 };

// A polynomial's top bit stands for D^0, and each has both its first and its last term.
typedef struct {
    unsigned memory, feedback;
    unsigned parity_count, parities[WS_TURBO_MAX_PARITIES];
} ws_constituent_t;

// Those of CCSDS are named by which of its forward vectors G1 to G3 they use.
typedef enum {
    WS_CONSTITUENT_LTE,
    WS_CONSTITUENT_CCSDS_1,
    WS_CONSTITUENT_CCSDS_23,
    WS_CONSTITUENT_CCSDS_13,
    WS_CONSTITUENT_CCSDS_123,
    WS_CONSTITUENTS,
} ws_constituent_name_t;

// From TS 36.212, clause 5.1.3.2.1, and CCSDS 131.0-B. It is here so that the kernels are compiled
// for each trellis.
static const ws_constituent_t ws_constituents[WS_CONSTITUENTS] = {
    [WS_CONSTITUENT_LTE] = {3, 013, 1, {015}},
    [WS_CONSTITUENT_CCSDS_1] = {4, 023, 1, {033}},
    [WS_CONSTITUENT_CCSDS_23] = {4, 023, 2, {025, 037}},
    [WS_CONSTITUENT_CCSDS_13] = {4, 023, 2, {033, 037}},
    [WS_CONSTITUENT_CCSDS_123] = {4, 023, 3, {033, 025, 037}},
};
