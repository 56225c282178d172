#include "common/memory.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/ldpc_tools.h"
#include "waveform/dsp/batch.h"
#include "waveform/ldpc/bit_kernels.h"
#include "waveform/ldpc/wifi_codes.h"

// Each row in turn is the only one that fails, in one frame: its columns are the matrix's, and one
// more that no other row has. The margins hold ones, which must be ignored.
static void check_each_row_alone(const ws_wifi_code_t *code) {
    ws_ldpc_matrix_t *original = ws_wifi_code_matrix(code);
    ws_ldpc_matrix_t *matrix = ws_ldpc_matrix_new(original->columns + original->rows);
    for (size_t row = 0; row < original->rows; row++) {
        uint32_t columns[32];
        const size_t weight = ws_ldpc_row_weight(original, row);
        memcpy(columns, ws_ldpc_row(original, row), weight * sizeof *columns);
        columns[weight] = (uint32_t)(original->columns + row);
        ws_ldpc_matrix_add_row(matrix, columns, weight + 1);
    }
    ws_ldpc_diagonals_t *diagonals = ws_ldpc_diagonals_new(matrix);
    assert_non_null(diagonals);

    const size_t words = WS_LDPC_BAND_ROWS + matrix->columns + WS_LDPC_BAND_ROWS;
    uint32_t *memory = ws_alloc(words, sizeof *memory), *bits = memory + WS_LDPC_BAND_ROWS;
    memset(memory, 0xFF, words * sizeof *memory);
    uint32_t *own_bits = bits + original->columns;
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (size_t column = 0; column < original->columns; column++)
        bits[column] = (uint32_t)ws_xoshiro_next(&random);
    for (size_t row = 0; row < matrix->rows; row++)
        own_bits[row] = ws_ldpc_row_parity(original, row, bits);

    const ws_ldpc_bit_kernels_t *kernels = ws_ldpc_bit_kernels();
    for (size_t row = 0; row < matrix->rows; row++) {
        const uint32_t frame = 1U << row % WS_BATCH;
        own_bits[row] ^= frame;
        assert_int_equal(kernels->failing(matrix, bits, WS_ALL_FRAMES), frame);
        assert_int_equal(kernels->failing_on_diagonals(diagonals, bits, WS_ALL_FRAMES), frame);
        own_bits[row] ^= frame;
    }
    free(memory);
    ws_ldpc_diagonals_destroy(diagonals);
    ws_ldpc_matrix_destroy(matrix);
    ws_ldpc_matrix_destroy(original);
}

TEST(both_parity_checks_find_any_one_failed_row) {
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
        ws_isa_cap(isa);
        check_each_row_alone(&ws_wifi_codes[3]);
        check_each_row_alone(&ws_wifi_codes[8]);
    }
}

TEST(a_random_matrix_has_no_diagonals_worth_using) {
    ws_xoshiro_t random = ws_seed_entry(2, 0);
    ws_ldpc_matrix_t *matrix = random_matrix(&random, 300, 600, 3);
    assert_null(ws_ldpc_diagonals_new(matrix));
    ws_ldpc_matrix_destroy(matrix);
}

static void check_copy(int offset, ws_xoshiro_t *random) {
    enum { WORDS = 37 };
    const uint32_t possible = offset > 0 ? WS_ALL_FRAMES >> offset : WS_ALL_FRAMES << -offset;
    const uint32_t frames = (uint32_t)ws_xoshiro_next(random) & possible;
    uint32_t from[WORDS], before[WORDS], to[WORDS];
    for (size_t i = 0; i < WORDS; i++) {
        from[i] = (uint32_t)ws_xoshiro_next(random);
        to[i] = before[i] = (uint32_t)ws_xoshiro_next(random);
    }
    ws_ldpc_bit_kernels()->copy_frames(from, offset, frames, to, WORDS);
    for (size_t i = 0; i < WORDS; i++)
        for (int frame = 0; frame < WS_BATCH; frame++) {
            const uint32_t expected =
                frames >> frame & 1 ? from[i] >> (frame + offset) : before[i] >> frame;
            assert_int_equal(to[i] >> frame & 1, expected & 1);
        }
}

TEST(frames_are_copied_by_any_offset_and_the_others_kept) {
    ws_xoshiro_t random = ws_seed_entry(3, 0);
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
        ws_isa_cap(isa);
        for (int offset = 1 - WS_BATCH; offset < WS_BATCH; offset++)
            check_copy(offset, &random);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_parity_checks_find_any_one_failed_row),
        cmocka_unit_test(a_random_matrix_has_no_diagonals_worth_using),
        cmocka_unit_test(frames_are_copied_by_any_offset_and_the_others_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
