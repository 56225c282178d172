#include "waveform/fec/turbo/ccsds.h"

const size_t ws_ccsds_turbo_sizes[WS_CCSDS_TURBO_SIZES] = {1784, 3568, 7136, 8920};

// The standard's permutation with its own letters, but counted from 0. Its k1 is always 8, so only
// the first four of its eight primes are ever used.
static uint32_t permuted(size_t block_bits, size_t step) {
    static const size_t PRIMES[] = {31, 37, 43, 47};
    const size_t k1 = 8, k2 = block_bits / k1;
    const size_t m = step % 2, i = step / 2 / k2, j = step / 2 % k2;
    const size_t t = (19 * i + 1) % (k1 / 2), c = (PRIMES[t] * j + 21 * m) % k2;
    return (uint32_t)(2 * t + c * k1 + 1 - m);
}

ws_turbo_code_t *ws_ccsds_turbo_code_new(size_t block_bits, size_t step_bits) {
    const ws_constituent_name_t first = step_bits == 6   ? WS_CONSTITUENT_CCSDS_123
                                        : step_bits == 4 ? WS_CONSTITUENT_CCSDS_23
                                                         : WS_CONSTITUENT_CCSDS_1;
    ws_turbo_code_t *code =
        ws_turbo_code_new(block_bits, first,
                          step_bits == 6 ? WS_CONSTITUENT_CCSDS_13 : WS_CONSTITUENT_CCSDS_1, false);
    for (size_t step = 0; step < block_bits; step++)
        code->orders[1][step] = permuted(block_bits, step);
    return code;
}
