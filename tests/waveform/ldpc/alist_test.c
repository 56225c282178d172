#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/ldpc_tools.h"
#include "waveform/ldpc/alist.h"

static const char HAMMING[] = "7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n"
                              "1 2\n1 3\n2 3\n1 2 3\n1\n2\n3\n"
                              "1 2 4 5\n1 3 4 6\n2 3 4 7\n";

TEST(padded_and_unpadded_files_give_the_matrix_and_one_tidy_text) {
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (size_t trial = 0; trial < 60; trial++) {
        // Some have empty rows, and transposed they have empty columns.
        ws_ldpc_matrix_t *drawn = random_matrix(&random, trial % 2 ? 90 : 30, 40, 1 + trial % 4);
        ws_ldpc_matrix_t *matrix = trial % 2 ? ws_ldpc_matrix_transposed(drawn) : drawn;
        char *tidy[2];
        for (int is_padded = 0; is_padded < 2; is_padded++) {
            ws_error_t error;
            char *text = alist_text(matrix, is_padded);
            tidy[is_padded] = ws_file_format_tidy(&ws_alist_format, text, &error);
            assert_non_null(tidy[is_padded]);
            free(text);
        }
        assert_string_equal(tidy[0], tidy[1]);
        ws_error_t error;
        ws_alist_code_t *code = ws_alist_format.read(tidy[0], &error);
        assert_non_null(code);
        assert_memory_equal(code->matrix->starts, matrix->starts,
                            (matrix->rows + 1) * sizeof(uint32_t));
        assert_memory_equal(code->matrix->ones, matrix->ones,
                            ws_ldpc_matrix_ones(matrix) * sizeof(uint32_t));
        free(random_codewords(&random, matrix, code->encoder));
        ws_alist_format.destroy(code);
        free(tidy[0]);
        free(tidy[1]);
        if (matrix != drawn)
            ws_ldpc_matrix_destroy(matrix);
        ws_ldpc_matrix_destroy(drawn);
    }
}

TEST(comments_empty_lines_and_commas_are_taken) {
    ws_error_t error;
    char *tidy =
        ws_file_format_tidy(&ws_alist_format,
                            "# Hamming\n\n 7\t3 # n m\n3,4,,\n2;2;2;3;1;1;1\n4 4 4\n\n"
                            "2 1 0\n1 3\n2 3\n1 2 3\n1 0 0\n2\n3\n1 2 4 5\n1 3 4 6\n2 3 4 7",
                            &error);
    assert_string_equal(tidy, HAMMING);
    free(tidy);
}

TEST(a_matrix_may_be_written_as_matlab_or_python_writes_it) {
    ws_error_t error;
    char *tidy = ws_file_format_tidy(
        &ws_alist_format,
        "% Hamming\n7.0000000e+00 3.0000000e+00\n\"3\",\"4\" ; the most\n[2, 2, 2, 3, 1, 1, 1]\n"
        "['4' '4' '4'] % rows\n2 1\n1 3\n2 3\n1 2 3\n1\n2\n3\n1 2 4 5\n1 3 4 6\n2 3 4 7",
        &error);
    assert_string_equal(tidy, HAMMING);
    free(tidy);
}

TEST(dependent_rows_take_no_information_away) {
    ws_error_t error;
    ws_alist_code_t *code =
        ws_alist_format.read("3 3\n2 2\n2 2 2\n2 2 2\n1 2\n1 3\n2 3\n1 2\n1 3\n2 3\n", &error);
    assert_non_null(code);
    assert_int_equal(code->info_bits, 1);
    ws_alist_format.destroy(code);
}

TEST(a_malformed_file_is_refused_with_its_line) {
    const struct {
        int line;
        const char *replacement, *why; // without a replacement, the file ends there
    } cases[] = {
        {1, NULL, "ends before the counts"},
        {1, "7", "expected 2 numbers"},
        {1, "0 3", "1 to 200000 columns"},
        {1, "7 99999999999", "not a whole number"},
        {1, "7.5 3", "'7.5' is not a whole number"},
        {2, "3 four", "'four' is not"},
        {3, "2 2 2 3 1 1", "expected 7 numbers"},
        {3, "2 2 2 4 1 1 1", "column 4 has weight 4"},
        {4, "4 4 3", "add up to 11"},
        {5, "1", "has length 1, but line 3 gives it weight 2"},
        {5, "0 1", "its numbers count from 1"},
        {6, "1 4", "only 3"},
        {7, "2 2", "row 2 twice"},
        {8, "1 -2 3", "'-2' is not"},
        {9, "1.5", "'1.5' is not"},
        {10, NULL, "ends before the list of column 6"},
        {12, NULL, "ends before the list of row 1"},
        {13, "1 3 4 5", "column 5, whose own list lacks"},
        {14, "2 3 4 8", "only 7"},
        {15, "1 2", "more after the last row"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const char *start = HAMMING;
        for (int line = 1; line < cases[i].line; line++)
            start = strchr(start, '\n') + 1;
        char text[256], prefix[16];
        snprintf(text, sizeof text, "%.*s%s%s", (int)(start - HAMMING), HAMMING,
                 cases[i].replacement ? cases[i].replacement : "",
                 cases[i].replacement ? start + strcspn(start, "\n") : "");
        snprintf(prefix, sizeof prefix, "line %d: ", cases[i].line);
        ws_error_t error;
        assert_null(ws_alist_format.read(text, &error));
        assert_contains(error.text, cases[i].why);
        assert_true(strncmp(error.text, prefix, strlen(prefix)) == 0);
    }
    ws_error_t error;
    assert_null(ws_alist_format.read("1 2\n2 1\n2\n1 1\n1 2\n1\n1\n", &error));
    assert_contains(error.text, "leaves no information");
}

TEST(a_spoilt_byte_gives_a_reason_or_a_sound_code) {
    ws_xoshiro_t random = ws_seed_entry(2, 0);
    for (size_t at = 0; at < strlen(HAMMING); at++)
        for (const char *byte = "0129 \n#x"; *byte; byte++) {
            char *text = ws_strdup(HAMMING);
            text[at] = *byte;
            ws_error_t error;
            ws_alist_code_t *code = ws_alist_format.read(text, &error);
            free(text);
            if (!code) {
                assert_contains(error.text, "line ");
                continue;
            }
            assert_int_equal(code->info_bits, 4);
            free(random_codewords(&random, code->matrix, code->encoder));
            ws_alist_format.destroy(code);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(padded_and_unpadded_files_give_the_matrix_and_one_tidy_text),
        cmocka_unit_test(comments_empty_lines_and_commas_are_taken),
        cmocka_unit_test(a_matrix_may_be_written_as_matlab_or_python_writes_it),
        cmocka_unit_test(dependent_rows_take_no_information_away),
        cmocka_unit_test(a_malformed_file_is_refused_with_its_line),
        cmocka_unit_test(a_spoilt_byte_gives_a_reason_or_a_sound_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
