// With the parity blocks p0, p1 and p2, the three block rows say
//
//     p0 + C p2 = 0,    s1 + p1 + D p2 = 0,    s2 + E p1 + p2 = 0,
//
// where s1 and s2 come from the information. So p2 solves (I + E D) p2 = s2 + E s1, and the others
// follow. That system has 4 by 4 sums of circulants. Their size is a power of two, which lets it be
// solved as two systems of half the size (Hensel lifting), down to one that is quick to invert.
#include "waveform/ldpc/ccsds/ar4ja_encoder.h"

#include "common/memory.h"

#include <string.h>

enum {
    QUARTERS = WS_AR4JA_QUARTERS,
    SYSTEM_TERMS = 1 + 2 * 3, // in a row of I + E D
    LEAST_SIZE = 16,
    LEAST_UNKNOWNS = QUARTERS * LEAST_SIZE, // a bit for each fits a uint64_t
};

struct ws_ar4ja_encoder {
    ws_ar4ja_t code;
    size_t quarter_size;
    ws_ar4ja_circulant_t system[QUARTERS][SYSTEM_TERMS];
    // The first row of each quarter, in the inverse of the system with circulants of LEAST_SIZE.
    uint64_t inverse[QUARTERS];
};

static void find_system(ws_ar4ja_encoder_t *self) {
    const size_t p1 = self->code.info_blocks + 1, p2 = p1 + 1;
    for (size_t quarter = 0; quarter < QUARTERS; quarter++) {
        ws_ar4ja_circulant_t *term = self->system[quarter];
        *term++ = (ws_ar4ja_circulant_t){quarter, 0};
        const ws_ar4ja_sum_t e = ws_ar4ja_sum(self->code, 2, p1, quarter);
        for (size_t i = 0; i < e.count; i++) {
            const ws_ar4ja_sum_t d = ws_ar4ja_sum(self->code, 1, p2, e.terms[i].quarter);
            for (size_t j = 0; j < d.count; j++)
                *term++ =
                    (ws_ar4ja_circulant_t){d.terms[j].quarter, e.terms[i].shift + d.terms[j].shift};
        }
    }
}

// Gauss-Jordan elimination. A row that lacks its pivot takes on later rows until it has it.
static void find_inverse(ws_ar4ja_encoder_t *self) {
    uint64_t rows[LEAST_UNKNOWNS] = {0}, inverse[LEAST_UNKNOWNS];
    for (size_t row = 0; row < LEAST_UNKNOWNS; row++) {
        inverse[row] = (uint64_t)1 << row;
        for (size_t i = 0; i < SYSTEM_TERMS; i++) {
            const ws_ar4ja_circulant_t term = self->system[row / LEAST_SIZE][i];
            rows[row] ^= (uint64_t)1
                         << (term.quarter * LEAST_SIZE + (row + term.shift) % LEAST_SIZE);
        }
    }
    for (size_t pivot = 0; pivot < LEAST_UNKNOWNS; pivot++) {
        for (size_t row = pivot + 1; row < LEAST_UNKNOWNS && !(rows[pivot] >> pivot & 1); row++) {
            rows[pivot] ^= rows[row];
            inverse[pivot] ^= inverse[row];
        }
        for (size_t row = 0; row < LEAST_UNKNOWNS; row++)
            if (row != pivot && rows[row] >> pivot & 1) {
                rows[row] ^= rows[pivot];
                inverse[row] ^= inverse[pivot];
            }
    }
    for (size_t quarter = 0; quarter < QUARTERS; quarter++)
        self->inverse[quarter] = inverse[quarter * LEAST_SIZE];
}

ws_ar4ja_encoder_t *ws_ar4ja_encoder_new(ws_ar4ja_t code) {
    ws_ar4ja_encoder_t *self = ws_alloc(1, sizeof *self);
    self->code = code;
    self->quarter_size = code.block_size / QUARTERS;
    find_system(self);
    find_inverse(self);
    return self;
}

static inline void add_words(uint32_t *restrict to, const uint32_t *restrict from, size_t count) {
    for (size_t i = 0; i < count; i++)
        to[i] ^= from[i];
}

static void solve_least(const ws_ar4ja_encoder_t *self, uint32_t *words) {
    uint32_t twice[QUARTERS][2 * LEAST_SIZE]; // so that a rotation is one run of words
    for (size_t quarter = 0; quarter < QUARTERS; quarter++)
        for (size_t copy = 0; copy < 2; copy++)
            memcpy(twice[quarter] + copy * LEAST_SIZE, words + quarter * self->quarter_size,
                   LEAST_SIZE * sizeof *words);
    for (size_t quarter = 0; quarter < QUARTERS; quarter++) {
        uint32_t sum[LEAST_SIZE] = {0};
        for (uint64_t ones = self->inverse[quarter]; ones; ones &= ones - 1) {
            const size_t column = (size_t)__builtin_ctzll(ones);
            add_words(sum, twice[column / LEAST_SIZE] + column % LEAST_SIZE, LEAST_SIZE);
        }
        memcpy(words + quarter * self->quarter_size, sum, sizeof sum);
    }
}

static void add_low_to_high_halves(const ws_ar4ja_encoder_t *self, uint32_t *words, size_t half) {
    for (size_t quarter = 0; quarter < QUARTERS; quarter++, words += self->quarter_size)
        add_words(words + half, words, half);
}

// Adds to the low half of each quarter what the system makes of the high halves alone.
static void apply_to_high_halves(const ws_ar4ja_encoder_t *self, uint32_t *words, size_t half) {
    for (size_t quarter = 0; quarter < QUARTERS; quarter++)
        for (size_t i = 0; i < SYSTEM_TERMS; i++) {
            const ws_ar4ja_circulant_t term = self->system[quarter][i];
            const size_t shift = term.shift & (2 * half - 1);
            const size_t first = shift < half ? half - shift : 0;
            add_words(words + quarter * self->quarter_size + first,
                      words + term.quarter * self->quarter_size + first + shift,
                      WS_MIN(shift, 2 * half - shift));
        }
}

// Replaces the right-hand side by the solution, for the system with circulants of this size, in the
// first `size` words of each quarter. A quarter of the solution is (v, u + v). The sum of the
// equations' two halves is the smaller system for u. With u known, their low half is that for v.
// NOLINTNEXTLINE(misc-no-recursion): it is at most 8 calls deep
static void solve(const ws_ar4ja_encoder_t *self, uint32_t *words, size_t size) {
    if (size == LEAST_SIZE) {
        solve_least(self, words);
        return;
    }
    const size_t half = size / 2;
    add_low_to_high_halves(self, words, half);
    solve(self, words + half, half);
    apply_to_high_halves(self, words, half);
    solve(self, words, half);
    add_low_to_high_halves(self, words, half);
}

// Adds a block of the matrix, times its part of the codeword, to the parity block that the block
// row has the identity for.
static void add_block(const ws_ar4ja_encoder_t *self, size_t block_row, size_t block_column,
                      uint32_t *codewords) {
    const size_t size = self->quarter_size, block_size = self->code.block_size;
    uint32_t *to = codewords + (self->code.info_blocks + block_row) * block_size;
    for (size_t quarter = 0; quarter < QUARTERS; quarter++, to += size) {
        const ws_ar4ja_sum_t sum = ws_ar4ja_sum(self->code, block_row, block_column, quarter);
        for (const ws_ar4ja_circulant_t *term = sum.terms; term < sum.terms + sum.count; term++) {
            const uint32_t *from = codewords + block_column * block_size + term->quarter * size;
            add_words(to, from + term->shift, size - term->shift);
            add_words(to + size - term->shift, from, term->shift);
        }
    }
}

void ws_ar4ja_encode(const ws_ar4ja_encoder_t *encoder, uint32_t *codewords) {
    const size_t block_size = encoder->code.block_size;
    const size_t p0 = encoder->code.info_blocks, p1 = p0 + 1, p2 = p0 + 2;
    memset(codewords + p0 * block_size, 0, WS_AR4JA_BLOCK_ROWS * block_size * sizeof *codewords);
    for (size_t block = 0; block < p0; block++) {
        add_block(encoder, 1, block, codewords);
        add_block(encoder, 2, block, codewords);
    }
    add_block(encoder, 2, p1, codewords);
    solve(encoder, codewords + p2 * block_size, encoder->quarter_size);
    add_block(encoder, 1, p2, codewords);
    add_block(encoder, 0, p2, codewords);
}
