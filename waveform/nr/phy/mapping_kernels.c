#include "waveform/nr/phy/mapping_kernels.h"

#include "waveform/dsp/pam_simd.h"
#include "waveform/mimo/planes_simd.h"

WS_INLINE vf32 level_of(size_t bit_count, float unit, const int8_t *planes, size_t pair_bytes) {
    vf32 level = {0};
    WS_UNROLL
    for (size_t n = 1; n <= bit_count; n++) {
        const size_t bit = bit_count - n;
        level = vf32_flip(positive_levels(bit_count, bit) * unit - level,
                          vu32_load_bytes((const uint8_t *)planes + bit * pair_bytes) << 24);
    }
    return level;
}

WS_INLINE void map_arms(size_t bit_count, ws_pam_t pam, const int8_t *planes, size_t plane_bytes,
                        size_t count, ws_planes_t symbols) {
    FOR_VALUES (at, count)
        plane_store(
            symbols, 0, at,
            (vc32){level_of(bit_count, pam.unit, planes + at, 2 * plane_bytes),
                   level_of(bit_count, pam.unit, planes + plane_bytes + at, 2 * plane_bytes)});
}

static void map(ws_pam_t pam, const int8_t *planes, size_t plane_bytes, size_t count,
                ws_planes_t symbols) {
    WITH_CONSTANT_BITS(map_arms, pam, planes, plane_bytes, count, symbols);
}

// With a constant count of layers and a constant step, the compiler vectorises these copies.
#define WITH_CONSTANT_STEP(function, layers, elements, ...)                                        \
    ((elements).step == 1   ? function(layers, 1, elements, __VA_ARGS__)                           \
     : (elements).step == 2 ? function(layers, 2, elements, __VA_ARGS__)                           \
                            : function(layers, 0, elements, __VA_ARGS__))

WS_INLINE size_t subcarrier_of(size_t step, ws_data_elements_t elements, size_t i) {
    return step ? elements.first + i * step : elements.list[i];
}

WS_INLINE void deal_part(size_t layers, size_t step, ws_data_elements_t elements,
                         const float *restrict from, float *restrict to_0, float *restrict to_1,
                         float *restrict to_2, float *restrict to_3) {
    float *const to[WS_MAX_LAYERS] = {to_0, to_1, to_2, to_3};
    for (size_t i = 0; i < elements.count; i++) {
        WS_UNROLL
        for (size_t layer = 0; layer < layers; layer++)
            to[layer][subcarrier_of(step, elements, i)] = from[i * layers + layer];
    }
}

WS_INLINE void deal_layers(size_t layers, ws_data_elements_t elements, ws_planes_t symbols,
                           ws_planes_t grid) {
    for (size_t part = 0; part < 2; part++) {
        float *to = part ? grid.im : grid.re;
        WITH_CONSTANT_STEP(deal_part, layers, elements, part ? symbols.im : symbols.re, to,
                           to + 1 % layers * grid.stride, to + 2 % layers * grid.stride,
                           to + 3 % layers * grid.stride);
    }
}

static void deal(ws_planes_t symbols, const ws_data_elements_t *elements, ws_planes_t layers) {
    WITH_CONSTANT_LAYERS(deal_layers, elements->layers, *elements, symbols, layers);
}

WS_INLINE void collect_bit(size_t layers, size_t step, ws_data_elements_t elements,
                           const int8_t *restrict rows, size_t row_bytes, int8_t *restrict plane) {
    for (size_t i = 0; i < elements.count; i++) {
        WS_UNROLL
        for (size_t layer = 0; layer < layers; layer++)
            plane[i * layers + layer] = rows[layer * row_bytes + subcarrier_of(step, elements, i)];
    }
}

WS_INLINE void collect_layers(size_t layers, ws_data_elements_t elements, ws_soft_rows_t soft,
                              size_t bits, int8_t *planes, size_t plane_bytes) {
    for (size_t bit = 0; bit < bits; bit++)
        WITH_CONSTANT_STEP(collect_bit, layers, elements, soft.rows + bit * layers * soft.row_bytes,
                           soft.row_bytes, planes + bit * plane_bytes);
}

static void collect(ws_soft_rows_t soft, const ws_data_elements_t *elements, size_t bits,
                    int8_t *planes, size_t plane_bytes) {
    WITH_CONSTANT_LAYERS(collect_layers, elements->layers, *elements, soft, bits, planes,
                         plane_bytes);
}

WS_DEFINE_KERNELS(ws_mapping_kernels) = {map, deal, collect};
