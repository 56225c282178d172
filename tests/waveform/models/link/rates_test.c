// Rates, puncturing patterns and unsent columns.
#include "common/text.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "waveform/fec/conv.h"
#include "waveform/fec/conv_distance.h"
#include "waveform/fec/pattern_search.h"
#include "waveform/ldpc/files/matrix_file.h"

static const char *value_of(const ws_point_t *point, const char *key) {
    const int index = ws_param_find(point->model->params, point->model->param_count, key);
    return ws_params_text(point->params, (size_t)index);
}

TEST(a_rate_is_the_same_point_however_it_is_written) {
    const char *const cases[][2] = {
        {"code=conv rate=0.75", "code=conv rate=3/4"},
        {"code=conv rate=2/4", "code=conv"},
        {"code=conv rate=0.333", "code=conv generators=133/171/165"},
        {"code=conv rate=0.875 puncture=1000101/1111010", "code=conv puncture=1000101/1111010"},
        {"code=wifi-ldpc rate=0.8333", "code=wifi-ldpc info_bits=1620"},
        {"code=nr-ldpc info_bits=500 rate=0.5", "code=nr-ldpc info_bits=500 rate=1/2"},
        {"code=nr-ldpc info_bits=120 rate=120/1024", "code=nr-ldpc info_bits=120 coded_bits=1024"},
        {"code=nr-ldpc info_bits=500 rate=120/1024", "code=nr-ldpc info_bits=500 coded_bits=4267"},
        {"code=nr-ldpc coded_bits=1000 rate=0.29", "code=nr-ldpc info_bits=290 coded_bits=1000"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_point_t *a = point_of("link", 1, "%s ebn0_db=2", cases[i][0]);
        ws_point_t *b = point_of("link", 1, "%s ebn0_db=2", cases[i][1]);
        assert_string_equal(a->settings, b->settings);
        ws_point_destroy(a);
        ws_point_destroy(b);
    }
    ws_point_t *point = point_of("link", 1, "code=nr-ldpc rate=120/1024 ebn0_db=2");
    assert_string_equal(value_of(point, "rate"), "15/128");
    ws_point_destroy(point);
}

// The free distance of DVB-S's rate 7/8 is 3, and its union bound at 5.5 dB about 6e-5.
TEST(rate_7_8_has_its_free_distance_and_comes_close_to_the_union_bound) {
    const ws_conv_code_t code = ws_conv_code((const unsigned[]){0171, 0133}, 2);
    ws_puncturing_t pattern;
    assert_true(ws_puncturing_parse(&pattern, 2, "1 0 0 0 1 0 1; 1 1 1 1 0 1 0"));
    const ws_conv_distance_t standard = ws_punctured_distance(&code, &pattern);
    assert_int_equal(standard.free, 3);
    pattern = ws_pattern_for_rate(&code, ws_fraction(7, 8));
    assert_false(ws_conv_distance_is_better(standard, ws_punctured_distance(&code, &pattern)));
    const outcome_t outcome = simulate_until(
        point_of("link", 1, "code=conv generators=171/133 puncture=1000101/1111010 ebn0_db=5.5"),
        300, 100);
    assert_between(ber_of(&outcome), 4e-5, 8e-5);
}

// They are part of the points' numbers.
TEST(the_patterns_that_are_drawn_for_a_rate_stay_the_same) {
    const char *const cases[][2] = {{"3/5", "111/110"},
                                    {"2/5", "11/11/10"},
                                    {"9/10", "100010111/111101000"},
                                    {"15/16", "111101100111111/100010011000000"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_point_t *point = point_of("link", 1, "code=conv rate=%s ebn0_db=2", cases[i][0]);
        assert_string_equal(value_of(point, "puncture"), cases[i][1]);
        assert_null(point->shape.caution);
        ws_point_destroy(point);
    }
}

TEST(a_pattern_that_repeats_a_short_one_gives_its_results) {
    char rows[2][301] = {"", ""};
    for (size_t t = 0; t < 300; t++) {
        rows[0][t] = "110"[t % 3];
        rows[1][t] = "101"[t % 3];
    }
    const outcome_t long_one = simulate(
                        point_of("link", 1, "code=conv puncture=%s/%s ebn0_db=3 block_frames=64",
                                 rows[0], rows[1]),
                        2),
                    short_one = simulate(
                        point_of("link", 1, "code=conv rate=3/4 ebn0_db=3 block_frames=64"), 2);
    assert_true(fer_of(&short_one) > 0);
    assert_memory_equal(long_one.tally, short_one.tally, sizeof long_one.tally);
}

TEST(any_pattern_sends_the_bits_that_it_marks) {
    enum { INFO_BITS = 150, STEPS = INFO_BITS + 6, OUTPUTS = 3 };
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    const ws_conv_code_t code = ws_conv_code((const unsigned[]){0133, 0171, 0165}, OUTPUTS);
    ws_conv_t *whole = ws_conv_new(&code, INFO_BITS);
    uint32_t info[INFO_BITS], all[STEPS * OUTPUTS], sent[STEPS * OUTPUTS];
    for (size_t i = 0; i < INFO_BITS; i++)
        info[i] = (uint32_t)ws_xoshiro_next(&random);
    ws_conv_encode(whole, info, all);
    for (unsigned period = 1; period < 200; period += 7) {
        ws_puncturing_t pattern = {.period = period};
        for (unsigned t = 0; t < period; t++)
            pattern.sent[t] = (uint8_t)(ws_xoshiro_next(&random) >> 61);
        ws_conv_t *punctured = ws_conv_new_punctured(&code, &pattern, INFO_BITS);
        ws_conv_encode(punctured, info, sent);
        size_t count = 0;
        for (size_t i = 0; i < WS_COUNT_OF(all); i++)
            if (pattern.sent[i / OUTPUTS % period] >> i % OUTPUTS & 1)
                assert_int_equal(sent[count++], all[i]);
        assert_int_equal(count, ws_puncturing_sent_bits(&pattern, STEPS));
        ws_conv_destroy(punctured);
    }
    ws_conv_destroy(whole);
}

TEST(long_periods_and_steps_that_send_nothing_decode_without_noise) {
    const char *const cases[] = {"puncture=11110111111111111111/11110111111111111110", "rate=0.67",
                                 "rate=0.35", "rate=31/32"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const outcome_t outcome =
            simulate(point_of("link", 1, "code=conv %s ebn0_db=14 block_frames=64", cases[i]), 1);
        assert_null(outcome.shape.caution);
        assert_int_equal(outcome.tally[WS_FRAME_ERRORS].count, 0);
    }
}

TEST(left_justified_generators_get_a_warning) {
    const char *const cases[] = {"54/60", "554/744", "554/624/764", "13/14", "6/7"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_point_t *point = point_of("link", 1, "code=conv generators=%s ebn0_db=2", cases[i]);
        if (i < 3)
            assert_contains(point->shape.caution ? point->shape.caution : "", "left-justified");
        else
            assert_null(point->shape.caution);
        ws_point_destroy(point);
    }
}

TEST(a_rate_or_pattern_that_cannot_be_had_is_refused_with_the_cause) {
    const char *const cases[][2] = {
        {"ebn0_db=1 code=nr-ldpc rate=3/2", "a fraction or a decimal from 0.001 to 1"},
        {"ebn0_db=1 code=wifi-ldpc rate=0.501", "it has rate 1/2, 2/3"},
        {"ebn0_db=1 code=conv rate=0.4 generators=7/5", "needs three generators"},
        {"ebn0_db=1 code=conv rate=0.61237", "fewer digits"},
        {"ebn0_db=1 code=conv puncture=111001", "as in MATLAB, write 110/101"},
        {"ebn0_db=1 code=conv puncture=110/10", "2 equal rows"},
        {"ebn0_db=1 code=conv puncture=00/00", "a rate above 1"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        assert_contains(refusal_of("link", cases[i][0]), cases[i][1]);
}

// The array code of 3 by 7 blocks of 7. A decoder that was written apart from this one
// gives FER 7.2e-3 at 4 dB, and 2.1e-2 without the last block column.
TEST(unsent_columns_cost_what_another_decoder_finds) {
    char text[512] = "7 3 7\n";
    for (int cell = 0; cell < 21; cell++)
        ws_text_append(text, sizeof text, "%d%c", cell / 7 * (cell % 7) % 7,
                       cell % 7 == 6 ? '\n' : ' ');
    ws_error_t error;
    char *tidy = ws_file_format_tidy(&ws_matrix_file_format, text, &error);
    assert_non_null(tidy);
    ws_attachment_t *file = ws_attachment_of_text(tidy, strlen(tidy));
    char settings[256], refused[300];
    snprintf(settings, sizeof settings, "code=alist decoder=sum-product ebn0_db=4 matrix=@%s",
             ws_hash_hex(ws_attachment_hash(file)).text);
    const struct {
        const char *more;
        double fer;
    } cases[] = {{"none", 7.2e-3}, {"43:49", 2.1e-2}, {"43:49 interleaver=random", 2.1e-2}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const outcome_t outcome = simulate_until(
            point_of("link", 1, "%s unsent_columns=%s", settings, cases[i].more), 1000, 100);
        assert_near(fer_of(&outcome), cases[i].fer, 0.12 * cases[i].fer);
    }
    snprintf(refused, sizeof refused, "%s unsent_columns=0:6", settings);
    assert_contains(refusal_of("link", refused), "columns from 1 to 49");
    snprintf(refused, sizeof refused, "%s unsent_columns=1:20", settings);
    assert_contains(refusal_of("link", refused), "29 bits are sent");
    ws_attachment_release(file);
    free(tidy);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rate_is_the_same_point_however_it_is_written),
        cmocka_unit_test(rate_7_8_has_its_free_distance_and_comes_close_to_the_union_bound),
        cmocka_unit_test(the_patterns_that_are_drawn_for_a_rate_stay_the_same),
        cmocka_unit_test(a_pattern_that_repeats_a_short_one_gives_its_results),
        cmocka_unit_test(any_pattern_sends_the_bits_that_it_marks),
        cmocka_unit_test(long_periods_and_steps_that_send_nothing_decode_without_noise),
        cmocka_unit_test(left_justified_generators_get_a_warning),
        cmocka_unit_test(a_rate_or_pattern_that_cannot_be_had_is_refused_with_the_cause),
        cmocka_unit_test(unsent_columns_cost_what_another_decoder_finds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
