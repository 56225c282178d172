#include "waveform/fec/polar/code.h"

#include "common/memory.h"

#include <stdlib.h>

ws_polar_code_t *ws_polar_code_new(size_t length, size_t message_bits, size_t sent_bits) {
    ws_polar_code_t *code = ws_alloc(1, sizeof *code);
    *code = (ws_polar_code_t){.length = length,
                              .roles = ws_alloc(length, sizeof *code->roles),
                              .message_bits = message_bits,
                              .message_positions = ws_alloc(message_bits, sizeof(uint32_t)),
                              .sent_bits = sent_bits,
                              .sent_positions = ws_alloc(sent_bits, sizeof(uint32_t))};
    return code;
}

void ws_polar_code_destroy(ws_polar_code_t *code) {
    if (!code)
        return;
    free(code->roles);
    free(code->message_positions);
    free(code->sent_positions);
    free(code);
}

void ws_polar_place_message(ws_polar_code_t *code) {
    size_t count = 0;
    for (uint32_t i = 0; i < code->length; i++)
        if (code->roles[i] == WS_POLAR_MESSAGE)
            code->message_positions[count++] = i;
}

void ws_polar_mask_crc(const ws_polar_code_t *code, const uint32_t *positions, uint32_t *words) {
    for (uint32_t left = code->crc_mask; left; left &= left - 1) {
        const size_t bit = code->message_bits - 1 - (size_t)__builtin_ctz(left);
        words[positions ? positions[bit] : bit] ^= UINT32_MAX;
    }
}
