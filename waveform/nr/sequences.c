#include "waveform/nr/sequences.h"

#include "common/exact_math.h"

#include <stdbool.h>

void ws_gold_skip(ws_gold_t *gold, size_t count) {
    for (; count > WS_GOLD_MAX_BITS; count -= WS_GOLD_MAX_BITS)
        ws_gold_next(gold, WS_GOLD_MAX_BITS);
    ws_gold_next(gold, (unsigned)count);
}

ws_gold_t ws_gold_start(uint32_t c_init) {
    ws_gold_t gold = {1, c_init & INT32_MAX};
    ws_gold_skip(&gold, 1600);
    return gold;
}

static bool is_prime(size_t number) {
    for (size_t factor = 2; factor * factor <= number; factor++)
        if (number % factor == 0)
            return false;
    return true;
}

void ws_low_papr_sequence(size_t length, float *re, float *im) {
    const bool is_short = length < 36;
    size_t prime = length;
    while (!is_prime(prime))
        prime = is_short ? prime + 1 : prime - 1;
    const size_t root = is_short ? 1 : (2 * prime + 31) / 62;
    for (size_t n = 0; n < length; n++) {
        const size_t m = is_short ? n + 1 : n % prime;
        const double half_turns = -(double)(root * m * (m + 1) % (2 * prime)) / (double)prime;
        re[n] = (float)ws_cos_pi(half_turns);
        im[n] = (float)ws_sin_pi(half_turns);
    }
}
