#include "waveform/fec/osd/basis.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

static void swap_rows(ws_osd_bits_t *rows, size_t a, size_t b) {
    const ws_osd_bits_t kept = rows[a];
    rows[a] = rows[b];
    rows[b] = kept;
}

static void swap_places(ws_osd_basis_t *basis, size_t a, size_t b) {
    const uint8_t first = basis->positions[a], second = basis->positions[b];
    basis->positions[a] = second;
    basis->positions[b] = first;
    basis->places[first] = (uint8_t)b;
    basis->places[second] = (uint8_t)a;
}

// Gauss-Jordan elimination, which sets the rank and the positions.
static void reduce(ws_osd_basis_t *basis, ws_osd_bits_t *rows, size_t count, ws_osd_bits_t *sums) {
    for (size_t position = 0; position < basis->length; position++) {
        const size_t pivot = basis->rank;
        size_t found = pivot;
        while (found < count && !ws_osd_bit(&rows[found], position))
            found++;
        if (found == count)
            continue;
        swap_rows(rows, pivot, found);
        swap_rows(sums, pivot, found);
        for (size_t row = 0; row < count; row++)
            if (row != pivot && ws_osd_bit(&rows[row], position)) {
                ws_osd_add(&rows[row], &rows[pivot]);
                ws_osd_add(&sums[row], &sums[pivot]);
            }
        swap_places(basis, basis->rank++, basis->places[position]);
    }
}

void ws_osd_basis_init(ws_osd_basis_t *basis, const ws_osd_bits_t *rows, size_t count,
                       size_t length, ws_osd_bits_t *sums) {
    *basis = (ws_osd_basis_t){.length = length};
    for (size_t i = 0; i < length; i++)
        basis->positions[i] = basis->places[i] = (uint8_t)i;
    memset(sums, 0, count * sizeof *sums);
    for (size_t row = 0; row < count; row++)
        ws_osd_flip(&sums[row], row);
    ws_osd_bits_t *reduced = ws_alloc(count, sizeof *reduced);
    memcpy(reduced, rows, count * sizeof *rows);
    reduce(basis, reduced, count, sums);
    basis->parity_words = WS_DIVIDE_UP(length - basis->rank, 64);
    for (size_t row = 0; row < basis->rank; row++)
        for (size_t i = 0; i < length - basis->rank; i++)
            basis->parities[i / 64][row] |=
                (uint64_t)ws_osd_bit(&reduced[row], basis->positions[basis->rank + i]) << i % 64;
    free(reduced);
}

// Exchanges a basis position with a parity bit that flips with it.
static void exchange(ws_osd_basis_t *basis, size_t row, size_t parity) {
    const size_t rank = basis->rank, own_word = parity / 64, shift = parity % 64;
    const uint64_t *column = basis->parities[own_word];
    for (size_t word = 0; word < basis->parity_words; word++) {
        uint64_t *words = basis->parities[word];
        const uint64_t kept = words[row];
        // The column itself stays as it is: it now stands for the position that leaves the basis.
        const uint64_t added = word == own_word ? kept ^ 1ULL << shift : kept;
        for (size_t other = 0; other < rank; other++)
            words[other] ^= added & -(column[other] >> shift & 1);
        words[row] = kept;
    }
    swap_places(basis, row, rank + parity);
}

void ws_osd_basis_choose(ws_osd_basis_t *basis, const uint8_t *ranking) {
    for (size_t open_rows = basis->rank; open_rows > 0; ranking++) {
        size_t row = basis->places[*ranking];
        if (row >= basis->rank) {
            const size_t parity = row - basis->rank;
            for (row = 0; row < open_rows; row++)
                if (basis->parities[parity / 64][row] >> parity % 64 & 1)
                    break;
            if (row == open_rows)
                continue;
            exchange(basis, row, parity);
        }
        open_rows--;
        swap_places(basis, row, open_rows);
        for (size_t word = 0; word < basis->parity_words; word++) {
            const uint64_t kept = basis->parities[word][row];
            basis->parities[word][row] = basis->parities[word][open_rows];
            basis->parities[word][open_rows] = kept;
        }
    }
}
