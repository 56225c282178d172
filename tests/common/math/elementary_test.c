// What needs no reference library, and so runs on every system. mpfr_test.c checks the accuracy.
#include "common/hash.h"
#include "tests/common/math/samples.h"

// Zeros of different signs differ here.
#define assert_same_bits(value, expected) assert_int_equal(bits_of(value), bits_of(expected))

TEST(the_bits_are_the_same_on_every_system) {
    static const char *const digests[FUNCTION_COUNT] = {
        [EXP] = "9579b735eaacd916fe0364c676978f89",
        [EXP10] = "433b71e0a553305f50ae8d4ac03c3098",
        [LOG] = "31b9e031a3ba7d6b1f5fcf3f013ed1e6",
        [LOG10] = "7b4f7f05d5c69bc4bf932b6b2df2cb46",
        [LOG1P] = "3a58806ec5e53471cce791bd740575d4",
        [SIN_PI] = "04ae8b3543fd52d990a43284042d629e",
        [COS_PI] = "4750ef5a66bf98a157cd7ba9683ed6f9",
        [ERFC] = "9377d7bf3dbbd41875872805f1a80422",
    };
    static double values[100000];
    size_t wrong = 0;
    for (function_id_t function = 0; function < FUNCTION_COUNT; function++) {
        ws_xoshiro_t random = ws_seed_entry(1, function);
        for (size_t i = 0; i < WS_COUNT_OF(values); i++)
            values[i] = FUNCTIONS[function].compute(draw_argument(function, &random));
        const ws_hash_t hash = ws_hash(NULL, values, sizeof values);
        const ws_hash_text_t digest = ws_hash_hex(&hash);
        if (strcmp(digest.text, digests[function]) != 0) {
            print_error("%s gives %s\n", FUNCTIONS[function].name, digest.text);
            wrong++;
        }
    }
    assert_int_equal(wrong, 0);
}

TEST(zeros_and_infinities_give_what_ieee_754_says) {
    static const double arguments[] = {0.0, -0.0, INFINITY, -INFINITY, NAN, -NAN};
    static const double expected[FUNCTION_COUNT][WS_COUNT_OF(arguments)] = {
        [EXP] = {1, 1, INFINITY, 0, NAN, NAN},
        [EXP10] = {1, 1, INFINITY, 0, NAN, NAN},
        [LOG] = {-INFINITY, -INFINITY, INFINITY, NAN, NAN, NAN},
        [LOG10] = {-INFINITY, -INFINITY, INFINITY, NAN, NAN, NAN},
        [LOG1P] = {0.0, -0.0, INFINITY, NAN, NAN, NAN},
        [SIN_PI] = {0.0, -0.0, NAN, NAN, NAN, NAN},
        [COS_PI] = {1, 1, NAN, NAN, NAN, NAN},
        [ERFC] = {1, 1, 0, 2, NAN, NAN},
    };
    for (function_id_t function = 0; function < FUNCTION_COUNT; function++)
        for (size_t i = 0; i < WS_COUNT_OF(arguments); i++)
            assert_same_bits(FUNCTIONS[function].compute(arguments[i]), expected[function][i]);
    assert_same_bits(ws_log(1), 0.0);
    assert_same_bits(ws_log(-1), NAN);
    assert_same_bits(ws_log1p(-1), -INFINITY);
    assert_same_bits(ws_log1p(-2), NAN);
    assert_same_bits(ws_gaussian_tail(0), 0.5);
}

TEST(whole_tens_of_decibels_are_exact) {
    double power = 1;
    for (int n = 0; n <= 22; n++) {
        assert_same_bits(ws_from_db(10 * n), power);
        assert_same_bits(ws_from_db(-10 * n), 1 / power);
        assert_same_bits(ws_to_db(power), 10 * n);
        power *= 10;
    }
    assert_same_bits(ws_from_db(230), power);
    for (int n = -307; n <= 308; n++)
        assert_same_bits(ws_log10(ws_exp10(n)), n);
}

TEST(whole_quarter_turns_are_exact) {
    static const double wholes[] = {0, 1, 2, 3, 1e9 + 1, 0x1p51 + 1, 0x1p52 + 1, 0x1p53, DBL_MAX};
    for (size_t i = 0; i < WS_COUNT_OF(wholes); i++) {
        const double n = wholes[i], parity = fmod(n, 2) == 0 ? 1 : -1;
        assert_same_bits(ws_sin_pi(n), 0.0);
        assert_same_bits(ws_sin_pi(-n), -0.0);
        assert_same_bits(ws_cos_pi(n), parity);
        assert_same_bits(ws_cos_pi(-n), parity);
        if (n >= 0x1p52)
            continue;
        assert_same_bits(ws_sin_pi(n + 0.5), parity);
        assert_same_bits(ws_sin_pi(-n - 0.5), -parity);
        assert_same_bits(ws_cos_pi(n + 0.5), 0.0);
        assert_same_bits(ws_cos_pi(-n - 0.5), 0.0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bits_are_the_same_on_every_system),
        cmocka_unit_test(zeros_and_infinities_give_what_ieee_754_says),
        cmocka_unit_test(whole_tens_of_decibels_are_exact),
        cmocka_unit_test(whole_quarter_turns_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
