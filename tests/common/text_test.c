#include "common/hash.h"
#include "common/text.h"
#include "seedtable/table.h"
#include "tests/support/check.h"

TEST(reals_read_back_exactly) {
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (int i = 0; i < 5000; i++) {
        const double value = ldexp((double)(int64_t)ws_xoshiro_next(&random), i % 600 - 300);
        double read = 0;
        assert_true(ws_parse_real(ws_format_real(value).text, &read));
        assert_true(read == value);
    }
    assert_string_equal(ws_format_real(0.1).text, "0.1");
}

TEST(only_finite_decimals_are_numbers) {
    const char *const refused[] = {"", "nan", "inf", "0x10", "1e999", "1,5", "1 ", "--1", "e", "."};
    double real = 0;
    for (size_t i = 0; i < WS_COUNT_OF(refused); i++)
        assert_false(ws_parse_real(refused[i], &real));
    assert_true(ws_parse_real("-0", &real) && !signbit(real));
}

TEST(integers_keep_every_digit) {
    int64_t value = 0;
    assert_true(ws_parse_integer("9223372036854775807", &value) && value == INT64_MAX);
    assert_true(ws_parse_integer("2.5e6", &value) && value == 2500000);
    assert_false(ws_parse_integer("9223372036854775808", &value));
    assert_false(ws_parse_integer("1.5", &value));
    assert_false(ws_parse_integer("1e18", &value));
}

TEST(distance_counts_a_swap_as_one_edit) {
    assert_int_equal(ws_text_distance("ebn0_db", "ebn0_db"), 0);
    assert_int_equal(ws_text_distance("enb0_db", "ebn0_db"), 1);
    assert_int_equal(ws_text_distance("kitten", "sitting"), 3);
}

TEST(appending_stops_at_the_end_of_the_buffer) {
    char text[8] = "abc";
    ws_text_append(text, sizeof text, "%d", 1234567);
    ws_text_append(text, sizeof text, "more");
    assert_string_equal(text, "abc1234");
}

// As `printf abc | b2sum -l 128` gives it.
TEST(the_hash_is_blake2b) {
    const ws_hash_t hash = ws_hash(NULL, "abc", 3);
    assert_string_equal(ws_hash_hex(&hash).text, "cf4ab791c62b8d2b2109c90275287816");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reals_read_back_exactly),
        cmocka_unit_test(only_finite_decimals_are_numbers),
        cmocka_unit_test(integers_keep_every_digit),
        cmocka_unit_test(distance_counts_a_swap_as_one_edit),
        cmocka_unit_test(appending_stops_at_the_end_of_the_buffer),
        cmocka_unit_test(the_hash_is_blake2b),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
