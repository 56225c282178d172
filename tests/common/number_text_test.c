// The text of a number is part of a point's identity, so every system's C library must agree on it.
#include "common/hash.h"
#include "common/text.h"
#include "tests/support/check.h"

TEST(ties_go_to_the_even_neighbour) {
    char text[64];
    snprintf(text, sizeof text, "%.0f %.0f %.2f %.2g %g", 0.5, 2.5, 0.375, 0.125, 1e-5);
    assert_string_equal(text, "0 2 0.38 0.12 1e-05");
    double value = 0;
    assert_true(ws_parse_real("9007199254740993", &value) && value == 0x1p53);
    assert_true(ws_parse_real("9007199254740993.00000000000000000001", &value) &&
                value == 0x1p53 + 2);
}

TEST(numbers_of_all_sizes_have_the_texts_that_glibc_gives) {
    ws_hash_t digest = {0};
    for (uint64_t i = 0; i < 20000; i++) {
        const ws_hash_t random = ws_hash(NULL, &i, sizeof i);
        double value = 0, read = 0;
        memcpy(&value, &random, sizeof value);
        if (!isnormal(value))
            continue;
        // Every other one is a short binary fraction, among which ties are common.
        value = i % 2 ? value : ldexp((double)i, -(int)(i % 41));
        const ws_number_text_t shortest = ws_format_real(value);
        assert_true(ws_parse_real(shortest.text, &read) && read == value);
        char text[512];
        snprintf(text, sizeof text, "%s %.*f", shortest.text, (int)(i % 15), value);
        digest = ws_hash(&digest, text, strlen(text));
    }
    assert_string_equal(ws_hash_hex(&digest).text, "818e0da629a45598242e738ccffa046c");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ties_go_to_the_even_neighbour),
        cmocka_unit_test(numbers_of_all_sizes_have_the_texts_that_glibc_gives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
