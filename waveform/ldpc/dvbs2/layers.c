#include "waveform/ldpc/dvbs2/layers.h"

#include "common/memory.h"

enum { GROUP_BITS = WS_DVBS2_GROUP_BITS };

// Groups are added in their order, so the diagonals of one group are neighbours.
static void add_diagonal(ws_dvbs2_layers_t *code, size_t index, size_t group, size_t shift) {
    ws_dvbs2_layer_t *layer = &code->layers[index];
    const bool is_repeat = layer->weight > 0 && layer->diagonals[layer->weight - 1].group == group;
    layer->diagonals[layer->weight++] =
        (ws_dvbs2_diagonal_t){(uint16_t)group, (uint16_t)shift, is_repeat};
    code->diagonal_count++;
}

ws_dvbs2_layers_t *ws_dvbs2_layers_new(const ws_dvbs2_code_t *code) {
    ws_dvbs2_layers_t *self = ws_alloc(1, sizeof *self);
    const size_t groups = self->info_groups = code->ldpc_info_bits / GROUP_BITS;
    const size_t q = self->layer_count = code->coded_bits / GROUP_BITS - groups;
    // Bit m of a group is in check (address + m q) mod 360 q; see clause 5.3.2.
    const uint16_t *address = code->addresses;
    for (size_t group = 0; group < groups; group++) {
        const size_t weight =
            group < code->heavy_groups ? code->heavy_weight : WS_DVBS2_LIGHT_WEIGHT;
        for (size_t i = 0; i < weight; i++, address++)
            add_diagonal(self, *address % q, group, (GROUP_BITS - *address / q) % GROUP_BITS);
    }
    for (size_t layer = 0; layer < q; layer++) {
        add_diagonal(self, layer, groups + layer, 0);
        add_diagonal(self, layer, groups + (layer + q - 1) % q, layer == 0 ? GROUP_BITS - 1 : 0);
    }
    return self;
}

ws_ldpc_matrix_t *ws_dvbs2_matrix(const ws_dvbs2_layers_t *code) {
    ws_ldpc_matrix_t *matrix =
        ws_ldpc_matrix_new((code->info_groups + code->layer_count) * GROUP_BITS);
    for (size_t row = 0; row < code->layer_count * GROUP_BITS; row++) {
        const ws_dvbs2_layer_t *layer = &code->layers[row / GROUP_BITS];
        uint32_t columns[WS_DVBS2_MAX_WEIGHT];
        for (size_t i = 0; i < layer->weight; i++) {
            const ws_dvbs2_diagonal_t diagonal = layer->diagonals[i];
            columns[i] = (uint32_t)(ws_dvbs2_group_start(code, diagonal.group) +
                                    (row + diagonal.shift) % GROUP_BITS *
                                        ws_dvbs2_group_stride(code, diagonal.group));
        }
        ws_ldpc_matrix_add_row(matrix, columns, layer->weight - (row == 0));
    }
    return matrix;
}

static void add_words(const uint32_t *restrict words, size_t count, uint32_t *restrict sums) {
    for (size_t i = 0; i < count; i++)
        sums[i] ^= words[i];
}

void ws_dvbs2_encode(const ws_dvbs2_layers_t *code, uint32_t *codewords) {
    const size_t q = code->layer_count;
    uint32_t *parity = codewords + code->info_groups * GROUP_BITS;
    for (size_t index = 0; index < q; index++) {
        const ws_dvbs2_layer_t *layer = &code->layers[index];
        uint32_t sums[GROUP_BITS] = {0};
        for (size_t i = 0; i + 2 < layer->weight; i++) {
            const size_t group = layer->diagonals[i].group, shift = layer->diagonals[i].shift;
            add_words(codewords + group * GROUP_BITS + shift, GROUP_BITS - shift, sums);
            add_words(codewords + group * GROUP_BITS, shift, sums + GROUP_BITS - shift);
        }
        for (size_t check = 0; check < GROUP_BITS; check++)
            parity[index + check * q] = sums[check];
    }
    uint32_t sum = 0;
    for (size_t i = 0; i < q * GROUP_BITS; i++)
        parity[i] = sum ^= parity[i];
}
