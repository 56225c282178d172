// The keys that choose an LDPC decoder.
#include "tests/support/check.h"
#include "tests/support/simulate.h"

#define WIFI "code=wifi-ldpc coded_bits=648 ebn0_db=1.5 block_frames=64 "
#define NORMALISED WIFI "decoder=normalised-min-sum "
#define OFFSET WIFI "decoder=offset-min-sum "

static bool are_one_point(const char *a, const char *b) {
    ws_point_t *first = point_of("link", 1, "%s", a), *second = point_of("link", 1, "%s", b);
    const bool is_same = memcmp(&first->identity, &second->identity, sizeof first->identity) == 0;
    ws_point_destroy(first);
    ws_point_destroy(second);
    return is_same;
}

static bool have_one_result(const char *a, const char *b) {
    const outcome_t first = simulate(point_of("link", 1, "%s", a), 1);
    const outcome_t second = simulate(point_of("link", 1, "%s", b), 1);
    bool is_same = true;
    for (size_t i = 0; i < WS_COUNT_OF(first.tally); i++)
        is_same &= first.tally[i].count == second.tally[i].count;
    return is_same;
}

TEST(a_value_that_does_what_the_default_does_gives_the_same_point) {
    assert_true(are_one_point(WIFI, WIFI "schedule=layered"));
    assert_true(are_one_point("code=nr-ldpc ebn0_db=1", "code=nr-ldpc ebn0_db=1 schedule=layered"));
    assert_true(are_one_point(NORMALISED, NORMALISED "min_sum_factor=0.750 message_bits=12 "
                                                     "fraction_bits=5 posterior_bits=16"));
    assert_true(are_one_point(OFFSET "message_bits=6", OFFSET "message_bits=6 fraction_bits=2"));
    assert_false(are_one_point(WIFI, WIFI "schedule=flooding"));
}

TEST(each_key_reaches_the_decoder) {
    assert_false(have_one_result(WIFI, WIFI "schedule=flooding"));
    assert_false(have_one_result(NORMALISED, NORMALISED "schedule=flooding"));
    assert_false(have_one_result(NORMALISED, NORMALISED "min_sum_factor=0.8"));
    assert_false(have_one_result(OFFSET, OFFSET "min_sum_offset=0.25"));
    assert_false(have_one_result(OFFSET, OFFSET "message_bits=8 fraction_bits=5"));
    assert_false(have_one_result(OFFSET, OFFSET "fraction_bits=1"));
    assert_false(
        have_one_result(OFFSET "message_bits=6", OFFSET "message_bits=6 posterior_bits=6"));
    assert_true(have_one_result(NORMALISED "min_sum_factor=1", OFFSET "min_sum_offset=0"));
}

TEST(words_that_cannot_work_are_refused_with_what_would) {
    assert_contains(refusal_of("link", OFFSET "message_bits=4 fraction_bits=4"), "at most 3");
    assert_contains(refusal_of("link", OFFSET "posterior_bits=8"), "message_bits, which is 12");
    assert_contains(refusal_of("link", OFFSET "message_bits=4 min_sum_offset=7"), "at most 6");
    assert_string_equal(refusal_of("link", OFFSET "message_bits=4 min_sum_offset=6"), "");
}

TEST(an_offset_between_coarse_steps_gets_a_caution) {
    for (int fraction_bits = 1; fraction_bits <= 2; fraction_bits++) {
        ws_point_t *point =
            point_of("link", 1, OFFSET "min_sum_offset=0.25 fraction_bits=%d", fraction_bits);
        assert_int_equal(point->shape.caution != NULL, fraction_bits == 1);
        ws_point_destroy(point);
    }
}

TEST(harq_gains_with_each_decoder_and_flooding) {
    const char *const decoders[] = {"min-sum", "sum-product", "normalised-min-sum",
                                    "offset-min-sum"};
    for (size_t i = 0; i < WS_COUNT_OF(decoders); i++)
        for (int transmissions = 1; transmissions <= 4; transmissions += 3) {
            const outcome_t outcome =
                simulate(point_of("link", 1,
                                  "code=nr-ldpc info_bits=200 rate=3/4 esn0_db=-2 block_frames=32 "
                                  "schedule=flooding decoder=%s transmissions=%d",
                                  decoders[i], transmissions),
                         1);
            assert_near(fer_of(&outcome), transmissions == 1, 0.1);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_value_that_does_what_the_default_does_gives_the_same_point),
        cmocka_unit_test(each_key_reaches_the_decoder),
        cmocka_unit_test(words_that_cannot_work_are_refused_with_what_would),
        cmocka_unit_test(an_offset_between_coarse_steps_gets_a_caution),
        cmocka_unit_test(harq_gains_with_each_decoder_and_flooding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
