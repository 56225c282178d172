#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "tests/support/wifi_tools.h"
#include "waveform/l2s/log_sgn.h"
#include "waveform/l2s/per_table.h"
#include "waveform/models/wifi/tally.h"

#define SETUP "mcs=4 channel=tgax-d "

static outcome_t run(const char *settings, uint64_t packets) {
    return simulate(point_of("wifi", 1, SETUP "%s %s block_frames=%zu",
                             calibration_setting(SAMPLE_CALIBRATION), settings, (size_t)packets),
                    1);
}

static double mean_effective_db(const outcome_t *outcome) {
    return outcome->tally[WS_WIFI_EFFECTIVE_DB].sum / (double)outcome->tally[WS_FRAMES].count;
}

// Of a log-normal effective SINR on the sample's table.
static double expected_per(double mu, double sigma, double length_ratio) {
    const ws_per_table_t table = {3, {10.5, 11, 11.5}, {0.9, 0.2, 0.002}};
    double per = 0;
    for (int step = -6000; step <= 6000; step++) {
        const double z = step / 1000.0;
        const double one = ws_per_table_at(&table, 10 * log10(exp(mu + sigma * z)), 1);
        per += exp(-z * z / 2) / sqrt(2 * M_PI) / 1000 * (1 - pow(1 - one, length_ratio));
    }
    return per;
}

TEST(log_sgn_loses_the_share_that_its_fits_and_its_table_give) {
    const double at_14_db = expected_per(2.4, 0.4, 1), at_18_db = expected_per(2.9, 0.5, 1);
    const struct {
        const char *settings;
        double per;
    } cases[] = {
        {"snr_db=14", at_14_db},
        {"snr_db=18", at_18_db},
        {"snr_db=15", 0.75 * at_14_db + 0.25 * at_18_db},
        {"snr_db=18 payload_bytes=8000", expected_per(2.9, 0.5, 8)},
        {"snr_db=14 interferers=2 inr_db=-4 log_sgn_form=direct", expected_per(2.1, 0.4, 1)},
        {"snr_db=16 interferers=2 sir_db=18 log_sgn_form=direct",
         (expected_per(2.1, 0.4, 1) + expected_per(2.3, 0.6, 1)) / 2}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "fidelity=log-sgn %s", cases[i].settings);
        const outcome_t outcome = run(settings, 1000001);
        assert_int_equal(outcome.tally[WS_FRAMES].count, 1000001);
        assert_int_equal(outcome.tally[WS_BITS].count, 0);
        assert_near(fer_of(&outcome), cases[i].per, 0.002);
    }
}

TEST(the_low_storage_form_takes_theta_and_an_inr_for_each_interferer) {
    const ws_log_sgn_t inr = {-0.2, 0.3, -1, 0.5};
    const double step = 0.02;
    double loss_db = 0;
    for (int i = -100; i <= 100; i++)
        for (int j = -100; j <= 100; j++)
            loss_db += step * ws_log_sgn_density(&inr, step * i) * step *
                       ws_log_sgn_density(&inr, step * j) * 10 *
                       log10(1 + 0.7 * (exp(step * i) + exp(step * j)));
    const outcome_t outcome = run("fidelity=log-sgn snr_db=18 interferers=2 inr_db=0", 1000000);
    assert_near(mean_effective_db(&outcome), 2.9 * WS_DB_PER_LN - loss_db, 0.01);
}

TEST(eesm_and_rbir_see_the_channels_of_the_full_phy_and_lose_as_many_packets) {
    const outcome_t full = simulate(point_of("wifi", 1, SETUP "snr_db=16 block_frames=2000"), 1);
    const char *const mappings[] = {"fidelity=eesm snr_db=16", "fidelity=rbir snr_db=16"};
    for (size_t i = 0; i < WS_COUNT_OF(mappings); i++) {
        const outcome_t mapped = run(mappings[i], 2000);
        assert_near(mapped.tally[WS_WIFI_SINR_DB].sum, full.tally[WS_WIFI_SINR_DB].sum, 0.1);
        assert_near(fer_of(&mapped), fer_of(&full), 0.06);
    }
}

TEST(beta_is_that_of_the_number_of_interferers_unless_it_is_given) {
#define BESIDE_TWO "fidelity=eesm snr_db=16 interferers=2 inr_db=0"
    const outcome_t stored = run(BESIDE_TWO, 64), same = run(BESIDE_TWO " beta=6", 64),
                    higher = run(BESIDE_TWO " beta=7", 64);
    assert_true(mean_effective_db(&stored) == mean_effective_db(&same));
    assert_true(mean_effective_db(&stored) < mean_effective_db(&higher));
}

// Here 600 bytes take an extra segment, which gains 0.6 dB; their length alone gains 0.1.
TEST(another_payload_moves_the_table_by_its_real_code_rate) {
    char text[4096] = "";
    FILE *file = fopen(WS_SOURCE_DIR "/examples/wifi-fidelities.cal", "r");
    assert_non_null(file);
    assert_true(fread(text, 1, sizeof text - 1, file) > 0);
    fclose(file);
#define SHORTER                                                                                    \
    SETUP "tx_antennas=8 rx_antennas=2 streams=2 payload_bytes=600 snr_db=6.5 block_frames=1600 "
    const outcome_t full = simulate(point_of("wifi", 1, SHORTER), 1);
    const outcome_t mapped =
        simulate(point_of("wifi", 1, SHORTER "fidelity=rbir %s", calibration_setting(text)), 1);
    assert_near(fer_of(&mapped), fer_of(&full), 0.1);
}

static const char *caution_of(const char *settings, const char *more_lines) {
    char text[2048];
    snprintf(text, sizeof text, "%.*s%send\n", (int)(strlen(SAMPLE_CALIBRATION) - strlen("end\n")),
             SAMPLE_CALIBRATION, more_lines);
    ws_point_t *point =
        point_of("wifi", 1, SETUP "fidelity=log-sgn %s %s", settings, calibration_setting(text));
    const char *caution = point->shape.caution;
    ws_point_destroy(point);
    return caution ? caution : "";
}

TEST(a_rough_answer_comes_with_a_caution) {
    assert_string_equal(caution_of("snr_db=19 payload_bytes=1500", "snr 20 3.1 0.5 0 0\n"), "");
    assert_contains(caution_of("snr_db=19", "snr 28 4 0.5 0 0\n"), "too far apart");
    assert_contains(caution_of("snr_db=18 payload_bytes=40", ""),
                    "calibrate with this payload_bytes");
    assert_contains(caution_of("snr_db=18", "revision 99\n"), "another revision");
    assert_contains(caution_of("snr_db=18 interferers=1 inr_db=0", "theta 1 0.8 0.9\n"),
                    "fits this set-up poorly");
    assert_string_equal(caution_of("snr_db=18 interferers=2 inr_db=0", ""), "");
}

TEST(only_the_abstractions_carry_a_histogram) {
    ws_point_t *point = point_of("wifi", 1, SETUP "snr_db=10");
    assert_int_equal(ws_layout_cells(&point->layout), WS_STANDARD_CELLS + 3);
    ws_point_destroy(point);
}

TEST(what_the_calibration_does_not_cover_is_refused_by_name) {
    static const char *const CASES[][2] = {
        {SETUP "fidelity=log-sgn snr_db=18.5", "outside the calibrated range of 14 to 18 dB"},
        {SETUP "fidelity=log-sgn snr_db=13.9", "snr_db = 13.9 lies outside"},
        {SETUP "fidelity=log-sgn snr_db=15 interferers=2 inr_db=1",
         "inr_db = 1 lies outside the calibrated range of -4 to 0 dB"},
        {SETUP "fidelity=log-sgn snr_db=15 interferers=1 inr_db=0", "made for interferers = 0, 2"},
        {SETUP "fidelity=eesm snr_db=15 interferers=3 inr_db=0", "lacks fidelity = eesm with"},
        {SETUP "fidelity=log-sgn snr_db=15 interferers=2 inr_db=-1 log_sgn_form=direct",
         "no direct fit for interferers = 2 at inr_db = -1"},
        {"mcs=5 channel=tgax-d fidelity=eesm snr_db=15", "another set-up: mcs = 4, not 5"},
        {"mcs=4 channel=tgax-b tx_antennas=2 fidelity=rbir snr_db=15",
         "tx_antennas = 1, not 2; channel = tgax-d, not tgax-b"},
        {SETUP "distance_m=5 fidelity=eesm snr_db=15", "distance_m = 15, not 5"},
        {SETUP "allocation=192 fidelity=eesm snr_db=15", "allocation = none, not 192"},
        {SETUP "iterations=20 fidelity=eesm snr_db=15", "iterations = 6, not 20"}};
    char settings[256];
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        snprintf(settings, sizeof settings, "%s %s", CASES[i][0],
                 calibration_setting(SAMPLE_CALIBRATION));
        assert_contains(refusal_of("wifi", settings), CASES[i][1]);
    }
    assert_contains(refusal_of("wifi", SETUP "fidelity=eesm snr_db=15"),
                    "needs calibration = FILE");
    // None of these changes the effective SINR, and EESM has no range.
    snprintf(settings, sizeof settings,
             SETUP "distance_m=40 guard_interval_us=0.8 fidelity=eesm snr_db=50 %s",
             calibration_setting(SAMPLE_CALIBRATION));
    assert_string_equal(refusal_of("wifi", settings), "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(log_sgn_loses_the_share_that_its_fits_and_its_table_give),
        cmocka_unit_test(the_low_storage_form_takes_theta_and_an_inr_for_each_interferer),
        cmocka_unit_test(eesm_and_rbir_see_the_channels_of_the_full_phy_and_lose_as_many_packets),
        cmocka_unit_test(beta_is_that_of_the_number_of_interferers_unless_it_is_given),
        cmocka_unit_test(another_payload_moves_the_table_by_its_real_code_rate),
        cmocka_unit_test(a_rough_answer_comes_with_a_caution),
        cmocka_unit_test(only_the_abstractions_carry_a_histogram),
        cmocka_unit_test(what_the_calibration_does_not_cover_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
