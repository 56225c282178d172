#include "waveform/fec/osd/osd.h"

#include "common/memory.h"
#include "waveform/fec/osd/flip_kernels.h"

#include <stdlib.h>
#include <string.h>

struct ws_osd {
    ws_flip_search_t search;
    // It carries over from frame to frame, but the one that is chosen follows from the frame alone.
    ws_osd_basis_t basis;
    size_t info_bits;
    ws_osd_bits_t offset;
    // How the information follows from a codeword: the first basis, and what each of its bits adds.
    uint8_t info_positions[WS_MAX_OSD_BITS];
    ws_osd_bits_t info_sums[WS_MAX_OSD_BITS];

    // Of the frame under way.
    uint8_t bits[WS_MAX_OSD_BITS];
    int16_t reliabilities[WS_MAX_OSD_BITS];
};

ws_osd_t *ws_osd_new(const ws_generator_t *generator, unsigned order) {
    ws_osd_t *osd = ws_alloc(1, sizeof *osd);
    osd->info_bits = generator->info_bits;
    osd->search.basis = &osd->basis;
    osd->search.order = order;
    osd->offset = generator->offset;
    ws_osd_basis_init(&osd->basis, generator->rows, generator->info_bits, generator->coded_bits,
                      osd->info_sums);
    memcpy(osd->info_positions, osd->basis.positions, sizeof osd->info_positions);
    return osd;
}

void ws_osd_destroy(ws_osd_t *osd) {
    free(osd);
}

void ws_osd_watch(ws_osd_t *osd, const atomic_bool *is_abandoned) {
    osd->search.is_abandoned = is_abandoned;
}

// A stable radix sort, the most reliable first.
static void rank_positions(const ws_osd_t *osd, uint8_t *ranking) {
    enum { DIGIT_BITS = 5, DIGITS = 1 << DIGIT_BITS };
    _Static_assert(WS_LLR_MAX < DIGITS * DIGITS, "two digits hold a reliability");
    const size_t length = osd->basis.length;
    uint16_t starts[2][DIGITS + 1] = {{0}}, keys[WS_MAX_OSD_BITS];
    for (size_t i = 0; i < length; i++) {
        keys[i] = (uint16_t)(WS_LLR_MAX - osd->reliabilities[i]);
        starts[0][keys[i] % DIGITS + 1]++;
        starts[1][keys[i] / DIGITS + 1]++;
    }
    for (size_t digit = 1; digit < DIGITS; digit++) {
        starts[0][digit] += starts[0][digit - 1];
        starts[1][digit] += starts[1][digit - 1];
    }
    uint8_t by_low_digit[WS_MAX_OSD_BITS] = {0};
    for (size_t i = 0; i < length; i++)
        by_low_digit[starts[0][keys[i] % DIGITS]++] = (uint8_t)i;
    for (size_t i = 0; i < length; i++)
        ranking[starts[1][keys[by_low_digit[i]] / DIGITS]++] = by_low_digit[i];
}

// Returns the parity bits whose decisions differ from those that the basis's decisions imply.
static ws_osd_bits_t contradicted_parity(const ws_osd_t *osd) {
    const ws_osd_basis_t *basis = &osd->basis;
    ws_osd_bits_t wrong = {{0}};
    for (size_t i = 0; i < basis->length - basis->rank; i++)
        wrong.words[i / 64] |= (uint64_t)osd->bits[basis->positions[basis->rank + i]] << i % 64;
    for (size_t word = 0; word < basis->parity_words; word++)
        for (size_t row = 0; row < basis->rank; row++)
            wrong.words[word] ^=
                basis->parities[word][row] & -(uint64_t)osd->bits[basis->positions[row]];
    return wrong;
}

// Turns the hard decisions into the best codeword.
static void correct(ws_osd_t *osd) {
    ws_osd_basis_t *basis = &osd->basis;
    ws_osd_bits_t wrong = contradicted_parity(osd);
    if (!(wrong.words[0] | wrong.words[1] | wrong.words[2] | wrong.words[3]))
        return;
    uint8_t ranking[WS_MAX_OSD_BITS];
    rank_positions(osd, ranking);
    ws_osd_basis_choose(basis, ranking);
    wrong = contradicted_parity(osd);
    for (size_t i = 0; i < basis->length; i++)
        osd->search.costs[i] = osd->reliabilities[basis->positions[i]];
    const ws_flips_t flips = ws_flip_kernels()->search(&osd->search, wrong);
    for (size_t i = 0; i < flips.count; i++) {
        osd->bits[basis->positions[flips.rows[i]]] ^= 1;
        ws_osd_add_parity(basis, flips.rows[i], &wrong);
    }
    for (size_t i = 0; i < basis->length - basis->rank; i++)
        osd->bits[basis->positions[basis->rank + i]] ^= ws_osd_bit(&wrong, i);
}

void ws_osd_decode(ws_osd_t *osd, const ws_llr_row_t *llrs, uint32_t frames, uint32_t *info) {
    const size_t rank = osd->basis.rank;
    uint32_t basis_bits[WS_MAX_OSD_BITS] = {0};
    for (; frames; frames &= frames - 1) {
        const int frame = __builtin_ctz(frames);
        for (size_t i = 0; i < osd->basis.length; i++) {
            const int16_t llr = llrs[i].frames[frame];
            osd->bits[i] = (llr < 0) ^ ws_osd_bit(&osd->offset, i);
            osd->reliabilities[i] = (int16_t)WS_MIN(abs(llr), WS_LLR_MAX);
        }
        correct(osd);
        for (size_t i = 0; i < rank; i++)
            basis_bits[i] |= (uint32_t)osd->bits[osd->info_positions[i]] << frame;
    }
    memset(info, 0, osd->info_bits * sizeof *info);
    for (size_t i = 0; i < rank; i++)
        for (size_t word = 0; word < WS_OSD_WORDS; word++)
            for (uint64_t left = osd->info_sums[i].words[word]; left; left &= left - 1)
                info[64 * word + (size_t)__builtin_ctzll(left)] ^= basis_bits[i];
}
