#include "waveform/fec/crc.h"

#include "common/memory.h"

#include <string.h>

// Over GF(2), g(x^4) is the fourth power of g(x). So dividing by it first keeps the remainder, and
// takes four words in each step.
enum { STRIDE = 4, RUN = 1024, MOST_LEFT = STRIDE * (WS_MAX_CRC_BITS + 1) };

typedef uint32_t words_t __attribute__((vector_size(STRIDE * sizeof(uint32_t))));

typedef struct {
    size_t bits, count;
    size_t distances[WS_MAX_CRC_BITS]; // of each term from the top one
} taps_t;

// Divides by g(x^4) for `steps` steps. What is left of the dividend follows the words it has used.
static void divide_wide(const taps_t *taps, uint32_t *dividend, size_t steps) {
    words_t padded[2 * WS_MAX_CRC_BITS + (RUN + MOST_LEFT) / STRIDE];
    words_t *quotient = padded + taps->bits;
    memset(padded, 0, taps->bits * sizeof *quotient);
    memset(quotient + steps, 0, taps->bits * sizeof *quotient);
    for (size_t step = 0; step < steps + taps->bits; step++) {
        words_t sum;
        memcpy(&sum, dividend + STRIDE * step, sizeof sum);
        for (size_t tap = taps->count; tap-- > 0;)
            sum ^= *(quotient + step - taps->distances[tap]);
        memcpy(step < steps ? (void *)(quotient + step) : dividend + STRIDE * step, &sum,
               sizeof sum);
    }
}

// The register slides through the dividend, so that a step touches only the polynomial's terms.
static void divide(const taps_t *taps, uint32_t *dividend, size_t steps) {
    for (size_t step = 0; step < steps; step++) {
        const uint32_t feedback = dividend[step];
        for (size_t tap = 0; tap < taps->count; tap++)
            dividend[step + taps->distances[tap]] ^= feedback;
    }
}

void ws_crc_compute(const ws_crc_t *crc, const uint32_t *message, size_t message_bits,
                    uint32_t *check) {
    if (crc->bits == 0)
        return;
    taps_t taps = {.bits = crc->bits};
    for (unsigned i = 0; i < crc->bits; i++)
        if (crc->polynomial >> (crc->bits - 1 - i) & 1)
            taps.distances[taps.count++] = i + 1;

    // The dividend is the message and then as many zeros as the CRC has bits.
    uint32_t dividend[MOST_LEFT + RUN + WS_MAX_CRC_BITS];
    size_t taken = 0, length = 0;
    do {
        const size_t count = WS_MIN(message_bits - taken, (size_t)RUN);
        const size_t zeros = taken + count == message_bits ? crc->bits : 0;
        memcpy(dividend + length, message + taken, count * sizeof *message);
        memset(dividend + length + count, 0, zeros * sizeof *message);
        for (unsigned i = 0; taken == 0 && i < crc->bits; i++)
            dividend[i] ^= -(crc->start >> (crc->bits - 1 - i) & 1);
        taken += count;
        length += count + zeros;
        if (length < (STRIDE + 1) * taps.bits)
            continue;
        const size_t steps = length / STRIDE - taps.bits;
        divide_wide(&taps, dividend, steps);
        length -= STRIDE * steps;
        memmove(dividend, dividend + STRIDE * steps, length * sizeof *message);
    } while (taken < message_bits);
    divide(&taps, dividend, length - crc->bits);
    memcpy(check, dividend + length - crc->bits, crc->bits * sizeof *check);
}
