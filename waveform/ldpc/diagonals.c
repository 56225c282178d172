#include "waveform/ldpc/diagonals.h"

#include "common/memory.h"

#include <stdlib.h>

// Checking a diagonal takes about as long as checking this many ones singly.
enum { ONES_PER_DIAGONAL = 5 };

// Appends a band's diagonals. `latest` finds a diagonal by its first column plus WS_LDPC_BAND_ROWS:
// it holds one more than the index of the last item that starts there, or 0.
static void add_band(ws_ldpc_diagonals_t *diagonals, const ws_ldpc_matrix_t *matrix, size_t band,
                     uint32_t *latest) {
    const size_t first_row = band * WS_LDPC_BAND_ROWS;
    uint32_t count = diagonals->starts[band];
    for (uint32_t row = 0; row < WS_LDPC_BAND_ROWS && first_row + row < matrix->rows; row++) {
        const uint32_t *columns = ws_ldpc_row(matrix, first_row + row);
        for (size_t i = 0; i < ws_ldpc_row_weight(matrix, first_row + row); i++) {
            uint32_t *end = &latest[columns[i] + WS_LDPC_BAND_ROWS - row];
            if (*end <= diagonals->starts[band]) {
                diagonals->items = ws_grow(diagonals->items, count, sizeof *diagonals->items);
                diagonals->items[count].first_column = (int32_t)columns[i] - (int32_t)row;
                *end = ++count;
            }
            diagonals->items[*end - 1].rows |= 1U << row;
        }
    }
    diagonals->starts[band + 1] = count;
}

ws_ldpc_diagonals_t *ws_ldpc_diagonals_new(const ws_ldpc_matrix_t *matrix) {
    ws_ldpc_diagonals_t *diagonals = ws_alloc(1, sizeof *diagonals);
    diagonals->band_count = WS_DIVIDE_UP(matrix->rows, WS_LDPC_BAND_ROWS);
    diagonals->starts = ws_alloc(diagonals->band_count + 1, sizeof *diagonals->starts);
    uint32_t *latest = ws_alloc(matrix->columns + WS_LDPC_BAND_ROWS, sizeof *latest);
    for (size_t band = 0; band < diagonals->band_count; band++)
        add_band(diagonals, matrix, band, latest);
    free(latest);
    if (diagonals->starts[diagonals->band_count] <= ws_ldpc_matrix_ones(matrix) / ONES_PER_DIAGONAL)
        return diagonals;
    ws_ldpc_diagonals_destroy(diagonals);
    return NULL;
}

void ws_ldpc_diagonals_destroy(ws_ldpc_diagonals_t *diagonals) {
    if (!diagonals)
        return;
    free(diagonals->starts);
    free(diagonals->items);
    free(diagonals);
}
