// The vector loops of the algebraic codes, and the data that is prepared for them.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"

#include <stdatomic.h>

// Sums of rows are made for a multiple of so many elements.
enum { WS_SUM_ELEMENTS = 32, WS_SEARCH_ELEMENTS = 128 };

// See divider.h.
typedef struct {
    size_t info_bits;
    size_t step_bits; // whole symbols, and at most 32 bits
    size_t row_words; // 4, or a multiple of 8
    // [byte of a step][its value][row_words]: the parity of a message that ends with this step, and
    // is otherwise 0.
    uint32_t *rows;
    uint32_t *remainders; // [frame][2 * row_words], of which the second half stays 0
    const atomic_bool *is_abandoned;
} ws_division_t;

// A field element or a count for each frame.
typedef struct {
    uint16_t frames[WS_BATCH];
} ws_gf_row_t;

// The work of the Berlekamp-Massey algorithm, which finds the shortest shift register that
// generates a frame's syndromes.
typedef struct {
    unsigned field_bits;
    uint32_t field_polynomial;
    size_t syndrome_count;
    // The syndromes are those of alpha^1, alpha^2 and so on of a binary word, and only every other
    // one is given.
    bool is_binary;
    size_t max_length;

    ws_gf_row_t *syndromes;
    ws_gf_row_t counts; // how many syndromes each frame has

    ws_gf_row_t *connections; // [max_length + 1], lowest power first, times a factor other than 0
    ws_gf_row_t lengths;      // the connections mean nothing where this is above max_length

    ws_gf_row_t *scratch; // [syndrome_count * (field_bits + 1) + 3 * max_length + 4]
    const atomic_bool *is_abandoned;
} ws_synthesis_t;

typedef struct {
    // Swaps bit i of word j with bit j of word i.
    void (*transpose)(uint32_t square[WS_BATCH]);

    // Sets the remainders to the parity of the information bits.
    void (*divide)(const ws_division_t *division, const uint32_t *info);

    // Writes `elements` sums, each of `constant` and of an element of all rows. Row i starts at
    // table[starts[i]].
    void (*sum_rows)(const uint16_t *table, const uint32_t *starts, size_t rows, uint16_t constant,
                     size_t elements, uint16_t *sums);

    // Makes the same sums, and writes a bit for each that says whether it is 0.
    void (*find_zeros)(const uint16_t *table, const uint32_t *starts, size_t rows,
                       uint16_t constant, size_t elements, uint64_t *zeros);

    // Finds the connections and lengths.
    void (*synthesise)(ws_synthesis_t *synthesis);

    // See ws_split_erasures.
    void (*split_erasures)(const ws_llr_row_t *llrs, size_t count, uint32_t *bits,
                           uint32_t *erased);
} ws_algebraic_kernels_t;

WS_DECLARE_KERNELS(ws_algebraic_kernels)
