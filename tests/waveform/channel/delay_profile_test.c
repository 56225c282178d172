// The file with the user's own delay profile.
#include "common/text.h"
#include "tests/support/fading_tools.h"

#define HEADINGS "delay_ns,power_db\n"

static void assert_tidies(const char *text, const char *expected) {
    ws_error_t error = {0};
    char *tidy = ws_file_format_tidy(&ws_delay_profile_format, text, &error);
    assert_string_equal(error.text, "");
    assert_string_equal(tidy, expected);
    free(tidy);
}

static void assert_refused(const char *text, const char *reason) {
    ws_error_t error = {0};
    assert_null(ws_file_format_tidy(&ws_delay_profile_format, text, &error));
    assert_contains(error.text, reason);
}

TEST(equal_contents_give_one_text) {
    static const char *const TEXTS[] = {
        "delay_ns,power_db,fading\n0,0,los\n0,-10,rayleigh\n290,-20,rayleigh\n",
        "Power delay profile\nDelay [\xC2\xB5s];Power in dB;Fading\n0,29;-20;Rayleigh\n"
        "0;-10;Rayleigh\n0;0;LOS path\n",
        "fading,power_linear,delay_s\nrayleigh,0.1,0\nlos,1,-0\nrayleigh,0.004,2.9e-7\n"
        "rayleigh,0.006,2.9e-7\n",
        "# mine\nprofile,tap,delay_ns,power_db,fading\nA,1,0,0,LOS\nA,1,0,-10,Rayleigh\n"
        ",2,290,-20.0,Rayleigh\n",
    };
    for (size_t i = 0; i < WS_COUNT_OF(TEXTS); i++)
        assert_tidies(TEXTS[i], TEXTS[0]);
    assert_tidies(HEADINGS "5,-3\n", "delay_ns,power_db,fading\n5,-3,rayleigh\n");
}

TEST(a_file_that_could_be_misread_is_refused) {
    static const char *const CASES[][2] = {
        {"", "no line has the headings"},
        {"0,0\n10,-3\n", "no line has the headings"},
        {HEADINGS, "there is no tap"},
        {"delay,power\n0,0\n", "line 1: the column 'delay' must be called delay_ns"},
        {"\ndelay_ns,power\n0,1\n", "line 2: the column 'power' must be called power_db"},
        {"delay_ns,gain\n0,1\n", "line 1: the headings must include"},
        {"delay_ns,delay_us,power_db\n", "line 1: the columns 'delay_ns' and 'delay_us'"},
        {"delay_ns,power_db,power_db_b\n", "line 1: the column 'power_db_b'"},
        {"delay_ns,power_db,K-factor\n", "line 1: the column 'K-factor' would have no effect"},
        {"delay_ns,power_db,kind\n0,0,LOS\n", "line 2: 'LOS' is in a column that is ignored"},
        {"profile,delay_ns,power_db\nA,0,0\nB,5,0\n", "line 3: the file holds several profiles"},
        {HEADINGS "0,0\n10,-3\n0,0\n", "line 4: the delay of 0 ns comes again"},
        {HEADINGS "0,0\n" HEADINGS, "line 3: delay_ns cannot be 'delay_ns'"},
        {HEADINGS "0,0\n#DIV/0!,-3\n", "line 3: delay_ns cannot be '#DIV/0!'"},
        {HEADINGS "-1,0\n", "line 2: delay_ns cannot be '-1'"},
        {HEADINGS "0,0\n10\n", "line 3: power_db cannot be ''"},
        {HEADINGS "0,nan\n", "line 2: power_db cannot be 'nan'"},
        {HEADINGS "0,0\n5,100\n5,100\n", "line 4: the powers at this delay add up"},
        {"delay_us,power_db\n101,0\n", "line 2: delay_us cannot be '101'"},
        {"delay_ns,power_linear\n0,-3\n", "line 2: power_linear cannot be '-3'"},
        {"delay_ns;power_db\n1,250;0\n", "line 2: delay_ns '1,250' can be read in two ways"},
        {"delay_ns,power_db,fading\n0,0,rice\n", "line 2: fading cannot be 'rice'"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_refused(CASES[i][0], CASES[i][1]);
}

TEST(the_largest_profile_becomes_a_channel_and_a_larger_one_is_refused) {
    char text[4096] = "delay_us,power_linear,fading\n";
    for (int tap = WS_MAX_FADING_TAPS; tap > 0; tap--)
        ws_text_append(text, sizeof text, "%d,%d,rayleigh\n%d,64,los\n", tap + 36, tap, tap + 36);
    ws_fading_config_t config = fading_config(WS_FADING_OWN, 2, 2);
    config.own_profile = ws_attachment_of_text(text, strlen(text));
    fading_bench_t bench = open_fading(config);
    assert_int_equal(bench.taps, WS_MAX_FADING_TAPS);
    double powers[WS_MAX_FADING_TAPS];
    measure_powers(&bench, 1000, powers);
    for (size_t tap = 0; tap < bench.taps; tap++) {
        assert_near(ws_fading_delay_s(bench.fading, tap), 1e-6 * (double)(tap + 37), 1e-15);
        assert_near(powers[tap] * (64 * 64 + 32 * 65) / (double)(tap + 65), 1, 0.06);
    }
    close_fading(&bench);
    ws_attachment_release(config.own_profile);
    ws_text_append(text, sizeof text, "1,1,los\n");
    assert_refused(text, "line 130: a profile has at most 64 different delays");
}

TEST(a_channel_with_a_bad_file_blames_its_key) {
    ws_fading_config_t config = fading_config(WS_FADING_OWN, 1, 1);
    config.own_profile = ws_attachment_of_text(HEADINGS, strlen(HEADINGS));
    ws_error_t error = {0};
    assert_null(ws_fading_new(&config, &error));
    assert_string_equal(error.key, "profile");
    ws_attachment_release(config.own_profile);
}

TEST(the_example_is_a_profile) {
    char text[1024] = "";
    FILE *file = fopen(WS_SOURCE_DIR "/examples/own-profile.csv", "r");
    assert_non_null(file);
    assert_true(fread(text, 1, sizeof text - 1, file) > 0);
    fclose(file);
    assert_tidies(text, strstr(text, "delay_ns"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_contents_give_one_text),
        cmocka_unit_test(a_file_that_could_be_misread_is_refused),
        cmocka_unit_test(the_largest_profile_becomes_a_channel_and_a_larger_one_is_refused),
        cmocka_unit_test(a_channel_with_a_bad_file_blames_its_key),
        cmocka_unit_test(the_example_is_a_profile),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
