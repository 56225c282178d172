#include "common/file_notes.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/ldpc_tools.h"
#include "waveform/ldpc/alist.h"
#include "waveform/ldpc/column_set.h"
#include "waveform/ldpc/files/matrix_file.h"

static const char HAMMING[] = "7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n"
                              "1 2\n1 3\n2 3\n1 2 3\n1\n2\n3\n"
                              "1 2 4 5\n1 3 4 6\n2 3 4 7\n";

#define HAMMING_ROWS_FIRST                                                                         \
    "3 7\n4 3\n4 4 4\n2 2 2 3 1 1 1\n1 2 4 5\n1 3 4 6\n2 3 4 7\n1 2\n1 3\n2 3\n1 2 3\n1\n2\n3\n"
#define HAMMING_ONES "1 1\n1 2\n1 4\n1 5\n2 1\n2 3\n2 4\n2 6\n3 2\n3 3\n3 4\n3 7\n"

static char notes[2048];

// Leaves what the author is told in `notes`.
static char *tidied(const char *text) {
    memset(notes, 0, sizeof notes);
    FILE *listener = fmemopen(notes, sizeof notes - 1, "w");
    ws_file_notes_listen(listener, "h");
    ws_error_t error;
    char *tidy = ws_file_format_tidy(&ws_matrix_file_format, text, &error);
    ws_file_notes_listen(NULL, NULL);
    fclose(listener);
    if (!tidy)
        print_error("%s, in:\n%s\n", error.text, text);
    assert_non_null(tidy);
    return tidy;
}

static void assert_same_matrix(const char *text, const char *plain_text, const char *note) {
    char *expected = tidied(plain_text), *tidy = tidied(text);
    assert_string_equal(tidy, expected);
    assert_contains(notes, note);
    free(tidy);
    free(expected);
}

TEST(a_plain_alist_file_stays_as_it_is_without_a_note) {
    char *tidy = tidied(HAMMING);
    assert_string_equal(tidy, HAMMING);
    assert_string_equal(notes, "");
    free(tidy);
}

TEST(every_form_gives_the_same_text_and_says_how_it_was_read) {
    const char *const cases[][2] = {
        {HAMMING_ROWS_FIRST, "with the rows first: a (7, 4) code"},
        {"The Hamming code\n" HAMMING_ROWS_FIRST, "below the words of line 1"},
        {"1,1,0,1,1,0,0\n1,0,1,1,0,1,0\n0,1,1,1,0,0,1\n", "dense"},
        {"1;1;0;1;1;0;0;;\n1;0;1;1;0;1;0\n;;;\n0;1;1;1;0;0;1", "dense"},
        {"```text\n1101100\n1011010\n0111001\n```\n", "dense"},
        {"3 7\n1101 100\n1011 010\n0111 001\n", "dense"},
        {"1.0e+00 1.0e+00 0.0e+00 1. 1 0 0\n1 0 1 1 0 1 0\nFalse TRUE 1 1 0 0 1\n", "dense"},
        {"H = [1 1 0 1 1 0 0; 1 0 1 ...\n 1 0 1 0\n0,1,1,1,0,0,1];", "dense"},
        {"array([[1, 1, 0, 1,\n 1, 0, 0],\n[1,0,1,1,0,1,0], [0,1,1,1,0,0,1]], dtype=int8)",
         "dense"},
        {"int h[3][7] = {{1,1,0,1,1,0,0},\n{1,0,1,1,0,1,0}, // b\n{0,1,1,1,0,0,1}};", "dense"},
        {",0,1,2,3,4,5,6\n0,1,1,0,1,1,0,0\n1,1,0,1,1,0,1,0\n2,0,1,1,1,0,0,1\n", "before each row"},
        {"a,b,c,d,e,f,g\n\"1\",\"1\",0,1,1,0,0\n1,0,1,1,0,1,0\n0,1,1,1,0,0,1\n", "of line 1"},
        {"110\n101\n011\n111\n100\n010\n001\n", "rows and columns swapped"},
        {"%%MatrixMarket matrix coordinate pattern general\n% H\n3 7 12\n" HAMMING_ONES, "Market"},
        {"%%MatrixMarket matrix coordinate real general\n3 7 13\n3 7 1.0\n3 4 1\n3 3 1\n3 2 1\n"
         "2 6 1\n2 4 1\n2 3 1\n2 1 1\n1 5 1\n1 4 1\n1 2 1\n1 1 1\n1 3 0\n",
         "Market"},
        {"%%MatrixMarket matrix array integer general\n3 7\n1\n1\n0\n1\n0\n1\n0\n1\n1\n1\n1\n1\n"
         "1\n0\n0\n0\n1\n0\n0\n0\n1\n",
         "Market"},
        {HAMMING_ONES, "the row and the column of each one, counted from 1"},
        {"3 7\n" HAMMING_ONES, "each one, counted from 1, below a line of sizes"},
        {"7 3\n" HAMMING_ONES, "each one, counted from 1, below a line of sizes"},
        {"3 7\n0 0\n0 1\n0 3\n0 4\n1 0\n1 2\n1 3\n1 5\n2 1\n2 2\n2 3\n2 6\n", "from 0, below"},
        {"3 7\n3 4\n3 3\n3 2\n2 6\n2 4\n2 3\n2 1\n1 5\n1 4\n1 2\n1 1\n", "counted from 1: a"},
        {"(1,1) 1\n(2,1) 1\n(1,2) 1\n(3,2) 1\n(2,3) 1\n(3,3) 1\n(1,4) 1\n(2,4) 1\n(3,4) 1\n"
         "(1,5) 1\n(2,6) 1\n(3,7) 1\n",
         "each one"},
        {"7\n3\n5\n1 2 4 5 0\n1 3 4 6 0\n2 3 4 7 0\n", "counted from 1, below a line of sizes"},
        {"7\n3\n1 2 4 5\n1 3 4 6\n2 3 4 7\n", "below a line of sizes"},
        {"7 3 4\n1 2 4 5\n1 3 4 6\n2 3 4 7\n", "below a line of sizes"},
        {"1 2 4 5\n1 3 4 6\n2 3 4 7\n", "counted from 1"},
        {"4 3 1 0\n0 2 3 5\n1 2 3 6\n", "counted from 0"},
        {"7 3\n1 2 4 5 0\n1 3 4 6 0\n2 3 4 7 0\n", "counted from 1, below a line of sizes"},
        {"0: 0 1 3 4 -1\n1: 0 2 3 5 -1\n2: 1 2 3 6 -1\n", "counted from 0"},
        {"0,0,1,3,4\n1,0,2,3,5\n2,1,2,3,6\n", "after its number"},
        {"4 1 2 4 5\n4 1 3 4 6\n4 2 3 4 7\n", "after its weight"},
        {"[(0, 1, 3, 4),\n(0, 2, 3, 5),\n(1, 2, 3, 6)]", "counted from 0"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        assert_same_matrix(cases[i][0], HAMMING, cases[i][1]);
    assert_same_matrix("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 1\n3 2",
                       "011\n101\n110", "(3, 1)");
}

TEST(a_base_matrix_is_expanded_to_the_right) {
    const char *const dense = "100 011 000 100\n010 101 000 010\n001 110 000 001\n"
                              "001 000 100 010\n100 000 010 001\n010 000 001 100\n";
    const char *const cases[][2] = {
        {"4 2 3\n\n0 1+2 -1 0\n2 -1 0 1\n", "with Z = 3"},
        {"2 4 3\n0 (1,2) - 0\n2 - 0 1\n\n1 1 1 1\n", "2 by 4 shifts"},
        {"12 6 3\n0 1,2 -1 0\n2 -1 0 1\n", "(12, 6)"},
        {"4,2,3\n0,\"1,2\",-1,0\n5,-1,0,1\n", "modulo Z"},
        {"# n=12, Z=3\n0 1&2 -1 0\n2 -1 0 1\n", "with Z = 3"},
        {"Lifting size: 3\nB = [0 1/2 -1 0; 2 -1 0 1]\n", "with Z = 3"},
        {"blockSize = 3;\nP = [0 1+2 -1 0; 2 -1 0 1];\n", "with Z = 3"},
        {"3\n0 1+2 -1 0\n2 -1 0 1\n", "with Z = 3"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        assert_same_matrix(cases[i][0], dense, cases[i][1]);
    char *tidy = tidied("4 2 3\n0 1+2 -1 0\n2 -1 0 1\n0 1 1 0\n");
    assert_contains(tidy, "unsent_columns=1:3/10:12\n12 6\n");
    free(tidy);
}

TEST(a_doubtful_or_broken_file_is_refused_with_the_cause) {
    const char *const cases[][2] = {
        {"", "before any row"},
        {"0 1 -1 0\n2 -1 0 1\n", "line 1: this looks like a quasi-cyclic base matrix"},
        {"0 0 0 0\n0 1 2 3\n", "need a first line 'columns rows Z'"},
        {"# Z = 3 or Z = 5\n0 1 -1 0\n2 -1 0 1\n", "more than one block size"},
        {"# Z = 3\n0 1 -1 0\n2 -1 0 1\n1 1 1 0\n", "line 4: this line may hold shifts or mark"},
        {"4 3 3\n0 1 -1 0\n2 -1 0 1\n", "does not fit the 2 rows"},
        {"4 2 3\n0 1 -1 0\n2 -1 0\n", "line 3: this row has 3 shifts"},
        {"4 2 3\n0 1 -1 0\n2 -2 0 1\n", "-2 is no shift"},
        {"4 2 3\n0 1+4 -1 0\n2 -1 0 1\n", "cancel"},
        {"4 2 3\n0 1 -1 0\n2 -1 0 1\n1 1 2 0\n", "line 4: after the 2 rows"},
        {"4 2 99999999\n0 1 -1 0\n2 -1 0 1\n", "it takes 1 to"},
        {"1101100\n101101\n0111001\n", "line 2: this row has 6 entries"},
        {"4 7\n1101100\n1011010\n0111001\n", "the sizes are 4 and 7"},
        {"1,0;1,0;0,0\n0,0;1,0;1,0\n", "decimal comma"},
        {"1,,1,0\n0,1,,1\n", "a cell is empty"},
        {"1 1 0 1\n0 0.5 1 1\n", "line 2: '0.5' is not a whole number"},
        {"l 1 0 1\n0 1 1 1\n", "line 1: 'l' is not"},
        {"n/a,1,0,1\n0,1,1,1\n", "line 1: 'n' is not"},
        {"1,1,0,1\n#REF!,1,0,1\n0,1,1,1\n", "line 2: a cell holds a spreadsheet's error"},
        {"4,2,3\n0,1,(1),0\n2,(1),0,1\n", "(1) may mean 1 or -1"},
        {",3,5,6\n1,3,4,6\n2,3,4,7\n", "line 1: the first cell is empty"},
        {"[[1 1 ... 0 1]\n[0 1 ... 1 1]]", "left out"},
        {"[[1 1 0 1]\n[0 1 1 1]\n", "ends within brackets"},
        {"100\n010\n001\n", "leaves no information"},
        {"1 2 4\n2 4 5\n", "no check lists column 3"},
        {"3 1 4 2\n2 5 3 0\n", "the 0 may be a column or padding"},
        {"4 7\n1 2 4 5\n1 3 4 6\n2 3 4 7\n", "not the sizes"},
        {"7\n4\n4\n1 2 4 5\n1 3 4 6\n2 3 4 7\n", "not the sizes"},
        {"0 1 2 3 4\n0 2 4 1 3\n0 3 1 4 2\n", "need a first line 'columns rows Z'"},
        {"# Z = 9\n0 0 5\n0 1 7\n1 1 2\n1 2 8\n", "a row, a column and a shift"},
        {"5 3 128\n0 0 1 0 2\n1 1 0 1 3\n1 2 0 2 1\n", "protograph"},
        {"# Z = 16\n1 1 0 1 0\n0 1 1 0 1\n1 0 1 1 1\n", "protograph"},
        {"7 3\n3 4\n2 2 2 3 1 1\n", "line 3: expected 7 numbers"},
        {"%%MatrixMarket matrix coordinate complex general\n1 2 1\n1 1 1 0\n", "must hold"},
        {"%%MatrixMarket matrix coordinate pattern general\n3 7 13\n" HAMMING_ONES, "12 follow"},
        {"%%MatrixMarket matrix coordinate pattern general\n1 3 2\n1 1\n1 0\n", "count from 1"},
        {"%%MatrixMarket matrix coordinate pattern general\n1 3 2\n1 1\n1 1\n", "also on line 3"},
        {"%%MatrixMarket matrix coordinate integer general\n1 3 1\n1 1 2\n", "only 0 and 1"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_error_t error = {.text = ""};
        free(ws_file_format_tidy(&ws_matrix_file_format, cases[i][0], &error));
        assert_contains(error.text, cases[i][1]);
    }
}

static size_t info_bits_of(const char *stored) {
    ws_error_t error;
    ws_alist_code_t *code = ws_alist_format.read(stored, &error);
    assert_non_null(code);
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    free(random_codewords(&random, code->matrix, code->encoder));
    const size_t bits = code->info_bits;
    ws_alist_format.destroy(code);
    return bits;
}

// With two ones in each column, the rows add up to zero, so the other sense is a code too.
TEST(a_stored_text_keeps_its_sense_where_a_users_file_is_turned) {
    ws_xoshiro_t random = ws_seed_entry(3, 0);
    ws_ldpc_matrix_t *wide = random_matrix(&random, 12, 60, 2);
    ws_ldpc_matrix_t *tall = ws_ldpc_matrix_transposed(wide);
    char *rows_first = alist_text(tall, false), *columns_first = alist_text(wide, false);
    assert_int_equal(info_bits_of(rows_first), 1);
    assert_same_matrix(rows_first, columns_first, "a (12, 1) code, add the line '# length = 12'");

    char insisting[4096];
    snprintf(insisting, sizeof insisting, "# length = 12\n%s", rows_first);
    char *tidy = tidied(insisting);
    assert_int_equal(info_bits_of(tidy), 1);
    free(tidy);
    free(rows_first);
    free(columns_first);
    ws_ldpc_matrix_destroy(tall);
    ws_ldpc_matrix_destroy(wide);
}

TEST(a_code_of_low_rate_with_a_few_more_checks_than_bits_is_not_turned) {
    free(tidied("1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n7 8\n1 8\n1 2 3 4\n"));
    assert_contains(notes, "a (8, 1) code with 9 checks");
}

// The checks come in `rank` independent ones, each with a column of its own, among sums of two.
static ws_ldpc_matrix_t *redundant_matrix(ws_xoshiro_t *random, size_t rows, size_t rank) {
    const size_t info_bits = rank;
    ws_ldpc_matrix_t *shared = random_matrix(random, info_bits, rank, 3);
    ws_ldpc_matrix_t *by_check = ws_ldpc_matrix_transposed(shared);
    ws_ldpc_matrix_t *matrix = ws_ldpc_matrix_new(info_bits + rank);
    for (size_t row = 0; row < rows; row++) {
        // Only the last rows reach the last checks.
        const size_t reach = 1 + row * rank / rows;
        const size_t checks[] = {reach - 1, ws_xoshiro_next(random) % reach};
        bool has_one[256] = {false};
        for (size_t i = 0; i < (row % 5 == 0 || checks[0] == checks[1] ? 1U : 2U); i++) {
            has_one[info_bits + checks[i]] = true;
            for (size_t j = 0; j < ws_ldpc_row_weight(by_check, checks[i]); j++)
                has_one[ws_ldpc_row(by_check, checks[i])[j]] ^= true;
        }
        uint32_t row_ones[256];
        size_t weight = 0;
        for (uint32_t column = 0; column < matrix->columns; column++)
            if (has_one[column])
                row_ones[weight++] = column;
        ws_ldpc_matrix_add_row(matrix, row_ones, weight);
    }
    ws_ldpc_matrix_destroy(by_check);
    ws_ldpc_matrix_destroy(shared);
    return matrix;
}

TEST(any_number_of_redundant_checks_is_kept) {
    ws_xoshiro_t random = ws_seed_entry(4, 0);
    const size_t row_counts[] = {600, 4300, 13000};
    for (size_t i = 0; i < WS_COUNT_OF(row_counts); i++) {
        ws_ldpc_matrix_t *matrix = redundant_matrix(&random, row_counts[i], 100);
        char *text = alist_text(matrix, false), *tidy = tidied(text), note[64];
        snprintf(note, sizeof note, "a (200, 100) code with %zu checks", row_counts[i]);
        assert_contains(notes, note);
        assert_int_equal(info_bits_of(tidy), 100);
        free(tidy);
        free(text);
        ws_ldpc_matrix_destroy(matrix);
    }
}

TEST(redundant_checks_may_come_first) {
    ws_xoshiro_t random = ws_seed_entry(6, 0);
    const size_t row_counts[] = {4300, 300};
    for (size_t i = 0; i < WS_COUNT_OF(row_counts); i++) {
        ws_ldpc_matrix_t *matrix = redundant_matrix(&random, row_counts[i], 20);
        ws_ldpc_matrix_t *turned = ws_ldpc_matrix_transposed(matrix);
        char *text = alist_text(matrix, false), *rows_first = alist_text(turned, false);
        if (i == 0) {
            assert_same_matrix(rows_first, text, "with the rows first");
        } else { // a rate of 280/300 may be meant
            free(tidied(rows_first));
            assert_contains(notes, "a (40, 20) code, add the line '# length = 40'");
        }
        free(rows_first);
        free(text);
        ws_ldpc_matrix_destroy(turned);
        ws_ldpc_matrix_destroy(matrix);
    }
}

// Unlike the ones above, this has a dense part, whose rows lie far apart among their copies.
TEST(redundant_rows_do_not_hide_those_of_the_dense_part) {
    enum { ROWS = 150, COPIES = 70 };
    ws_xoshiro_t random = ws_seed_entry(5, 0);
    ws_ldpc_matrix_t *plain = random_matrix(&random, ROWS, 200, 7);
    ws_ldpc_matrix_t *matrix = ws_ldpc_matrix_new(plain->columns);
    for (size_t row = 0; row < (size_t)ROWS * COPIES; row++)
        ws_ldpc_matrix_add_row(matrix, ws_ldpc_row(plain, row / COPIES),
                               ws_ldpc_row_weight(plain, row / COPIES));
    char *plain_text = alist_text(plain, false), *text = alist_text(matrix, false);
    assert_int_equal(info_bits_of(text), info_bits_of(plain_text));
    free(text);
    free(plain_text);
    ws_ldpc_matrix_destroy(matrix);
    ws_ldpc_matrix_destroy(plain);
}

TEST(a_set_of_columns_reads_back_from_its_spelling) {
    enum { COLUMNS = 12 };
    for (unsigned set = 1; set < 1U << COLUMNS; set++) {
        bool is_member[COLUMNS], again[COLUMNS] = {false};
        for (size_t column = 0; column < COLUMNS; column++)
            is_member[column] = set >> column & 1;
        char *text = ws_column_set_format(is_member, COLUMNS);
        ws_error_t error;
        assert_true(ws_column_set_parse(text, again, COLUMNS, &error));
        assert_memory_equal(again, is_member, sizeof again);
        free(text);
    }
    const char *const bad[] = {"0", "13", "5:3", "1:0:5", "1:2:3:4", "1//2", "a", "1.5"};
    for (size_t i = 0; i < WS_COUNT_OF(bad); i++) {
        bool is_member[COLUMNS] = {false};
        ws_error_t error;
        assert_false(ws_column_set_parse(bad[i], is_member, COLUMNS, &error));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plain_alist_file_stays_as_it_is_without_a_note),
        cmocka_unit_test(every_form_gives_the_same_text_and_says_how_it_was_read),
        cmocka_unit_test(a_base_matrix_is_expanded_to_the_right),
        cmocka_unit_test(a_doubtful_or_broken_file_is_refused_with_the_cause),
        cmocka_unit_test(a_stored_text_keeps_its_sense_where_a_users_file_is_turned),
        cmocka_unit_test(a_code_of_low_rate_with_a_few_more_checks_than_bits_is_not_turned),
        cmocka_unit_test(any_number_of_redundant_checks_is_kept),
        cmocka_unit_test(redundant_checks_may_come_first),
        cmocka_unit_test(redundant_rows_do_not_hide_those_of_the_dense_part),
        cmocka_unit_test(a_set_of_columns_reads_back_from_its_spelling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
