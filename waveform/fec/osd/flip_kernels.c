#include "waveform/fec/osd/flip_kernels.h"

#include "common/memory.h"
#include "common/simd/signed_bytes.h"

typedef uint16_t vcost __attribute__((vector_size(WS_SIMD_BYTES)));

enum { NIBBLE_VALUES = 16, WORD_NIBBLES = 16 };

static int32_t parity_cost(const ws_flip_search_t *search, const ws_osd_bits_t *wrong) {
    const int16_t *costs = search->costs + search->basis->rank;
    int32_t cost = 0;
    for (size_t word = 0; word < search->basis->parity_words; word++)
        for (uint64_t left = wrong->words[word]; left; left &= left - 1)
            cost += costs[64 * word + (size_t)__builtin_ctzll(left)];
    return cost;
}

WS_INLINE vcost *tables_of(ws_flip_search_t *search, size_t first_row) {
    return (vcost *)search->tables +
           first_row / LANES16 * search->basis->parity_words * WORD_NIBBLES * NIBBLE_VALUES;
}

WS_INLINE void fill_table(vcost *table, vcost flipped, const int16_t *costs, vcost base) {
    vcost changes[4];
    WS_UNROLL
    for (size_t bit = 0; bit < 4; bit++) {
        const vcost cost = -(flipped >> bit & 1) & (uint16_t)costs[bit];
        base += cost;
        changes[bit] = (uint16_t)costs[bit] - cost - cost;
    }
    table[0] = base;
    WS_UNROLL
    for (unsigned value = 1; value < NIBBLE_VALUES; value++)
        table[value] = table[value & (value - 1)] + changes[__builtin_ctz(value)];
}

// The first table also has each row's own cost.
static void fill_tables(ws_flip_search_t *search, size_t first_row) {
    const ws_osd_basis_t *basis = search->basis;
    vcost *table = tables_of(search, first_row);
    vcost base = (vcost)vi16_load(search->costs + first_row);
    for (size_t first = 0; first < 64 * basis->parity_words; first += 16) {
        vcost flipped;
        for (size_t lane = 0; lane < LANES16; lane++)
            flipped[lane] = (uint16_t)(basis->parities[first / 64][first_row + lane] >> first % 64);
        for (size_t bit = first; bit < first + 16; bit += 4, table += NIBBLE_VALUES) {
            fill_table(table, flipped, search->costs + basis->rank + bit, base);
            flipped >>= 4;
            base = (vcost){0};
        }
    }
}

// Returns two bits for each row of a vector, which are set if flipping it may cost under `limit`.
// A sum that overflows can only let a row through.
WS_INLINE uint64_t cheap_rows(ws_flip_search_t *search, size_t first_row,
                              const ws_osd_bits_t *wrong, int32_t limit) {
    const vcost *table = tables_of(search, first_row);
    vcost sums[2] = {{0}};
    for (size_t word = 0; word < search->basis->parity_words; word++) {
        WS_UNROLL
        for (size_t nibble = 0; nibble < WORD_NIBBLES; nibble++, table += NIBBLE_VALUES)
            sums[nibble % 2] += table[wrong->words[word] >> 4 * nibble & 15];
    }
    return vi8_sign_bits((vi8)((vi16)(sums[0] + sums[1]) <= (int16_t)WS_MIN(limit - 1, INT16_MAX)));
}

// Tries each row from `least_row` on as the last flip of `trial`, whose cost is that of the others.
WS_INLINE void try_last_flip(ws_flip_search_t *search, const ws_flips_t *trial, size_t least_row,
                             const ws_osd_bits_t *wrong, ws_flips_t *best) {
    const ws_osd_basis_t *basis = search->basis;
    for (size_t from = least_row;
         from < basis->rank && trial->cost + search->costs[from] < best->cost;
         from += LANES16 - from % LANES16) {
        uint64_t cheap = cheap_rows(search, from - from % LANES16, wrong, best->cost - trial->cost);
        cheap >>= 2 * (from % LANES16);
        for (size_t row = from; cheap && row < basis->rank; row++, cheap >>= 2) {
            if (!(cheap & 1))
                continue;
            ws_osd_bits_t after = *wrong;
            ws_osd_add_parity(basis, row, &after);
            const int32_t cost = trial->cost + search->costs[row] + parity_cost(search, &after);
            if (cost < best->cost) {
                *best = *trial;
                best->rows[trial->count - 1] = (uint8_t)row;
                best->cost = cost;
            }
        }
    }
}

// Goes through all sets of `count` flips, but for those that alone cost as much as the best.
static void try_flips(ws_flip_search_t *search, unsigned count, ws_osd_bits_t wrong,
                      ws_flips_t *best) {
    ws_flips_t trial = {.count = count};
    for (size_t depth = 0, row = 0; !(search->is_abandoned && *search->is_abandoned); row++) {
        const size_t left = count - depth;
        if (left == 1)
            try_last_flip(search, &trial, row, &wrong, best);
        if (left > 1 && row + left <= search->basis->rank &&
            trial.cost + (int32_t)left * search->costs[row] < best->cost) {
            trial.rows[depth++] = (uint8_t)row;
            trial.cost += search->costs[row];
        } else if (depth > 0) {
            row = trial.rows[--depth];
            trial.cost -= search->costs[row];
        } else {
            return;
        }
        ws_osd_add_parity(search->basis, row, &wrong);
    }
}

static ws_flips_t search_flips(ws_flip_search_t *search, ws_osd_bits_t wrong) {
    ws_flips_t best = {.cost = parity_cost(search, &wrong)};
    for (size_t row = 0;
         search->order > 0 && row < search->basis->rank && search->costs[row] < best.cost;
         row += LANES16)
        fill_tables(search, row);
    for (unsigned count = 1; count <= search->order; count++)
        try_flips(search, count, wrong, &best);
    return best;
}

WS_DEFINE_KERNELS(ws_flip_kernels) = {search_flips};
