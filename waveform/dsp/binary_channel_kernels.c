#include "waveform/dsp/binary_channel_kernels.h"

#include "common/simd/comparing.h"

static bool compare(const uint32_t *drawn, uint64_t digits, size_t count, uint32_t open[WS_ROW],
                    uint32_t hits[WS_ROW]) {
    vu32 any_open = {0};
    for (size_t at = 0; at < WS_ROW; at += LANES32) {
        vu32 is_open = vu32_load(open + at), is_hit = vu32_load(hits + at);
        for (size_t row = 0; row < count; row++) {
            const uint32_t digit = 0U - (uint32_t)(digits >> (63 - row) & 1);
            const vu32 differs = is_open & (vu32_load(drawn + row * WS_ROW + at) ^ digit);
            is_hit |= differs & digit;
            is_open ^= differs;
        }
        vu32_store(open + at, is_open);
        vu32_store(hits + at, is_hit);
        any_open |= is_open;
    }
    return vi32_greater_bits((vi32)(any_open ^ SIGN_BIT), (vi32){0} + INT32_MIN) != 0;
}

static void soften(const ws_binary_channel_t *channel, const uint32_t *bits, const uint32_t *hits,
                   size_t count, ws_llr_row_t *llrs) {
    const uint32_t flips = channel->erases ? 0 : UINT32_MAX;
    const int16_t size = channel->soft_bit;
    for (size_t row = 0; row < count; row++) {
        const uint32_t known = ~hits[row] | flips, received = bits[row] ^ hits[row];
        WS_UNROLL
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES16) {
            const vi16 ones = vi16_count_bits((vi16){0}, (known & received) >> frame);
            vi16_store(llrs[row].frames + frame,
                       vi16_count_bits(-ones, (known & ~received) >> frame) * size);
        }
    }
}

WS_DEFINE_KERNELS(ws_binary_channel_kernels) = {compare, soften};
