#include "waveform/fec/polar/nr_code.h"

#include "common/memory.h"
#include "waveform/fec/polar/construction.h"
#include "waveform/fec/polar/nr_tables.h"

#include <stdlib.h>
#include <string.h>

size_t ws_nr_polar_blocks(bool is_downlink, size_t payload_bits, size_t sent_bits) {
    const bool is_long = (payload_bits >= 360 && sent_bits >= 1088) || payload_bits >= 1013;
    return is_long && !is_downlink ? 2 : 1;
}

ws_crc_t ws_nr_polar_crc(bool is_downlink, size_t payload_bits) {
    if (!is_downlink)
        return payload_bits < 20 ? (ws_crc_t){6, 0x21, 0} : (ws_crc_t){11, 0x621, 0};
    // The register starts where the 24 ones that go before the payload would leave it.
    ws_crc_t crc = {24, 0xB2B117, 0xFFFFFF};
    for (unsigned i = 0; i < crc.bits; i++)
        crc.start = (crc.start << 1 & 0xFFFFFF) ^ (crc.start >> 23 ? crc.polynomial : 0);
    return crc;
}

size_t ws_nr_polar_parity_bits(const ws_nr_polar_block_t *block) {
    return !block->is_downlink && block->message_bits <= 25 ? 3 : 0;
}

size_t ws_nr_polar_length(const ws_nr_polar_block_t *block) {
    size_t length = ws_polar_round_up(block->sent_bits);
    if (16 * block->sent_bits <= 9 * length && 16 * block->message_bits < 9 * block->sent_bits)
        length /= 2;
    length = WS_MIN(length, ws_polar_round_up(8 * block->message_bits));
    length = WS_MIN(length, block->is_downlink ? 512U : 1024U);
    return WS_MAX(length, 32U);
}

// Clause 5.3.1.2: the parity-check bits take the least reliable of the chosen inputs. In a long
// code one of them takes the most reliable of the lightest rows among the others.
static void choose_roles(const ws_nr_polar_block_t *block, const uint32_t *ranking,
                         ws_polar_code_t *code) {
    const size_t message_bits = block->message_bits, parity_bits = ws_nr_polar_parity_bits(block);
    for (size_t i = 0; i < message_bits + parity_bits; i++)
        code->roles[ranking[i]] = i < message_bits ? WS_POLAR_MESSAGE : WS_POLAR_PARITY;
    code->has_parity_bits = parity_bits > 0;
    if (parity_bits == 0 || block->sent_bits - message_bits + 3 <= 192)
        return;
    uint32_t lightest = ranking[0];
    for (size_t i = 1; i < message_bits; i++)
        if (__builtin_popcount(ranking[i]) < __builtin_popcount(lightest))
            lightest = ranking[i];
    code->roles[lightest] = WS_POLAR_PARITY;
    code->roles[ranking[message_bits]] = WS_POLAR_MESSAGE;
}

// Clause 5.3.1.1.
static void interleave_message(ws_polar_code_t *code) {
    enum { MOST = WS_NR_POLAR_MAX_INTERLEAVED_BITS };
    uint32_t rising[MOST];
    memcpy(rising, code->message_positions, code->message_bits * sizeof rising[0]);
    const size_t unused = MOST - code->message_bits;
    for (size_t i = 0, count = 0; i < MOST; i++)
        if (ws_nr_polar_input_pattern[i] >= unused)
            code->message_positions[ws_nr_polar_input_pattern[i] - unused] = rising[count++];
}

// Clause 5.4.1.3: the bits are written into the rows of a triangle, and read from its columns.
static void interleave_sent_bits(ws_polar_code_t *code) {
    size_t side = 0, count = 0;
    while (side * (side + 1) / 2 < code->sent_bits)
        side++;
    uint32_t *written = code->sent_positions;
    code->sent_positions = ws_alloc(code->sent_bits, sizeof *written);
    for (size_t column = 0; column < side; column++)
        for (size_t row = 0, at = column; row < side - column && at < code->sent_bits;
             at += side - row++)
            code->sent_positions[count++] = written[at];
    free(written);
}

ws_polar_code_t *ws_nr_polar_code_new(const ws_nr_polar_block_t *block) {
    const size_t length = ws_nr_polar_length(block), sent_bits = block->sent_bits;
    const ws_polar_design_t design = {
        .message_bits = block->message_bits,
        .sent_bits = sent_bits,
        .construction = WS_POLAR_NR,
        .rate_matching = ws_polar_nr_rate_matching(block->message_bits, sent_bits)};
    ws_polar_code_t *code = ws_polar_code_new(length, block->message_bits, sent_bits);
    uint32_t *ranking = ws_polar_rank_inputs(&design, code);
    choose_roles(block, ranking, code);
    free(ranking);
    ws_polar_place_message(code);
    if (block->is_downlink)
        interleave_message(code);

    // Clause 5.4.1.2.
    const size_t punctured =
        design.rate_matching == WS_POLAR_PUNCTURE && sent_bits < length ? length - sent_bits : 0;
    for (size_t i = 0; i < sent_bits; i++)
        code->sent_positions[i] = ws_polar_buffer_bit(length, (punctured + i) % length);
    if (block->interleaves_sent_bits)
        interleave_sent_bits(code);
    return code;
}
