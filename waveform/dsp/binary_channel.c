#include "waveform/dsp/binary_channel.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/dsp/binary_channel_kernels.h"

#include <math.h>
#include <string.h>

// These many digits settle all the bits of a row four times in five.
enum { FIRST_DIGITS = 12, FURTHER_DIGITS = 4 };

static ws_binary_channel_t channel_of(double probability) {
    ws_binary_channel_t channel = {.hits_all = probability >= 1, .soft_bit = WS_LLR_MAX};
    if (probability <= 0 || channel.hits_all)
        return channel;
    for (; probability < 0.5; channel.leading_zeros++)
        probability *= 2;
    channel.digits = (uint64_t)(probability * 0x1p53) << 11;
    return channel;
}

ws_binary_channel_t ws_binary_symmetric_channel(double crossover) {
    ws_binary_channel_t channel = channel_of(crossover);
    if (crossover > 0) {
        const double steps = WS_LLR_STEPS_PER_UNIT * (ws_log1p(-crossover) - ws_log(crossover));
        channel.soft_bit = (int16_t)fmin(fmax(round(steps), crossover < 0.5), WS_LLR_MAX);
    }
    return channel;
}

ws_binary_channel_t ws_binary_erasure_channel(double erasure) {
    ws_binary_channel_t channel = channel_of(erasure);
    channel.erases = true;
    return channel;
}

// Returns 64 of the probability's digits from `first` on, with the first at the top.
static uint64_t digits_from(const ws_binary_channel_t *channel, size_t first) {
    if (first + 64 <= channel->leading_zeros || first >= channel->leading_zeros + 64)
        return 0;
    return first < channel->leading_zeros ? channel->digits >> (channel->leading_zeros - first)
                                          : channel->digits << (first - channel->leading_zeros);
}

// A bit is hit if a uniform number lies below the probability. The number's digits are drawn only
// until one differs from the probability's, for all the bits of WS_ROW words at once.
static void draw_hits(const ws_binary_channel_t *channel, ws_stream_t *noise,
                      uint32_t hits[WS_ROW]) {
    _Alignas(WS_CACHE_LINE_BYTES) uint32_t drawn[FIRST_DIGITS * WS_ROW], open[WS_ROW];
    memset(hits, channel->hits_all ? 0xFF : 0, WS_ROW * sizeof *hits);
    memset(open, 0xFF, sizeof open);
    bool is_open = !channel->hits_all;
    for (size_t first = 0, count = FIRST_DIGITS; is_open; first += count, count = FURTHER_DIGITS) {
        ws_stream_words(noise, drawn, count * WS_ROW);
        is_open = ws_binary_channel_kernels()->compare(drawn, digits_from(channel, first), count,
                                                       open, hits);
    }
}

void ws_binary_channel_send(const ws_binary_channel_t *channel, ws_stream_t *noise,
                            const uint32_t *bits, size_t count, ws_llr_row_t *llrs) {
    for (size_t first = 0; first < count; first += WS_ROW) {
        uint32_t hits[WS_ROW];
        draw_hits(channel, noise, hits);
        ws_binary_channel_kernels()->soften(channel, bits + first, hits,
                                            WS_MIN(count - first, (size_t)WS_ROW), llrs + first);
    }
}

void ws_binary_channel_decide(const ws_binary_channel_t *channel, ws_stream_t *noise,
                              const uint32_t *bits, size_t count, uint32_t *decided) {
    const uint32_t flipped_zeros = channel->erases ? 0 : UINT32_MAX;
    for (size_t first = 0; first < count; first += WS_ROW) {
        uint32_t hits[WS_ROW];
        draw_hits(channel, noise, hits);
        for (size_t at = first; at < WS_MIN(count, first + WS_ROW); at++)
            decided[at] = bits[at] ^ (hits[at - first] & (bits[at] | flipped_zeros));
    }
}
