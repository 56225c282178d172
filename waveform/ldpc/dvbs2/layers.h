// A DVB-S2 parity-check matrix in quasi-cyclic form, and its encoder.
//
// With q = (coded bits - information bits) / 360, layer r holds the standard's checks r, r + q,
// r + 2q and so on. The bits form groups of 360: first the information in its order, and then a
// group for each layer, with the parity bits that are numbered like its checks.
#pragma once

#include "waveform/ldpc/dvbs2/codes.h"
#include "waveform/ldpc/matrix.h"

#include <stdbool.h>

enum {
    WS_DVBS2_MAX_GROUPS = WS_DVBS2_NORMAL_BITS / WS_DVBS2_GROUP_BITS,
    WS_DVBS2_MAX_LAYERS = 135,
    WS_DVBS2_MAX_WEIGHT = 30,
};

// A shifted identity matrix: check j of the layer has bit (j + shift) mod 360 of the group.
typedef struct {
    uint16_t group, shift;
    bool is_repeat; // the layer's diagonal before it is in the same group
} ws_dvbs2_diagonal_t;

// A layer's last two diagonals are its own parity and that of the layer before. The last diagonal
// of layer 0 lacks its first one, since no parity bit comes before the first.
typedef struct {
    size_t weight;
    ws_dvbs2_diagonal_t diagonals[WS_DVBS2_MAX_WEIGHT];
} ws_dvbs2_layer_t;

typedef struct {
    size_t info_groups, layer_count, diagonal_count;
    ws_dvbs2_layer_t layers[WS_DVBS2_MAX_LAYERS];
} ws_dvbs2_layers_t;

// Creates the layers of a code. Release them with free().
ws_dvbs2_layers_t *ws_dvbs2_layers_new(const ws_dvbs2_code_t *code);

// Returns the position in the codeword of a group's first bit.
static inline size_t ws_dvbs2_group_start(const ws_dvbs2_layers_t *code, size_t group) {
    return group < code->info_groups
               ? group * WS_DVBS2_GROUP_BITS
               : code->info_groups * WS_DVBS2_GROUP_BITS + (group - code->info_groups);
}

// Returns how far apart a group's bits are in the codeword.
static inline size_t ws_dvbs2_group_stride(const ws_dvbs2_layers_t *code, size_t group) {
    return group < code->info_groups ? 1 : code->layer_count;
}

// Creates the matrix, with the standard's columns and with its rows layer by layer.
ws_ldpc_matrix_t *ws_dvbs2_matrix(const ws_dvbs2_layers_t *code);

// Fills in the parity of a batch of codewords (see dsp/batch.h), which start with their
// information.
void ws_dvbs2_encode(const ws_dvbs2_layers_t *code, uint32_t *codewords);
