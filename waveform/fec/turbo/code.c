#include "waveform/fec/turbo/code.h"

#include "common/memory.h"

#include <stdlib.h>

#define INLINE static inline __attribute__((always_inline))

ws_turbo_code_t *ws_turbo_code_new(size_t block_bits, ws_constituent_name_t first,
                                   ws_constituent_name_t second, bool are_tails_apart) {
    ws_turbo_code_t *code = ws_alloc(1, sizeof *code);
    *code = (ws_turbo_code_t){
        .block_bits = block_bits,
        .constituents = {first, second},
        .are_tails_apart = are_tails_apart,
        .orders = {ws_alloc(block_bits, sizeof(uint32_t)), ws_alloc(block_bits, sizeof(uint32_t))}};
    for (uint32_t step = 0; step < block_bits; step++)
        code->orders[0][step] = step;
    return code;
}

void ws_turbo_code_destroy(ws_turbo_code_t *code) {
    if (!code)
        return;
    free(code->orders[0]);
    free(code->orders[1]);
    free(code);
}

size_t ws_turbo_step_bits(const ws_turbo_code_t *code) {
    return 1 + ws_turbo_constituent(code, 0)->parity_count +
           ws_turbo_constituent(code, 1)->parity_count;
}

size_t ws_turbo_codeword_bits(const ws_turbo_code_t *code) {
    const size_t memory = ws_turbo_constituent(code, 0)->memory;
    return (code->block_bits + memory) * ws_turbo_step_bits(code) +
           (code->are_tails_apart ? memory : 0);
}

size_t ws_turbo_position(const ws_turbo_code_t *code, size_t encoder, size_t step, size_t output) {
    const ws_constituent_t *first = ws_turbo_constituent(code, 0);
    const size_t step_bits = ws_turbo_step_bits(code);
    if (step >= code->block_bits && code->are_tails_apart)
        return code->block_bits * step_bits + encoder * first->memory * (1 + first->parity_count) +
               (step - code->block_bits) * (1 + ws_turbo_constituent(code, encoder)->parity_count) +
               output;
    if (output > 0 || encoder == 0)
        return step * step_bits + encoder * first->parity_count + output;
    return step < code->block_bits ? code->orders[1][step] * step_bits : WS_TURBO_ABSENT;
}

// The register holds the newest bit in cell 0.
INLINE uint32_t sum_of_taps(unsigned polynomial, unsigned memory, const uint32_t *cells) {
    uint32_t sum = 0;
    for (unsigned delay = 0; delay <= memory; delay++)
        sum ^= polynomial >> (memory - delay) & 1 ? cells[delay] : 0;
    return sum;
}

// Shifts the register, and returns the input that would leave its new cell 0.
INLINE uint32_t shift(const ws_constituent_t *constituent, uint32_t *cells) {
    for (unsigned delay = constituent->memory; delay > 0; delay--)
        cells[delay] = cells[delay - 1];
    cells[0] = 0;
    return sum_of_taps(constituent->feedback, constituent->memory, cells);
}

INLINE void put_parities(const ws_constituent_t *constituent, const uint32_t *cells, uint32_t *to) {
    for (unsigned i = 0; i < constituent->parity_count; i++)
        to[i] = sum_of_taps(constituent->parities[i], constituent->memory, cells);
}

INLINE void run_encoder(const ws_turbo_code_t *code, size_t encoder, ws_constituent_name_t name,
                        uint32_t *codeword) {
    const ws_constituent_t *constituent = &ws_constituents[name];
    const size_t step_bits = ws_turbo_step_bits(code), block_bits = code->block_bits;
    const uint32_t *order = code->orders[encoder];
    uint32_t *parities = codeword + ws_turbo_position(code, encoder, 0, 1);
    uint32_t cells[WS_TURBO_MAX_MEMORY + 1] = {0};
    for (size_t step = 0; step < block_bits; step++) {
        const uint32_t feedback = shift(constituent, cells);
        cells[0] = feedback ^ codeword[order[step] * step_bits];
        put_parities(constituent, cells, parities + step * step_bits);
    }
    for (size_t step = block_bits; step < block_bits + constituent->memory; step++) {
        const uint32_t input = shift(constituent, cells);
        const size_t position = ws_turbo_position(code, encoder, step, 0);
        if (position != WS_TURBO_ABSENT)
            codeword[position] = input;
        put_parities(constituent, cells, codeword + ws_turbo_position(code, encoder, step, 1));
    }
}

void ws_turbo_encode(const ws_turbo_code_t *code, size_t filler_bits, const uint32_t *data,
                     uint32_t *codeword) {
    const size_t step_bits = ws_turbo_step_bits(code);
    for (size_t bit = 0; bit < filler_bits; bit++)
        codeword[bit * step_bits] = 0;
    for (size_t bit = filler_bits; bit < code->block_bits; bit++)
        codeword[bit * step_bits] = data[bit - filler_bits];
    // LTE's decoder is so quick that the encoder's taps must be constants.
    for (size_t encoder = 0; encoder < 2; encoder++)
        if (code->constituents[encoder] == WS_CONSTITUENT_LTE)
            run_encoder(code, encoder, WS_CONSTITUENT_LTE, codeword);
        else
            run_encoder(code, encoder, code->constituents[encoder], codeword);
}
