#include "waveform/fec/polar/construction.h"

#include "common/memory.h"
#include "waveform/fec/polar/gaussian_approximation.h"
#include "waveform/fec/polar/nr_tables.h"

#include <stdlib.h>

typedef struct {
    double merit;
    uint32_t position;
} input_t;

uint32_t ws_polar_buffer_bit(size_t length, size_t place) {
    const size_t size = length / WS_NR_POLAR_SUB_BLOCKS;
    return (uint32_t)(size ? ws_nr_polar_sub_block_pattern[place / size] * size + place % size
                           : place);
}

// Returns a flag for each bit of the codeword. The input at an unsent bit's position is frozen.
static bool *find_unsent(const ws_polar_design_t *design, size_t length) {
    bool *is_unsent = ws_alloc(length, sizeof *is_unsent);
    const size_t shift = design->rate_matching == WS_POLAR_PUNCTURE ? design->sent_bits : 0;
    for (size_t i = design->sent_bits; i < length; i++)
        is_unsent[design->construction == WS_POLAR_NR ? ws_polar_buffer_bit(length, i - shift)
                                                      : i - shift] = true;
    return is_unsent;
}

// Clause 5.4.1.1 freezes the first inputs of a punctured code. Here they come last, which is the
// same for the standard's rates and leaves enough inputs for any other.
static void rate_by_sequence(const ws_polar_design_t *design, size_t length, double *merits) {
    const size_t sent = design->sent_bits;
    size_t weakened = 0;
    if (design->rate_matching == WS_POLAR_PUNCTURE && sent < length)
        weakened = 4 * sent >= 3 * length ? WS_DIVIDE_UP(3 * length - 2 * sent, 4)
                                          : WS_DIVIDE_UP(9 * length - 4 * sent, 16);
    for (int rank = 0; rank < WS_NR_POLAR_MAX_LENGTH; rank++) {
        const size_t position = ws_nr_polar_sequence[rank];
        if (position < length)
            merits[position] = position < weakened ? rank - WS_NR_POLAR_MAX_LENGTH : rank;
    }
}

static void rate_by_means(const ws_polar_design_t *design, size_t length, const bool *is_unsent,
                          double *merits) {
    const double of_unsent[] = {[WS_POLAR_SHORTEN] = design->mean_llr,
                                [WS_POLAR_PUNCTURE] = 0,
                                [WS_POLAR_SHORTEN_ADAPTED] = WS_POLAR_KNOWN_MEAN};
    for (size_t i = 0; i < length; i++)
        merits[i] = is_unsent[i] ? of_unsent[design->rate_matching] : design->mean_llr;
    ws_polar_evolve_means(merits, length);
}

static int best_first(const void *first, const void *second) {
    const input_t *a = first, *b = second;
    if (a->merit != b->merit)
        return a->merit > b->merit ? -1 : 1;
    return (a->position < b->position) - (a->position > b->position);
}

uint32_t *ws_polar_rank_inputs(const ws_polar_design_t *design, ws_polar_code_t *code) {
    const size_t length = code->length;
    bool *is_unsent = find_unsent(design, length);
    double *merits = ws_alloc(length, sizeof *merits);
    if (design->construction == WS_POLAR_NR)
        rate_by_sequence(design, length, merits);
    else if (design->construction == WS_POLAR_GA)
        rate_by_means(design, length, is_unsent, merits);
    else
        for (unsigned i = 0; i < length; i++)
            merits[i] = __builtin_popcount(i);

    input_t *inputs = ws_alloc(length, sizeof *inputs);
    size_t count = 0;
    for (uint32_t i = 0; i < length; i++)
        if (!is_unsent[i])
            inputs[count++] = (input_t){merits[i], i};
        else if (design->rate_matching != WS_POLAR_PUNCTURE)
            code->roles[i] = WS_POLAR_SHORTENED;
    qsort(inputs, count, sizeof *inputs, best_first);
    uint32_t *ranking = ws_alloc(length, sizeof *ranking);
    for (size_t i = 0; i < count; i++)
        ranking[i] = inputs[i].position;
    free(inputs);
    free(merits);
    free(is_unsent);
    return ranking;
}

ws_polar_code_t *ws_polar_construct(const ws_polar_design_t *design) {
    ws_polar_code_t *code = ws_polar_code_new(ws_polar_round_up(design->sent_bits),
                                              design->message_bits, design->sent_bits);
    uint32_t *ranking = ws_polar_rank_inputs(design, code);
    for (size_t i = 0; i < design->message_bits; i++)
        code->roles[ranking[i]] = WS_POLAR_MESSAGE;
    free(ranking);
    ws_polar_place_message(code);

    bool *is_unsent = find_unsent(design, code->length);
    for (uint32_t i = 0, count = 0; i < code->length; i++)
        if (!is_unsent[i])
            code->sent_positions[count++] = i;
    free(is_unsent);
    return code;
}
