#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "waveform/dsp/modem.h"
#include "waveform/models/link/closed_form.h"
#include "waveform/models/link/tally.h"

TEST(uncoded_error_rates_match_the_closed_forms) {
    const char *const channels[] = {"awgn", "rayleigh", "rician k_factor_db=10"};
    const double k_factors[] = {INFINITY, 0, 10};
    for (int modulation = 0; ws_modulation_names[modulation]; modulation++)
        for (size_t channel = 0; channel < 3; channel++) {
            const int bits = (int)ws_bits_per_symbol((ws_modulation_t)modulation);
            const double ebn0_db = 1.5 * bits;
            const outcome_t outcome = simulate(
                point_of("link", 1, "modulation=%s channel=%s ebn0_db=%g block_frames=1000",
                         ws_modulation_names[modulation], channels[channel], ebn0_db),
                3);
            const double ser = (double)outcome.tally[WS_LINK_SYMBOL_ERRORS].count /
                               (double)outcome.tally[WS_LINK_SYMBOLS].count;
            assert_near(ber_of(&outcome) / ws_uncoded_ber(bits, ebn0_db, k_factors[channel]), 1,
                        0.015);
            assert_near(ser / ws_uncoded_ser(bits, ebn0_db, k_factors[channel]), 1, 0.015);
        }
}

// IT++ 4.3.1 gives FER 5.96e-2 and BER 3.38e-3 here, from 2000 frame errors.
TEST(the_k9_code_matches_an_outside_simulation) {
    const outcome_t outcome = simulate_until(
        point_of("link", 1, "code=conv generators=753/561 info_bits=184 ebn0_db=2"), 4000, 100);
    assert_near(fer_of(&outcome) / 5.96e-2, 1, 0.1);
    assert_near(ber_of(&outcome) / 3.38e-3, 1, 0.12);
}

// The published distance spectra of 802.11's codes: wrong bits at each distance from the free one.
// At these error rates the bound is nearly met; 0.1 dB moves the BER by 30 %.
TEST(punctured_codes_come_close_to_the_union_bound) {
    const struct {
        int inputs, free_distance;
        double ebn0_db, wrong_bits[6];
    } codes[] = {{2, 6, 4.5, {3, 70, 285, 1276, 6160, 27128}},
                 {3, 5, 5, {42, 201, 1492, 10469, 62935, 379644}},
                 {5, 4, 5.5, {92, 528, 8694, 79453, 792114, 7375573}}};
    for (size_t i = 0; i < WS_COUNT_OF(codes); i++) {
        const int inputs = codes[i].inputs;
        ws_point_t *point = point_of("link", 1, "code=conv rate=%d/%d info_bits=4000 ebn0_db=%g",
                                     inputs, inputs + 1, codes[i].ebn0_db);
        const double esn0 = pow(10, codes[i].ebn0_db / 10) * inputs / (inputs + 1);
        double bound = 0;
        for (int term = 0; term < 6; term++)
            bound += codes[i].wrong_bits[term] / inputs *
                     gaussian_tail(sqrt(2 * esn0 * (codes[i].free_distance + term)));
        const outcome_t outcome = simulate_until(point, 200, 10000);
        print_message("BER %.2e, union bound %.2e\n", ber_of(&outcome), bound);
        assert_between(ber_of(&outcome) / bound, 0.7, 1.3);
    }
}

TEST(every_modulation_and_rate_is_free_of_errors_without_noise) {
    const char *const rates[] = {"1/2", "1/3", "2/3", "3/4", "5/6"};
    for (int i = 0; i < 7 * 5 * 2; i++) {
        const outcome_t outcome =
            simulate(point_of("link", 1, "modulation=%s code=conv rate=%s interleaver=%s %s%d",
                              ws_modulation_names[i % 7], rates[i % 5], i % 2 ? "random" : "none",
                              "channel=rician ebn0_db=100 block_frames=33 info_bits=", 1 + 7 * i),
                     1);
        assert_int_equal(outcome.tally[WS_FRAMES].count, 33);
        assert_int_equal(outcome.tally[WS_BIT_ERRORS].count, 0);
    }
}

TEST(higher_rates_make_more_errors) {
    const char *const rates[] = {"1/3", "1/2", "2/3", "3/4", "5/6"};
    double before = 1e-5;
    for (size_t i = 0; i < WS_COUNT_OF(rates); i++) {
        const outcome_t outcome = simulate(
            point_of("link", 1, "code=conv rate=%s ebn0_db=3 block_frames=1024", rates[i]), 2);
        assert_between(ber_of(&outcome), 1.5 * before, 0.1);
        before = ber_of(&outcome);
    }
}

TEST(goodput_is_the_bits_of_good_frames_per_symbol) {
    ws_point_t *point = point_of("link", 1, "modulation=16qam code=conv info_bits=95 ebn0_db=0");
    ws_cell_t tally[WS_STANDARD_CELLS + 6] = {{.count = 1000}, {.count = 250}};
    double figures[11];
    point->model->report(point->params, tally, figures);
    assert_near(figures[0], 0.75 * 95 / 51, 1e-12); // 202 coded bits fill 50.5 symbols
    assert_true(figures[1] < figures[0] && figures[0] < figures[2]);
    assert_true(isnan(figures[3])); // no symbol error rate with a code
    ws_point_destroy(point);
}

TEST(bad_settings_are_refused) {
    const char *const cases[][2] = {
        {"code=conv", "needs ebn0_db or esn0_db"},
        {"ebn0_db=1 esn0_db=1", "not both"},
        {"ebn0_db=1 coded_bits=999", "gives 1000"},
        {"ebn0_db=1 code=conv generators=753", "two or three"},
        {"ebn0_db=1 code=conv generators=138/171", "octal"},
        {"ebn0_db=1 code=conv generators=1167/1545", "from 1 to 777"},
        {"ebn0_db=1 code=conv generators=1/1", "no memory"},
        {"ebn0_db=1 code=conv generators=7/5 rate=1/3", "needs three generators"},
        {"ebn0_db=1 code=conv generators=7/7/5 rate=3/4", "needs two generators"},
        {"ebn0_db=1 code=conv puncture=10/00", "a rate above 1"},
        {"ebn0_db=1 code=conv puncture=11/10 rate=3/4", "gives rate 2/3"},
        {"ebn0_db=1 code=conv info_bits=100001", "at most 100000"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        assert_contains(refusal_of("link", cases[i][0]), cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(uncoded_error_rates_match_the_closed_forms),
        cmocka_unit_test(the_k9_code_matches_an_outside_simulation),
        cmocka_unit_test(punctured_codes_come_close_to_the_union_bound),
        cmocka_unit_test(every_modulation_and_rate_is_free_of_errors_without_noise),
        cmocka_unit_test(higher_rates_make_more_errors),
        cmocka_unit_test(goodput_is_the_bits_of_good_frames_per_symbol),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
