#include "common/pattern.h"
#include "tests/support/check.h"

#include <fnmatch.h>

// Writes the number's digits, each as one of the `count` pieces. No digit is left for zero.
static void spell(size_t number, const char *const *pieces, size_t count, char *text) {
    for (*text = '\0'; number > 0; number = (number - 1) / count)
        text = stpcpy(text, pieces[(number - 1) % count]);
}

TEST(all_short_patterns_match_as_they_do_for_the_c_library) {
    static const char *const ITEMS[] = {"a", "b", "*", "[ac]", "[!a-b]"};
    static const char *const LETTERS[] = {"a", "b", "c", "\xC3"};
    size_t matches = 0;
    for (size_t i = 0; i < 4000; i++)
        for (size_t j = 0; j < 400; j++) {
            char pattern[64], text[16];
            spell(i, ITEMS, WS_COUNT_OF(ITEMS), pattern);
            spell(j, LETTERS, WS_COUNT_OF(LETTERS), text);
            const bool expected = fnmatch(pattern, text, 0) == 0;
            if (ws_pattern_matches(pattern, text) != expected)
                fail_msg("'%s' on '%s'", pattern, text);
            matches += expected;
        }
    assert_true(matches > 10000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_short_patterns_match_as_they_do_for_the_c_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
