#include "waveform/models/is95/traffic.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
    SYMBOLS = WS_IS95_FRAME_SYMBOLS,
    GROUP_SYMBOLS = 24,
    GROUPS = SYMBOLS / GROUP_SYMBOLS,
    // A frame's scrambling bits start one power control group early; see puncture_position.
    SCRAMBLING_BITS = GROUP_SYMBOLS + SYMBOLS,
};

// Any user and any start of the long code give the same error rates.
static const uint32_t SERIAL_NUMBER = 0x12345678;

struct ws_is95_traffic {
    float llrs[SYMBOLS * WS_BATCH];
    uint32_t symbols[SYMBOLS];
    uint32_t power_control_bits[GROUPS];

    ws_is95_config_t config;
    ws_is95_frame_t *frame;
    ws_is95_air_t *air;
    float amplitude; // lower rates go at lower power, which keeps Eb

    uint64_t masks[SCRAMBLING_BITS]; // each gives one scrambling bit from the frame's state
    uint64_t frame_step;             // moves the long code on by a frame
    uint64_t long_code;
};

ws_is95_traffic_t *ws_is95_traffic_new(const ws_is95_config_t *config) {
    ws_is95_traffic_t *traffic = ws_alloc(1, sizeof *traffic);
    traffic->config = *config;
    traffic->frame = ws_is95_frame_new(config->format);
    traffic->air = ws_is95_air_new(&config->air);
    traffic->amplitude = (float)sqrt(1 / (double)config->format->repeats);
    traffic->masks[0] = ws_is95_public_mask(SERIAL_NUMBER);
    for (size_t i = 1; i < SCRAMBLING_BITS; i++)
        traffic->masks[i] = ws_is95_advance_mask(traffic->masks[i - 1], WS_IS95_SYMBOL_CHIPS);
    traffic->frame_step = ws_is95_long_code_power(2, WS_IS95_FRAME_CHIPS);
    return traffic;
}

void ws_is95_traffic_destroy(ws_is95_traffic_t *traffic) {
    if (!traffic)
        return;
    ws_is95_frame_destroy(traffic->frame);
    ws_is95_air_destroy(traffic->air);
    free(traffic);
}

static float signed_by(float value, uint32_t bit) {
    return (float)(1 - 2 * (int)(bit & 1)) * value;
}

// The last four scrambling bits of the group before say where the power control bit goes.
static size_t puncture_position(const uint8_t scrambling[SCRAMBLING_BITS], size_t group) {
    const uint8_t *b = scrambling + group * GROUP_SYMBOLS;
    return group * GROUP_SYMBOLS + (size_t)(8 * b[23] + 4 * b[22] + 2 * b[21] + b[20]);
}

static void send_frame(ws_is95_traffic_t *traffic, uint64_t frame_number, size_t lane) {
    uint8_t scrambling[SCRAMBLING_BITS];
    for (size_t i = 0; i < SCRAMBLING_BITS; i++)
        scrambling[i] = (uint8_t)__builtin_parityll(traffic->long_code & traffic->masks[i]);
    traffic->long_code = ws_is95_long_code_multiply(traffic->long_code, traffic->frame_step);
    const size_t punctured_groups = traffic->config.has_power_control ? GROUPS : 0;

    float amplitudes[SYMBOLS], llrs[SYMBOLS];
    for (size_t i = 0; i < SYMBOLS; i++)
        amplitudes[i] = signed_by(traffic->amplitude,
                                  traffic->symbols[i] >> lane ^ scrambling[GROUP_SYMBOLS + i]);
    for (size_t group = 0; group < punctured_groups; group++) {
        const size_t at = puncture_position(scrambling, group);
        amplitudes[at] = amplitudes[at + 1] =
            signed_by(1, traffic->power_control_bits[group] >> lane);
    }

    ws_is95_air_send(traffic->air, frame_number, amplitudes, llrs);

    for (size_t group = 0; group < punctured_groups; group++) {
        const size_t at = puncture_position(scrambling, group);
        llrs[at] = llrs[at + 1] = 0;
    }
    for (size_t i = 0; i < SYMBOLS; i++)
        traffic->llrs[i * WS_BATCH + lane] =
            signed_by(traffic->amplitude * llrs[i], scrambling[GROUP_SYMBOLS + i]);
}

void ws_is95_traffic_run(ws_is95_traffic_t *traffic, const ws_block_t *block) {
    const uint64_t block_frames = traffic->config.block_frames;
    const size_t info_bits = traffic->config.format->info_bits;
    const uint64_t first_frame = block->window * block_frames;
    traffic->long_code = ws_is95_long_code_power(traffic->frame_step, first_frame);
    ws_is95_air_start(traffic->air, &block->entry);
    ws_stream_t data;
    ws_stream_open(&data, &block->entry, WS_STREAM_DATA);

    for (uint64_t done = 0; done < block_frames && !ws_block_is_abandoned(block);
         done += WS_BATCH) {
        const size_t frames = WS_MIN(block_frames - done, (uint64_t)WS_BATCH);
        uint32_t sent[WS_IS95_MAX_FRAME_BITS], decoded[WS_IS95_MAX_FRAME_BITS];
        ws_stream_words(&data, sent, info_bits);
        ws_stream_words(&data, traffic->power_control_bits, GROUPS);
        ws_is95_frame_encode(traffic->frame, sent, traffic->symbols);
        for (size_t lane = 0; lane < frames; lane++)
            send_frame(traffic, first_frame + done + lane, lane);
        const uint32_t crc_failures = ws_is95_frame_decode(traffic->frame, traffic->llrs, decoded);

        uint32_t bit_errors[WS_BATCH];
        ws_batch_count_errors(sent, decoded, info_bits, 1, bit_errors);
        for (size_t lane = 0; lane < frames; lane++) {
            const bool fails_crc = crc_failures >> lane & 1, is_wrong = bit_errors[lane] > 0;
            ws_block_frame(block, info_bits, bit_errors[lane], fails_crc || is_wrong);
            block->tally[WS_IS95_CRC_FAILURES].count += fails_crc;
            block->tally[WS_IS95_UNDETECTED_ERRORS].count += is_wrong && !fails_crc;
        }
    }
}
