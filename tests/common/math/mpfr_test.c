// Compares the elementary functions with MPFR, which rounds correctly. An argument to the program
// sets the number of samples of each function.
#include "tests/common/math/samples.h"

#include <mpfr.h>

enum { PRECISION_BITS = 192 };

static int (*const REFERENCES[FUNCTION_COUNT])(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t) = {
    [EXP] = mpfr_exp,     [EXP10] = mpfr_exp10,  [LOG] = mpfr_log,      [LOG10] = mpfr_log10,
    [LOG1P] = mpfr_log1p, [SIN_PI] = mpfr_sinpi, [COS_PI] = mpfr_cospi, [ERFC] = mpfr_erfc,
};

static size_t samples = 20000;

static void compute_reference(mpfr_ptr truth, function_id_t function, double x) {
    mpfr_set_d(truth, x, MPFR_RNDN);
    REFERENCES[function](truth, truth, MPFR_RNDN);
}

// Returns (a + b) / 2 - truth, in units of |a - b|.
static double offset_from_halfway(mpfr_srcptr truth, double a, double b) {
    MPFR_DECL_INIT(offset, PRECISION_BITS);
    mpfr_set_d(offset, a, MPFR_RNDN);
    mpfr_add_d(offset, offset, b, MPFR_RNDN);
    mpfr_div_ui(offset, offset, 2, MPFR_RNDN);
    mpfr_sub(offset, offset, truth, MPFR_RNDN);
    mpfr_div_d(offset, offset, fabs(a - b), MPFR_RNDN);
    return mpfr_get_d(offset, MPFR_RNDN);
}

// Tells whether the function gives the nearest double. It may give the other neighbour only if the
// true value is all but halfway between the two.
static bool is_nearest(function_id_t function, double x) {
    MPFR_DECL_INIT(truth, PRECISION_BITS);
    compute_reference(truth, function, x);
    const double nearest = mpfr_get_d(truth, MPFR_RNDN), value = FUNCTIONS[function].compute(x);
    if (bits_of(value) == bits_of(isnan(nearest) ? NAN : nearest))
        return true;
    if (value == nearest || value != nextafter(nearest, value) ||
        !(fabs(offset_from_halfway(truth, value, nearest)) < 0x1p-40))
        fail_msg("%s(%a) is %a, not %a", FUNCTIONS[function].name, x, value, nearest);
    return false;
}

TEST(random_arguments_are_rounded_correctly) {
    for (function_id_t function = 0; function < FUNCTION_COUNT; function++) {
        ws_xoshiro_t random = ws_seed_entry(1, function);
        size_t others = 0;
        for (size_t i = 0; i < samples; i++)
            others += !is_nearest(function, draw_argument(function, &random));
        print_message("%s: %zu of %zu are all but halfway, and not the nearest\n",
                      FUNCTIONS[function].name, others, samples);
    }
}

// A step of Newton's method moves each argument to where its value is halfway between two doubles.
// Where the function is flat, that comes very close.
TEST(values_near_halfway_are_rounded_correctly) {
    MPFR_DECL_INIT(truth, PRECISION_BITS);
    for (function_id_t function = 0; function < FUNCTION_COUNT; function++) {
        ws_xoshiro_t random = ws_seed_entry(2, function);
        size_t hard = 0;
        for (size_t i = 0; i < samples / 4; i++) {
            const double x = draw_argument(function, &random), step = x * 0x1p-20;
            compute_reference(truth, function, x);
            const double below = mpfr_get_d(truth, MPFR_RNDD), above = nextafter(below, INFINITY);
            const double offset = offset_from_halfway(truth, below, above);
            compute_reference(truth, function, x + step);
            const double moved =
                x + step * offset / (offset - offset_from_halfway(truth, below, above));
            is_nearest(function, moved);
            compute_reference(truth, function, moved);
            hard += fabs(offset_from_halfway(truth, below, above)) < 0x1p-9;
        }
        // Chance alone would give one in 256, which is all that the steep sine allows.
        assert_true(function == SIN_PI || hard > samples / 4 / 100);
    }
}

TEST(powers_of_two_and_their_neighbours_are_rounded_correctly) {
    for (function_id_t function = 0; function < FUNCTION_COUNT; function++)
        for (int exponent = -1074; exponent <= 1024; exponent++)
            for (int ulps = -1; ulps <= 1; ulps++) {
                const double x = from_bits(bits_of(ldexp(1, exponent)) + (uint64_t)ulps);
                is_nearest(function, x);
                is_nearest(function, -x);
            }
}

TEST(overflow_and_underflow_begin_at_the_right_argument) {
    static const double edges[] = {DBL_MAX, DBL_MIN, DBL_TRUE_MIN};
    for (size_t i = 0; i < WS_COUNT_OF(edges); i++)
        for (int ulps = -50; ulps <= 50; ulps++)
            for (int halvings = 0; halvings <= 1; halvings++) {
                const double natural = log(edges[i]) - halvings * log(2);
                assert_true(is_nearest(EXP, from_bits(bits_of(natural) + (uint64_t)ulps)));
                assert_true(
                    is_nearest(EXP10, from_bits(bits_of(natural / log(10)) + (uint64_t)ulps)));
            }
    for (int step = 0; step <= 1000; step++)
        assert_true(is_nearest(ERFC, 26.4 + step * 1e-3));
    for (int n = -324; n <= 309; n++)
        assert_true(is_nearest(EXP10, n));
}

static double relative_error(ws_scaled_t number, mpfr_srcptr truth) {
    MPFR_DECL_INIT(error, PRECISION_BITS);
    mpfr_set_d(error, number.value.high, MPFR_RNDN);
    mpfr_add_d(error, error, number.value.low, MPFR_RNDN);
    mpfr_mul_2si(error, error, number.exponent, MPFR_RNDN);
    mpfr_div(error, error, truth, MPFR_RNDN);
    mpfr_sub_ui(error, error, 1, MPFR_RNDN);
    return fabs(mpfr_get_d(error, MPFR_RNDN));
}

TEST(the_exponentials_keep_their_error_bounds) {
    MPFR_DECL_INIT(truth, PRECISION_BITS);
    ws_xoshiro_t random = ws_seed_entry(3, 0);
    for (size_t i = 0; i < samples; i++) {
        const ws_dd_t x = ws_dd_over(ws_dd((double)(int64_t)ws_xoshiro_next(&random)), 1e16);
        mpfr_set_d(truth, x.high, MPFR_RNDN);
        mpfr_add_d(truth, truth, x.low, MPFR_RNDN);
        mpfr_exp(truth, truth, MPFR_RNDN);
        assert_between(relative_error(ws_exp_quickly(x), truth), 0, 0x1p-67);
        assert_between(relative_error(ws_exp_precisely(x), truth), 0, 0x1p-95);
    }
}

int main(int argc, char **argv) {
    if (argc > 1)
        samples = strtoul(argv[1], NULL, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_arguments_are_rounded_correctly),
        cmocka_unit_test(values_near_halfway_are_rounded_correctly),
        cmocka_unit_test(powers_of_two_and_their_neighbours_are_rounded_correctly),
        cmocka_unit_test(overflow_and_underflow_begin_at_the_right_argument),
        cmocka_unit_test(the_exponentials_keep_their_error_bounds),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    mpfr_free_cache();
    return failures;
}
