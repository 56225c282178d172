#include "common/stamp.h"
#include "common/version.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"

TEST(versions_are_ordered_by_their_numbers) {
    static const char *const RISING[] = {"0.2.0+0", "0.2.0+9",  "0.2.0+10", "0.2.0+20270105093000",
                                         "0.2.1+1", "0.9.0+99", "0.10.0+1", "1.0.0+0"};
    for (size_t i = 0; i < WS_COUNT_OF(RISING); i++) {
        assert_true(ws_version_is_valid(RISING[i]));
        for (size_t j = 0; j < WS_COUNT_OF(RISING); j++)
            assert_int_equal(ws_version_compare(RISING[i], RISING[j]), (i > j) - (i < j));
    }
    static const char *const BAD[] = {"",         "0.2.0",     "0.2+1",
                                      "0.2.0+01", "0.2.0+",    "0.2.0+1 ",
                                      "0.2.0+-1", "0.2.0+1/x", "0.2.0+1234567890123456789"};
    for (size_t i = 0; i < WS_COUNT_OF(BAD); i++)
        assert_false(ws_version_is_valid(BAD[i]));
}

TEST(exactly_one_whole_stamp_is_found) {
    const ws_raw_stamp_t two[] = {ws_raw_stamp, ws_raw_stamp};
    ws_stamp_t stamp;
    ws_error_t error;
    for (size_t length = 0; length <= sizeof two; length++)
        assert_int_equal(ws_stamp_find((ws_reader_t){(const uint8_t *)two, length}, &stamp, &error),
                         length >= sizeof *two && length < sizeof two);
    assert_contains(error.text, "several");
    assert_string_equal(stamp.version, ws_version());
    assert_string_equal(stamp.platform, ws_platform());
}

#define FIND_NUMBER                                                                                \
    "cmake -DSOURCE=$PWD/tree -DNUMBER=%s -DHEADER=$PWD/number.h -P " WS_SOURCE_DIR                \
    "/cmake/build_number.cmake"

static void assert_number(const char *environment, const char *option, const char *expected) {
    assert_status(0, "WAVESWEEP_BUILD= %s " FIND_NUMBER " && cut -d'\"' -f2 number.h | tr -d '\\n'",
                  environment, option);
    assert_string_equal(shell_out(), expected);
}

TEST(the_build_number_is_the_time_of_the_latest_change) {
    assert_status(0, "mkdir -p tree/cli && cd tree && touch -d 2020-01-01T00:00Z CMakeLists.txt "
                     "cli/CMakeLists.txt && touch -d 2021-02-03T04:05:06Z cli/main.c");
    assert_number("TZ=EST5", "", "20210203040506");
    assert_number("", "7", "7");
    assert_number("WAVESWEEP_BUILD=8", "7", "8");
    assert_status(1, "WAVESWEEP_BUILD=v2 " FIND_NUMBER, "");
    if (shell("git --version") != 0)
        skip();
    assert_status(0,
                  "cd tree && git init -q && git add . && GIT_COMMITTER_DATE=2022-01-01T12:00+0100"
                  " git -c user.name=a -c user.email=a@example.org commit -qm first && touch "
                  "cli/main.c notes.txt");
    assert_number("TZ=EST5", "", "20220101110000");
    assert_status(0, "echo >>tree/cli/main.c && touch -d 2023-01-01T00:00Z tree/cli/main.c");
    assert_number("", "", "20230101000000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(versions_are_ordered_by_their_numbers),
        cmocka_unit_test(exactly_one_whole_stamp_is_found),
        scratch_test(the_build_number_is_the_time_of_the_latest_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
