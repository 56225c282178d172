// What the tests of the algebraic codes share: arithmetic without tables, and random damage.
#pragma once

#include "tests/support/check.h"
#include "waveform/dsp/batch.h"

// Returns the next number of a fixed sequence (SplitMix64).
static inline uint32_t random_word(void) {
    static uint64_t state;
    uint64_t x = state += 0x9E3779B97F4A7C15U;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9U;
    return (uint32_t)((x ^ x >> 27) * 0x94D049BB133111EBU >> 32);
}

// Returns a number from `low` to `high`.
static inline size_t random_in(size_t low, size_t high) {
    return low + (size_t)(random_word() * (uint64_t)(high - low + 1) >> 32);
}

// Returns an array of random words. Release it with free().
static inline uint32_t *random_words(size_t count) {
    uint32_t *words = ws_alloc(count, sizeof *words);
    for (size_t i = 0; i < count; i++)
        words[i] = random_word();
    return words;
}

// Returns a * b modulo the polynomial, by shifts and additions.
static inline uint32_t slow_product(uint32_t a, uint32_t b, uint32_t polynomial) {
    uint32_t sum = 0;
    for (; b; b >>= 1, a = WS_MIN(a << 1, a << 1 ^ polynomial))
        sum ^= b & 1 ? a : 0;
    return sum;
}

// Returns x^power modulo the polynomial.
static inline uint32_t slow_power(size_t power, uint32_t polynomial) {
    uint32_t result = 1;
    for (uint32_t square = 2; power; power >>= 1, square = slow_product(square, square, polynomial))
        result = power & 1 ? slow_product(result, square, polynomial) : result;
    return result;
}

// Returns one frame's symbol, whose top bit comes first.
static inline uint32_t symbol_at(const uint32_t *words, size_t symbol, size_t bits, size_t frame) {
    uint32_t value = 0;
    for (size_t bit = 0; bit < bits; bit++)
        value = value << 1 | (words[symbol * bits + bit] >> frame & 1);
    return value;
}

// Returns the frames in which two arrays differ.
static inline uint32_t differing_frames(const uint32_t *a, const uint32_t *b, size_t count) {
    uint32_t frames = 0;
    for (size_t i = 0; i < count; i++)
        frames |= a[i] ^ b[i];
    return frames;
}

// A batch of codewords, and what a channel has made of them.
typedef struct {
    size_t symbols, symbol_bits;
    uint32_t *sent, *received, *erased, *decoded;
} trial_t;

// Creates a trial with random bits in `sent`, for the caller to encode.
static inline trial_t new_trial(size_t symbols, size_t symbol_bits) {
    const size_t bits = symbols * symbol_bits;
    return (trial_t){symbols,           symbol_bits,       random_words(bits),
                     ws_alloc(bits, 4), ws_alloc(bits, 4), ws_alloc(bits, 4)};
}

// Frees the trial's arrays.
static inline void free_trial(const trial_t *trial) {
    free(trial->sent);
    free(trial->received);
    free(trial->erased);
    free(trial->decoded);
}

// Receives a frame with so many wrong symbols, and so many others that have an erased bit. The
// first and the last symbol are hit more often than the rest.
static inline void damage(const trial_t *trial, size_t frame, size_t errors, size_t erasures) {
    const size_t bits = trial->symbol_bits;
    const uint32_t lane = 1U << frame;
    for (size_t i = 0; i < trial->symbols * bits; i++) {
        trial->received[i] ^= (trial->received[i] ^ trial->sent[i]) & lane;
        trial->erased[i] &= ~lane;
    }
    bool *is_hit = ws_alloc(trial->symbols, sizeof *is_hit);
    while (errors + erasures > 0) {
        const size_t symbol = random_in(0, 7) ? random_in(0, trial->symbols - 1)
                                              : random_in(0, 1) * (trial->symbols - 1);
        if (is_hit[symbol])
            continue;
        is_hit[symbol] = true;
        const bool is_erased = random_in(1, errors + erasures) > errors;
        const size_t change = random_in(!is_erased, (1U << bits) - 1);
        for (size_t bit = 0; bit < bits; bit++)
            trial->received[symbol * bits + bit] ^= change >> bit & 1 ? lane : 0;
        if (is_erased)
            trial->erased[symbol * bits + random_in(0, bits - 1)] |= lane;
        *(is_erased ? &erasures : &errors) -= 1;
    }
    free(is_hit);
}

// Damages each frame so that twice its errors and its erasures come to at most `reach`. Every
// second frame is at that limit.
static inline void damage_within(const trial_t *trial, size_t reach, bool has_erasures) {
    for (size_t frame = 0; frame < WS_BATCH; frame++) {
        const size_t weight = frame % 2 ? reach : random_in(0, reach);
        const size_t errors = has_erasures ? random_in(0, weight / 2) : weight / 2;
        damage(trial, frame, errors, has_erasures ? weight - 2 * errors : 0);
    }
}

// Returns twice the symbols in which a frame differs from `codeword` though they are not erased,
// plus those that are erased.
static inline size_t weight_against(const trial_t *trial, size_t frame, const uint32_t *codeword,
                                    size_t codeword_frame) {
    const size_t bits = trial->symbol_bits;
    size_t weight = 0;
    for (size_t i = 0; i < trial->symbols; i++)
        weight += symbol_at(trial->erased, i, bits, frame)
                      ? 1
                      : 2 * (symbol_at(trial->received, i, bits, frame) !=
                             symbol_at(codeword, i, bits, codeword_frame));
    return weight;
}

// Writes the 32 messages from `first` on, one in each frame.
static inline void count_from(uint32_t first, size_t info_bits, uint32_t *info) {
    memset(info, 0, info_bits * sizeof *info);
    for (uint32_t frame = 0; frame < WS_BATCH; frame++)
        for (size_t bit = 0; bit < info_bits; bit++)
            info[bit] |= ((first + frame) >> bit & 1) << frame;
}

// Checks a decoder's outcome against a search of all the codewords, which are given in batches. A
// frame must become the codeword within `reach` if there is one, and else fail and stay as it is.
static inline void assert_bounded_distance(const trial_t *trial, const uint32_t *codewords,
                                           size_t info_bits, size_t reach, uint32_t failed) {
    for (size_t frame = 0; frame < WS_BATCH; frame++) {
        uint32_t expected = symbol_at(trial->received, 0, info_bits, frame);
        bool is_found = false;
        for (size_t i = 0; i < 1U << info_bits && !is_found; i++) {
            const uint32_t *batch = codewords + i / WS_BATCH * trial->symbols * trial->symbol_bits;
            is_found = weight_against(trial, frame, batch, i % WS_BATCH) <= reach;
            if (is_found)
                expected = symbol_at(batch, 0, info_bits, i % WS_BATCH);
        }
        assert_int_equal(failed >> frame & 1, !is_found);
        assert_int_equal(symbol_at(trial->decoded, 0, info_bits, frame), expected);
    }
}
