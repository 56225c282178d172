#include "waveform/models/wifi/ppdu/scrambler.h"

#include "common/memory.h"

enum { PERIOD = 127 };

void ws_scramble(const uint32_t seed[WS_SCRAMBLER_SEED_BITS], uint32_t *bits, size_t count) {
    uint32_t sequence[PERIOD];
    for (size_t n = 0; n < PERIOD; n++)
        sequence[n] = n < WS_SCRAMBLER_SEED_BITS ? seed[n] : sequence[n - 4] ^ sequence[n - 7];
    for (size_t start = 0; start < count; start += PERIOD)
        for (size_t n = 0, end = WS_MIN(count - start, (size_t)PERIOD); n < end; n++)
            bits[start + n] ^= sequence[n];
}

void ws_scrambler_make_seed_nonzero(uint32_t seed[WS_SCRAMBLER_SEED_BITS]) {
    uint32_t has_a_one = 0;
    for (size_t n = 0; n < WS_SCRAMBLER_SEED_BITS; n++)
        has_a_one |= seed[n];
    seed[0] |= ~has_a_one;
}
