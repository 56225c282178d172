#include "waveform/fec/osd/osd.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

// Some basis positions to flip, and the sum of the soft bits that their codeword contradicts.
typedef struct {
    uint8_t rows[WS_MAX_OSD_ORDER];
    unsigned count;
    int32_t cost;
} flips_t;

struct ws_osd {
    // It carries over from frame to frame, but the one that is chosen follows from the frame alone.
    ws_osd_basis_t basis;
    size_t info_bits;
    unsigned order;
    ws_osd_bits_t offset;
    // How the information follows from a codeword: the first basis, and what each of its bits adds.
    uint8_t info_positions[WS_MAX_OSD_BITS];
    ws_osd_bits_t info_sums[WS_MAX_OSD_BITS];
    const atomic_bool *is_abandoned;

    // Of the frame under way.
    uint8_t bits[WS_MAX_OSD_BITS];
    int16_t reliabilities[WS_MAX_OSD_BITS];
    int32_t row_costs[WS_MAX_OSD_BITS];             // rising
    int16_t parity_costs[WS_MAX_OSD_BITS / 8][256]; // of each byte of contradicted parity bits
    flips_t trial, best;
};

ws_osd_t *ws_osd_new(const ws_generator_t *generator, unsigned order) {
    ws_osd_t *osd = ws_alloc(1, sizeof *osd);
    osd->info_bits = generator->info_bits;
    osd->order = order;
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
    osd->is_abandoned = is_abandoned;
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

static void fill_costs(ws_osd_t *osd) {
    const ws_osd_basis_t *basis = &osd->basis;
    for (size_t row = 0; row < basis->rank; row++)
        osd->row_costs[row] = osd->reliabilities[basis->positions[row]];
    for (size_t i = 0; i < basis->length - basis->rank; i++) {
        const int16_t cost = osd->reliabilities[basis->positions[basis->rank + i]];
        const size_t half = (size_t)1 << i % 8;
        const int16_t *restrict without = osd->parity_costs[i / 8];
        int16_t *restrict with = osd->parity_costs[i / 8] + half;
        for (size_t byte = 0; byte < half; byte++)
            with[byte] = (int16_t)(without[byte] + cost);
    }
}

static inline int32_t word_cost(const ws_osd_t *osd, size_t word, uint64_t wrong) {
    int32_t cost = 0;
    for (size_t byte = 0; byte < 8; byte++)
        cost += osd->parity_costs[8 * word + byte][wrong >> 8 * byte & 0xFF];
    return cost;
}

// Tries each row from `first_row` on as the last flip.
static void try_last_flip(ws_osd_t *osd, size_t first_row, int32_t flipped_cost,
                          const ws_osd_bits_t *wrong) {
    const ws_osd_basis_t *basis = &osd->basis;
    for (size_t row = first_row; row < basis->rank; row++) {
        int32_t cost = flipped_cost + osd->row_costs[row];
        if (cost >= osd->best.cost)
            return;
        for (size_t word = 0; word < basis->parity_words && cost < osd->best.cost; word++)
            cost += word_cost(osd, word, wrong->words[word] ^ basis->parities[word][row]);
        if (cost < osd->best.cost) {
            osd->best = osd->trial;
            osd->best.rows[osd->trial.count - 1] = (uint8_t)row;
            osd->best.cost = cost;
        }
    }
}

static void add_parity(const ws_osd_basis_t *basis, size_t row, ws_osd_bits_t *wrong) {
    for (size_t word = 0; word < WS_OSD_WORDS; word++)
        wrong->words[word] ^= basis->parities[word][row];
}

// Goes through all sets of `count` flips, but for those that alone cost as much as the best.
static void try_flips(ws_osd_t *osd, unsigned count, ws_osd_bits_t wrong) {
    uint8_t *rows = osd->trial.rows;
    osd->trial.count = count;
    int32_t cost = 0;
    for (size_t depth = 0, row = 0; !(osd->is_abandoned && *osd->is_abandoned); row++) {
        const size_t left = count - depth;
        if (left == 1)
            try_last_flip(osd, row, cost, &wrong);
        if (left > 1 && row + left <= osd->basis.rank &&
            cost + (int32_t)left * osd->row_costs[row] < osd->best.cost) {
            rows[depth++] = (uint8_t)row;
            cost += osd->row_costs[row];
        } else if (depth > 0) {
            row = rows[--depth];
            cost -= osd->row_costs[row];
        } else {
            return;
        }
        add_parity(&osd->basis, row, &wrong);
    }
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
    fill_costs(osd);
    osd->best = (flips_t){0};
    for (size_t word = 0; word < basis->parity_words; word++)
        osd->best.cost += word_cost(osd, word, wrong.words[word]);
    for (unsigned count = 1; count <= osd->order; count++)
        try_flips(osd, count, wrong);
    for (size_t i = 0; i < osd->best.count; i++) {
        osd->bits[basis->positions[osd->best.rows[i]]] ^= 1;
        add_parity(basis, osd->best.rows[i], &wrong);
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
