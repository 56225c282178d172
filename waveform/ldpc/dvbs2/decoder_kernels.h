// The vector kernels of the DVB-S2 decoder, whose lanes run along the 360 bits of a group.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"
#include "waveform/ldpc/dvbs2/layers.h"

enum {
    WS_DVBS2_GROUP_BYTES = 384, // a byte for each bit of a group, in whole vectors of any width
    WS_DVBS2_BUFFER_BYTES = WS_DVBS2_GROUP_BYTES + 64,
    WS_DVBS2_BUFFERS = WS_DVBS2_MAX_GROUPS + WS_DVBS2_MAX_WEIGHT,
    // The extra cache line spreads the frames over the cache's sets.
    WS_DVBS2_FRAME_BYTES = WS_DVBS2_MAX_GROUPS * WS_DVBS2_GROUP_BYTES + 64,
};

// The beliefs of a group, from bit `start` on and around to the bit before it. A copy of the first
// vector follows, so that a vector can be read from any bit.
typedef struct {
    int8_t *bytes;
    size_t start;
} ws_dvbs2_beliefs_t;

// A frame that is being decoded. A layer reads a group at its diagonal's shift, and writes it from
// that bit on to a spare buffer, so that all writes are aligned. The buffer that it has read
// becomes spare, and is still in the nearest cache when the next layer writes to it.
typedef struct {
    _Alignas(64) int8_t buffers[WS_DVBS2_BUFFERS][WS_DVBS2_BUFFER_BYTES];
    ws_dvbs2_beliefs_t groups[WS_DVBS2_MAX_GROUPS];
    int8_t *spares[WS_DVBS2_MAX_WEIGHT];
    int8_t *messages; // WS_DVBS2_GROUP_BYTES for each diagonal
    bool is_halved;
} ws_dvbs2_frame_t;

typedef struct {
    // Converts a batch's soft bits to the decoder's steps, and sorts them into WS_DVBS2_FRAME_BYTES
    // for each frame, with WS_DVBS2_GROUP_BYTES for each group.
    void (*separate)(const ws_dvbs2_layers_t *code, const ws_llr_row_t *llrs, int8_t *soft_bits);

    // Starts a frame from its part of those soft bits.
    void (*load)(const ws_dvbs2_layers_t *code, const int8_t *soft_bits, ws_dvbs2_frame_t *frame);

    // Updates each layer in turn.
    void (*iterate)(const ws_dvbs2_layers_t *code, ws_dvbs2_frame_t *frame);

    // Returns whether the beliefs' signs meet all checks.
    bool (*is_codeword)(const ws_dvbs2_layers_t *code, const ws_dvbs2_frame_t *frame);

    // Returns whether all but 1/64 of a sample of the beliefs are strong.
    bool (*is_saturated)(const ws_dvbs2_layers_t *code, const ws_dvbs2_frame_t *frame);

    // Halves the beliefs and the messages. From then on, the rule damps heavy layers.
    void (*halve)(const ws_dvbs2_layers_t *code, ws_dvbs2_frame_t *frame);

    // Sets `mask` in the byte of each information bit that is decided as 1. There must be room for
    // 64 bytes more.
    void (*decide)(const ws_dvbs2_layers_t *code, const ws_dvbs2_frame_t *frame, uint8_t mask,
                   uint8_t *decisions);
} ws_dvbs2_kernels_t;

WS_DECLARE_KERNELS(ws_dvbs2_kernels)
