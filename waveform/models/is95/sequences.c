#include "waveform/models/is95/sequences.h"

#include <string.h>

enum { LONG_CODE_BITS = 42, PN_BITS = 15 };

static const uint64_t LONG_CODE_POLYNOMIAL = 0x40A8E6F04EF;

uint64_t ws_is95_walsh(unsigned row) {
    uint64_t chips = 0;
    for (unsigned chip = 0; chip < WS_IS95_SYMBOL_CHIPS; chip++)
        chips |= (uint64_t)__builtin_parity(row & chip) << chip;
    return chips;
}

void ws_is95_short_pn(unsigned arm, uint64_t symbols[WS_IS95_PN_SYMBOLS]) {
    // Bit k - 1 is set where s[n] depends on s[n - k]: k = 2 6 7 8 10 15, and 3 4 5 9 10 11 12 15.
    static const unsigned taps[WS_ARMS] = {0x42E2, 0x4F1C};
    memset(symbols, 0, WS_IS95_PN_SYMBOLS * sizeof symbols[0]);
    // Chip 0 follows the run of 14 zeros. The last chip is the zero that is added to that run.
    unsigned history = 1U << (PN_BITS - 1);
    for (size_t chip = 0; chip + 1 < (size_t)1 << PN_BITS; chip++) {
        const unsigned bit = (unsigned)__builtin_parity(history & taps[arm]);
        history = history << 1 | bit;
        symbols[chip / WS_IS95_SYMBOL_CHIPS] |= (uint64_t)bit << chip % WS_IS95_SYMBOL_CHIPS;
    }
}

uint64_t ws_is95_long_code_multiply(uint64_t a, uint64_t b) {
    uint64_t product = 0;
    for (unsigned bit = LONG_CODE_BITS; bit-- > 0;) {
        product <<= 1;
        product ^= (LONG_CODE_POLYNOMIAL & -(product >> LONG_CODE_BITS)) ^ (a & -(b >> bit & 1));
    }
    return product;
}

uint64_t ws_is95_long_code_power(uint64_t base, uint64_t exponent) {
    uint64_t power = 1;
    for (; exponent; exponent >>= 1) {
        if (exponent & 1)
            power = ws_is95_long_code_multiply(power, base);
        base = ws_is95_long_code_multiply(base, base);
    }
    return power;
}

uint64_t ws_is95_public_mask(uint32_t serial_number) {
    static const uint8_t order[32] = {0,  31, 22, 13, 4,  26, 17, 8,  30, 21, 12,
                                      3,  25, 16, 7,  29, 20, 11, 2,  24, 15, 6,
                                      28, 19, 10, 1,  23, 14, 5,  27, 18, 9};
    uint64_t mask = 0x318; // 1100011000
    for (size_t i = 0; i < sizeof order; i++)
        mask = mask << 1 | (serial_number >> order[i] & 1);
    return mask;
}

uint64_t ws_is95_advance_mask(uint64_t mask, size_t chips) {
    while (chips-- > 0)
        mask = mask >> 1 | (uint64_t)__builtin_parityll(mask & LONG_CODE_POLYNOMIAL)
                               << (LONG_CODE_BITS - 1);
    return mask;
}
