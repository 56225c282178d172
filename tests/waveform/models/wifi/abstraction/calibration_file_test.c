#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/wifi_tools.h"
#include "waveform/models/wifi/abstraction/calibration.h"
#include "waveform/models/wifi/keys.h"

#include <ctype.h>

// The sample with its first `old` replaced. It lasts until the next call.
static const char *edited(const char *old, const char *replacement) {
    static char text[2048];
    const char *at = strstr(SAMPLE_CALIBRATION, old);
    assert_non_null(at);
    snprintf(text, sizeof text, "%.*s%s%s", (int)(at - SAMPLE_CALIBRATION), SAMPLE_CALIBRATION,
             replacement, at + strlen(old));
    return text;
}

static const char *refusal_of_file(const char *text) {
    static ws_error_t error;
    error.text[0] = '\0';
    free(ws_file_format_tidy(&ws_calibration_format, text, &error));
    return error.text;
}

static void check_same_contents(const char *a, const char *b) {
    ws_error_t error;
    char *first = ws_file_format_tidy(&ws_calibration_format, a, &error),
         *second = ws_file_format_tidy(&ws_calibration_format, b, &error);
    assert_true(first && second);
    assert_string_equal(first, second);
    free(first);
    free(second);
}

TEST(every_line_is_written_as_it_was_read) {
    ws_error_t error;
    char *tidy = ws_file_format_tidy(&ws_calibration_format, SAMPLE_CALIBRATION, &error);
    assert_non_null(tidy);
    for (const char *line = strstr(SAMPLE_CALIBRATION, "revision"); *line;) {
        char whole[64];
        const size_t length = strcspn(line, "\n") + 1;
        snprintf(whole, sizeof whole, "\n%.*s", (int)length, line);
        assert_contains(tidy, whole);
        line += length;
    }
    check_same_contents(tidy, SAMPLE_CALIBRATION);
    free(tidy);
}

TEST(spelling_changes_nothing) {
    check_same_contents(edited("awgn 11 0.2\n", "\n\t AWGN,\t1.1e1, .20 # a note\n\n"),
                        SAMPLE_CALIBRATION);
    check_same_contents(edited("mcs=4", "\"mcs\" = '4'"), SAMPLE_CALIBRATION);
    char upper[2048] = "";
    for (size_t i = 0; SAMPLE_CALIBRATION[i]; i++)
        upper[i] = (char)toupper(SAMPLE_CALIBRATION[i]);
    check_same_contents(upper, SAMPLE_CALIBRATION);
}

TEST(joined_files_hold_the_setups_of_both) {
    char text[4096];
    snprintf(text, sizeof text, "%s%s", SAMPLE_CALIBRATION, edited("mcs=4", "mcs=5"));
    ws_error_t error;
    ws_calibration_t *calibration = ws_calibration_format.read(text, &error);
    assert_non_null(calibration);
    assert_int_equal(calibration->count, 2);
    assert_ptr_equal(ws_calibration_find(calibration, calibration->setups[1].params, &error),
                     &calibration->setups[1]);
    ws_calibration_format.destroy(calibration);
}

TEST(the_setup_with_the_nearest_payload_is_taken_and_a_repeated_one_is_refused) {
    char text[4096];
    snprintf(text, sizeof text, "%s%s", edited("=1000", "=40"), SAMPLE_CALIBRATION);
    ws_error_t error = {.text = ""};
    ws_calibration_t *calibration = ws_calibration_format.read(text, &error);
    assert_non_null(calibration);
    ws_params_t *params = ws_params_copy(calibration->setups[0].params);
    const int64_t payloads[] = {1, 199, 201, 1001};
    for (size_t i = 0; i < WS_COUNT_OF(payloads); i++) {
        ws_params_set_integer(params, WS_WIFI_KEY_PAYLOAD_BYTES, payloads[i]);
        assert_ptr_equal(ws_calibration_find(calibration, params, &error),
                         &calibration->setups[i / 2]);
    }
    ws_calibration_name_setup(calibration, &calibration->setups[0], &error);
    assert_string_equal(error.text, "; that set-up has payload_bytes = 40");
    ws_params_destroy(params);
    ws_calibration_format.destroy(calibration);

    snprintf(text, sizeof text, "%s%s", SAMPLE_CALIBRATION, SAMPLE_CALIBRATION);
    assert_contains(refusal_of_file(text), "line 19: the file has this set-up twice");
}

TEST(a_direct_mixture_takes_the_closer_pair_of_fits) {
    ws_error_t error;
    ws_calibration_t *calibration =
        ws_calibration_format.read(edited("end", "sinr 2 11 -2 1 1 0 0\nsinr 2 21 -2 3 1 0 0\nsinr "
                                                 "2 15.5 -3 4 1 0 0\nsinr 2 14.5 -3 5 1 0 0\nend"),
                                   &error);
    assert_non_null(calibration);
    ws_log_sgn_mixture_t mixture;
    double gap_db = 0;
    assert_true(ws_setup_mixture(calibration->setups, &(ws_fit_condition_t){WS_FIT_SINR, 2, 16, -2},
                                 &mixture, &gap_db, &error));
    assert_true(gap_db == 4 && mixture.parts[0].mu == 2.1 && mixture.parts[1].mu == 2.3);
    assert_true(ws_setup_mixture(calibration->setups, &(ws_fit_condition_t){WS_FIT_SINR, 2, 15, -3},
                                 &mixture, &gap_db, &error));
    assert_true(gap_db == 1 && mixture.parts[0].mu == 5 && mixture.parts[1].mu == 4);
    ws_calibration_format.destroy(calibration);
}

TEST(a_fault_is_named_with_its_line) {
    static const char *const CASES[][3] = {
        {"calibration 1", "calibration 2", "line 1: the file has format 2"},
        {"wavesweep-calibration 1", "model = wifi", "line 1: this is no file of"},
        {"mcs=4", "snr_db=4", "line 2: 'snr_db' is no key=value of a set-up"},
        {"mcs=4", "mcs=12", "line 2: mcs"},
        {" payload_bytes=1000", "", "line 2: a set-up needs bandwidth_mhz and payload_bytes"},
        {"awgn 11 0.2", "awgn 11 0,2", "line 5: the per of 'awgn' cannot be '0'"},
        {"awgn 11 0.2", "awgn 11 0.95", "line 5: in the AWGN table, the SINR must rise"},
        {"eesm 0 7", "eesm 0 7,5", "line 7: 'eesm' has too many numbers"},
        {"eesm 2 6", "eesm 0 6", "line 8: this set-up has that 'eesm' already"},
        {"eesm 2 6", "eesm 5 6", "line 8: the interferers of 'eesm' cannot be '5'"},
        {"rbir 0 0.95 1.05", "rbir 0 0.95", "line 9: 'rbir' lacks its beta"},
        {"theta", "thetta", "line 10: no line of a set-up starts with 'thetta'"},
        {"snr 18 2.9 0.5", "snr 18 nan 0.5", "line 12: the mu of 'snr' cannot be 'nan'"},
        {"snr 18", "snr 14", "line 12: this set-up has that 'snr' already"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_contains(refusal_of_file(edited(CASES[i][0], CASES[i][1])), CASES[i][2]);
}

TEST(a_file_that_is_cut_short_anywhere_is_refused) {
    for (size_t length = 0; length < strlen(SAMPLE_CALIBRATION) - 1; length++) {
        char text[2048];
        snprintf(text, sizeof text, "%.*s", (int)length, SAMPLE_CALIBRATION);
        assert_string_not_equal(refusal_of_file(text), "");
    }
}

TEST(a_damaged_file_is_refused_or_reads_back_from_what_is_written) {
    static const char SYMBOLS[] = "0123456789 \n.-e#=,xs";
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    size_t accepted = 0;
    for (size_t attempt = 0; attempt < 5000; attempt++) {
        char *text = ws_strdup(SAMPLE_CALIBRATION);
        for (size_t change = 0; change <= attempt % 3; change++) {
            const size_t at = ws_xoshiro_next(&random) % strlen(text);
            text[at] = SYMBOLS[ws_xoshiro_next(&random) % strlen(SYMBOLS)];
        }
        ws_error_t error = {.text = ""};
        char *tidy = ws_file_format_tidy(&ws_calibration_format, text, &error);
        assert_true(tidy || *error.text);
        if (tidy)
            check_same_contents(tidy, text);
        accepted += tidy != NULL;
        free(tidy);
        free(text);
    }
    assert_in_range(accepted, 100, 4000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_line_is_written_as_it_was_read),
        cmocka_unit_test(spelling_changes_nothing),
        cmocka_unit_test(joined_files_hold_the_setups_of_both),
        cmocka_unit_test(the_setup_with_the_nearest_payload_is_taken_and_a_repeated_one_is_refused),
        cmocka_unit_test(a_direct_mixture_takes_the_closer_pair_of_fits),
        cmocka_unit_test(a_fault_is_named_with_its_line),
        cmocka_unit_test(a_file_that_is_cut_short_anywhere_is_refused),
        cmocka_unit_test(a_damaged_file_is_refused_or_reads_back_from_what_is_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
