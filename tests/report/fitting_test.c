#include "report/fitting.h"
#include "report/wrapping.h"
#include "seedtable/table.h"
#include "tests/support/check.h"

static char *fitted(const ws_fit_table_t *table, size_t width) {
    static char *text;
    static size_t length;
    FILE *to = ws_text_stream_open(&text, &length);
    ws_fit_print(to, table, width);
    ws_text_stream_close(to);
    return text;
}

static void assert_example(size_t width, const char *expected) {
    static const ws_fit_column_t COLUMNS[] = {
        {"channel", WS_FIT_KEY, .is_text = true},
        {"snr_db", WS_FIT_KEY, .rank = 0},
        {"frames", WS_FIT_OPTIONAL, .rank = 3},
        {"fer", WS_FIT_ESSENTIAL, .rank = 0},
        {"+/-", WS_FIT_ESSENTIAL, .rank = 1, .is_interval = true},
        {"iterations_mean", WS_FIT_OPTIONAL, .rank = 4},
        {"goodput", WS_FIT_OPTIONAL, .rank = 2}};
#define ROW(state, ...)                                                                            \
    { (const char *[]){__VA_ARGS__}, state }
    const ws_fit_row_t rows[] = {
        ROW(WS_FIT_WITH_RESULTS, "awgn", "0", "1000", "1.00e-03", "<5.64e-03", "2.5", "0.999"),
        ROW(WS_FIT_SKIPPED, "awgn", "4", "0", "", "", "", ""),
        ROW(WS_FIT_SKIPPED, "awgn", "8", "0", "", "", "", ""),
        ROW(WS_FIT_WITH_RESULTS, "rayleigh-fading", "0", "1000", "2.00e-01", "12%", "14", "0.8")};
    char *text = fitted(&(ws_fit_table_t){COLUMNS, rows, WS_COUNT_OF(COLUMNS), 4}, width);
    assert_string_equal(text, expected);
    free(text);
}

TEST(a_table_that_fits_only_has_its_skipped_rows_folded) {
    assert_example(
        100,
        "channel          snr_db  frames       fer       +/-  iterations_mean  goodput\n"
        "awgn                  0    1000  1.00e-03 <5.64e-03              2.5    0.999\n"
        "  skipped 2 points, snr_db=4 to 8: the curve fell below stop_below_fer or stop_below_ber\n"
        "rayleigh-fading       0    1000  2.00e-01       12%               14      0.8\n");
}

TEST(a_narrow_table_lifts_constants_and_names_what_it_leaves_out) {
    assert_example(68, "in every row: frames=1000\n"
                       "channel          snr_db       fer       +/-  goodput\n"
                       "awgn                  0  1.00e-03 <5.64e-03    0.999\n"
                       "  skipped 2 points, snr_db=4 to 8: curve below its limit\n"
                       "rayleigh-fading       0  2.00e-01       12%      0.8\n"
                       "no room for iterations_mean; 'wavesweep export' has all columns\n");
}

TEST(keys_become_headings_before_an_essential_column_goes) {
    assert_example(40, "in every row: frames=1000\n"
                       "snr_db       fer       +/-  goodput\n"
                       "-- channel=awgn\n"
                       "     0  1.00e-03 <5.64e-03    0.999\n"
                       "  skipped 2 points, snr_db=4 to 8: curve\nbelow its limit\n"
                       "-- channel=rayleigh-fading\n"
                       "     0  2.00e-01       12%      0.8\n"
                       "no room for iterations_mean; 'wavesweep\nexport' has all columns\n");
}

TEST(columns_that_continue_get_a_further_part) {
    const ws_fit_column_t columns[] = {{"load", WS_FIT_KEY, .rank = 0},
                                       {"cell_throughput_mbps", WS_FIT_OPTIONAL, .continues = true},
                                       {"ue_throughput_mbps", WS_FIT_OPTIONAL, .continues = true}};
    const ws_fit_row_t rows[] = {ROW(WS_FIT_WITH_RESULTS, "1", "6.7", "3.1"),
                                 ROW(WS_FIT_WITH_RESULTS, "2", "11.8", "2.4")};
    char *text = fitted(&(ws_fit_table_t){columns, rows, 3, 2}, 40);
    assert_string_equal(text, "load  cell_throughput_mbps\n"
                              "   1                   6.7\n"
                              "   2                  11.8\n\n"
                              "load  ue_throughput_mbps\n"
                              "   1                 3.1\n"
                              "   2                 2.4\n");
    free(text);
}

TEST(waiting_rows_fold_curve_by_curve_and_apart_from_skipped_ones) {
    const ws_fit_column_t columns[] = {{"mcs", WS_FIT_KEY, .rank = 0},
                                       {"snr_db", WS_FIT_KEY, .rank = 0},
                                       {"fer", WS_FIT_ESSENTIAL, .rank = 0}};
    const ws_fit_row_t rows[] = {
        ROW(WS_FIT_WITH_RESULTS, "0", "1", "0.5"), ROW(WS_FIT_WAITING, "0", "2", ""),
        ROW(WS_FIT_SKIPPED, "0", "3", ""),         ROW(WS_FIT_WAITING, "1", "1", ""),
        ROW(WS_FIT_WAITING, "1", "2", ""),         ROW(WS_FIT_WAITING, "1", "3", "")};
    char *text = fitted(&(ws_fit_table_t){columns, rows, 3, WS_COUNT_OF(rows)}, 60);
    assert_string_equal(text, "mcs  snr_db  fer\n"
                              "  0       1  0.5\n"
                              "  no results yet for 1 point, snr_db=2\n"
                              "  skipped 1 point, snr_db=3: curve below its limit\n"
                              "  no results yet for 3 points, mcs=1 snr_db=1 to 3\n");
    free(text);
}

enum { MOST_COLUMNS = 16, MOST_ROWS = 10, TABLES = 60 };

typedef struct {
    ws_fit_table_t table;
    ws_fit_column_t columns[MOST_COLUMNS];
    ws_fit_row_t rows[MOST_ROWS];
    char headings[MOST_COLUMNS][40], texts[MOST_ROWS][MOST_COLUMNS][256];
    const char *cells[MOST_ROWS][MOST_COLUMNS];
} random_table_t;

static size_t draw(ws_xoshiro_t *random, size_t count) {
    return (size_t)(ws_xoshiro_next(random) % count);
}

// A number starts with "0." and ends in "e+RRCC", by its row and column. No other text has a dot.
static void draw_cell(ws_xoshiro_t *random, char *text, const ws_fit_column_t *column, size_t row,
                      size_t index) {
    if (!column->is_text) {
        sprintf(text, "0.%.*se+%02zu%02zu", (int)draw(random, 14), "31415926535897", row, index);
        return;
    }
    static const char *const PARTS[] = {"a", "series ", "é", "信道", "long-word-without-spaces"};
    for (size_t left = 1 + draw(random, 6); left > 0; left--)
        text = stpcpy(text, PARTS[draw(random, WS_COUNT_OF(PARTS))]);
}

static void draw_table(ws_xoshiro_t *random, random_table_t *t) {
    const size_t keys = draw(random, 5), columns = keys + 1 + draw(random, MOST_COLUMNS - keys);
    t->table = (ws_fit_table_t){t->columns, t->rows, columns, 1 + draw(random, MOST_ROWS)};
    for (size_t i = 0; i < columns; i++) {
        sprintf(t->headings[i], "%.*s_%c_", (int)draw(random, 28), "ue_spectral_efficiency_mean",
                (char)('A' + i));
        t->columns[i] = (ws_fit_column_t){
            t->headings[i], i < keys ? WS_FIT_KEY : WS_FIT_ESSENTIAL + draw(random, 2),
            (int)draw(random, 5), .is_text = i < keys && draw(random, 2),
            .is_interval = i > keys && !t->columns[i - 1].is_interval && draw(random, 4) == 0};
        t->columns[i].continues = !t->columns[i].is_interval && draw(random, 4) == 0;
        const size_t repeats = 1 + draw(random, 2) * draw(random, 2 * (size_t)MOST_ROWS);
        for (size_t row = 0; row < t->table.row_count; row++) {
            draw_cell(random, t->texts[row][i], &t->columns[i], row, i);
            t->cells[row][i] = t->texts[row - row % repeats][i];
        }
    }
    for (size_t row = 0; row < t->table.row_count; row++)
        t->rows[row] = (ws_fit_row_t){t->cells[row], row > 0 && draw(random, 4) == 0
                                                         ? WS_FIT_SKIPPED + draw(random, 2)
                                                         : WS_FIT_WITH_RESULTS};
}

static void check_numbers_are_whole(const random_table_t *t, const char *text) {
    for (const char *dot = text; (dot = strchr(dot, '.')); dot++) {
        const size_t length = strspn(dot - 1, "0123456789.e+");
        assert_true(length >= strlen("0.e+0000"));
        const unsigned long code = strtoul(dot - 1 + length - 4, NULL, 10);
        assert_true(code / 100 < t->table.row_count && code % 100 < t->table.column_count);
        const char *cell = t->texts[code / 100][code % 100];
        assert_true(length == strlen(cell) && memcmp(dot - 1, cell, length) == 0);
    }
}

// A column is either shown with all its values, or named as left out.
static void check_nothing_goes_unmentioned(const random_table_t *t, const char *text) {
    const char *note = strstr(text, "no room for");
    for (size_t i = 0; i < t->table.column_count; i++) {
        const ws_fit_column_t *column = &t->columns[i];
        const bool is_named = note && strstr(note, column[column->is_interval ? -1 : 0].heading);
        for (size_t row = 0; row < t->table.row_count; row++)
            if (!column->is_text && t->rows[row].state == WS_FIT_WITH_RESULTS &&
                (column->role == WS_FIT_KEY || !is_named))
                assert_contains(text, t->cells[row][i]);
    }
}

TEST(at_every_width_no_line_is_wider_and_no_number_is_altered) {
    ws_xoshiro_t random = {{1, 2, 3, 4}};
    static random_table_t t;
    for (int trial = 0; trial < TABLES; trial++) {
        draw_table(&random, &t);
        for (size_t width = 40; width <= 200; width++) {
            char *text = fitted(&t.table, width);
            check_numbers_are_whole(&t, text);
            check_nothing_goes_unmentioned(&t, text);
            for (char *rest = text; rest;)
                assert_between(ws_display_width(strsep(&rest, "\n")), 0, width);
            free(text);
        }
    }
    assert_int_equal(ws_display_width("é信道"), 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_that_fits_only_has_its_skipped_rows_folded),
        cmocka_unit_test(a_narrow_table_lifts_constants_and_names_what_it_leaves_out),
        cmocka_unit_test(keys_become_headings_before_an_essential_column_goes),
        cmocka_unit_test(columns_that_continue_get_a_further_part),
        cmocka_unit_test(waiting_rows_fold_curve_by_curve_and_apart_from_skipped_ones),
        cmocka_unit_test(at_every_width_no_line_is_wider_and_no_number_is_altered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
