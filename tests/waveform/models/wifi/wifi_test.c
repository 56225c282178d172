// The model as a whole.
#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "tests/support/wifi_tools.h"

static outcome_t run(const char *settings, unsigned packets) {
    return simulate(point_of("wifi", 1, "%s block_frames=%u", settings, packets), 1);
}

static double fer(const char *settings, unsigned packets) {
    const outcome_t outcome = run(settings, packets);
    return fer_of(&outcome);
}

static double figure(const char *settings, unsigned packets, const char *name) {
    const outcome_t outcome = run(settings, packets);
    ws_point_t *point = point_of("wifi", 1, "%s", settings);
    double figures[32];
    point->model->report(point->params, outcome.tally, figures);
    size_t index = 0;
    while (strcmp(point->model->figures[index], name) != 0)
        index++;
    ws_point_destroy(point);
    return figures[index];
}

TEST(every_allowed_mode_decodes_without_noise) {
    assert_int_equal(check_noiseless_modes("channel=awgn", 1), 7 * 12 * 8 + 4 * 10 * 4);
    assert_true(check_noiseless_modes("channel=tgax-d", 53) > 12);
}

TEST(users_who_share_an_ru_decode_without_noise) {
    const char *const cases[] = {"allocation=194 user=3 rx_antennas=2 streams=2",
                                 "allocation=194 user=2 rx_antennas=4 streams=2",
                                 "allocation=31 user=8",
                                 "allocation=31 user=4 rx_antennas=2",
                                 "allocation=97 user=3 rx_antennas=8 streams=4",
                                 "allocation=201/200 user=3 rx_antennas=3"};
    for (size_t i = 0; i < 2 * WS_COUNT_OF(cases); i++) {
        const outcome_t outcome = simulate(
            point_of("wifi", 1, "%s channel=%s tx_antennas=8 mcs=11 snr_db=150 block_frames=32",
                     cases[i / 2], i % 2 ? "awgn" : "tgax-d"),
            1);
        assert_int_equal(outcome.tally[WS_BIT_ERRORS].count, 0);
    }
}

TEST(forbidden_and_senseless_settings_are_refused_by_their_rule) {
    const char *const cases[][2] = {
        {"coding=bcc bandwidth_mhz=40", "BCC only on up to 242 tones"},
        {"coding=bcc allocation=192/113/200/114", "BCC only on up to 242 tones"},
        {"coding=bcc mcs=10", "BCC only up to MCS 9"},
        {"coding=bcc tx_antennas=5 rx_antennas=5 streams=5", "BCC only on up to 4 streams"},
        {"tx_antennas=2 streams=2", "needs rx_antennas = 2"},
        {"rx_antennas=2 streams=2", "needs tx_antennas = 2"},
        {"allocation=97", "need tx_antennas = 2"},
        {"allocation=193 tx_antennas=8 rx_antennas=8 streams=5", "a user of MU-MIMO 4 streams"},
        {"allocation=194 tx_antennas=8 rx_antennas=3 streams=3", "8 streams on a resource unit"},
        {"allocation=24 user=4", "has only 3"},
        {"allocation=24.5", "whole numbers"},
        {"allocation=0/0/0", "1, 2, 4 or 8"},
        {"allocation=0 payload_bytes=1000", "5.484 ms"},
        {"bandwidth_mhz=60", "20, 40, 80 and 160"},
        {"guard_interval_us=1", "0.8, 1.6 and 3.2"},
        {"interferers=1", "need inr_db"},
        {"interferers=1 inr_db=0 sir_db=0", "not both"},
        {"interferers=1 inr_db=61", "snr_db less inr_db"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "%s snr_db=10", cases[i][0]);
        assert_contains(refusal_of("wifi", settings), cases[i][1]);
    }
    assert_contains(refusal_of("wifi", "mcs=1"), "needs snr_db");
}

TEST(the_default_payload_shrinks_to_the_longest_packet_with_a_warning) {
    const outcome_t outcome = run("allocation=0 snr_db=20", 1);
    assert_contains(outcome.shape.caution, "5.484 ms");
    assert_int_equal(outcome.tally[WS_BITS].count, 8 * 507); // 340 symbols of 12 bits, less SERVICE
    assert_contains(refusal_of("wifi", "allocation=0 snr_db=20 payload_bytes=508"), "= 507");
    assert_contains(run("channel=tgax-f guard_interval_us=0.8 snr_db=20", 1).shape.caution,
                    "echoes");
    assert_null(run("channel=tgax-e guard_interval_us=0.8 snr_db=20", 1).shape.caution);
}

TEST(rates_are_those_of_the_standards_tables) {
    assert_near(figure("snr_db=9", 1, "phy_rate_mbps"), 7.3, 0.05);
    assert_near(figure("mcs=11 guard_interval_us=0.8 snr_db=9", 1, "phy_rate_mbps"), 143.4, 0.05);
    assert_near(figure("mcs=11 guard_interval_us=0.8 bandwidth_mhz=160 tx_antennas=8 rx_antennas=8 "
                       "streams=8 snr_db=9",
                       1, "phy_rate_mbps"),
                9607.8, 0.05);
    const double lost = fer("mcs=4 snr_db=10.6", 200);
    assert_between(lost, 0.1, 0.9);
    assert_near(figure("mcs=4 snr_db=10.6", 200, "throughput_mbps"), (1 - lost) * 8000 / (12 * 16),
                1e-9);
}

TEST(sinrs_follow_from_the_powers) {
    const struct {
        const char *settings;
        double sinr;
    } cases[] = {
        {"snr_db=10", 10},
        {"snr_db=10 tx_antennas=8 rx_antennas=2 streams=2", 40},
        {"snr_db=10 tx_antennas=4 allocation=193", 20},
        {"snr_db=10 interferers=3 inr_db=0", 2.5},
        {"snr_db=20 interferers=1 sir_db=10 tx_antennas=2 rx_antennas=2 streams=2", 100.0 / 11},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        assert_near(figure(cases[i].settings, 32, "sinr_db_mean"), 10 * log10(cases[i].sinr), 1e-3);
    // The mean logarithm of a Rayleigh channel's power is minus Euler's constant.
    assert_near(
        figure("channel=tgax-f distance_m=50 payload_bytes=1 snr_db=10", 640, "sinr_db_mean"),
        10 - 2.507, 0.25);
    assert_near(
        figure("channel=tgax-f distance_m=50 payload_bytes=1 snr_db=90 interferers=1 sir_db=7", 640,
               "sinr_db_mean"),
        7, 0.35);
}

TEST(an_inr_is_the_same_point_however_it_is_given) {
    ws_point_t *outright = point_of("wifi", 1, "interferers=2 snr_db=20.1 inr_db=4");
    ws_point_t *relative = point_of("wifi", 1, "interferers=2 snr_db=20.1 sir_db=16.1 streams=1");
    assert_string_equal(outright->settings, relative->settings);
    ws_point_destroy(outright);
    ws_point_destroy(relative);
}

// Points of the MATLAB curves by Sian Jin, University of Washington. The bounds are the curves'
// values 0.3 dB to each side on AWGN, and 0.5 dB with fading.
TEST(error_rates_lie_on_the_published_curves) {
    assert_between(fer("mcs=4 payload_bytes=1458 snr_db=10.75", 320), 0.04, 0.7);
    assert_between(fer("mcs=7 coding=bcc payload_bytes=1458 snr_db=19", 320), 0.18, 0.54);
    assert_between(fer("channel=tgax-d snr_db=3", 960), 0.24, 0.35);
    assert_between(fer("channel=tgax-d mcs=4 allocation=97 user=2 tx_antennas=8 rx_antennas=2 "
                       "streams=2 snr_db=18",
                       640),
                   0.23, 0.43);
    assert_between(fer("channel=tgax-d mcs=4 allocation=192 tx_antennas=4 rx_antennas=2 streams=2 "
                       "interferers=1 sir_db=16 snr_db=16",
                       1280),
                   0.178, 0.27);
}

TEST(removing_the_bias_helps_qam_and_leaves_qpsk_alone) {
    const double biased = fer("channel=tgax-d mcs=3 payload_bytes=200 snr_db=10", 960);
    assert_true(fer("channel=tgax-d mcs=3 payload_bytes=200 snr_db=10 equalizer=unbiased-mmse",
                    960) < biased - 0.02);
    assert_near(fer("channel=tgax-d mcs=1 payload_bytes=200 snr_db=4 equalizer=unbiased-mmse", 320),
                fer("channel=tgax-d mcs=1 payload_bytes=200 snr_db=4", 320), 0.005);
}

TEST(an_abandoned_block_returns_at_once_and_spoils_no_later_one) {
    ws_point_t *point = point_of("wifi", 1, "channel=tgax-b mcs=4 snr_db=14 block_frames=200");
    ws_error_t error;
    void *chain = point->model->prepare(point->params, &error);
    ws_cell_t tallies[3][16] = {0};
    const atomic_bool is_abandoned = true;
    for (size_t turn = 0; turn < 3; turn++) {
        const ws_block_t block = {.entry = {{1, 2, 3, 4}},
                                  .tally = tallies[turn],
                                  .watcher = {.is_abandoned = turn == 1 ? &is_abandoned : NULL}};
        assert_true(point->model->run_block(chain, &block, &error));
    }
    assert_int_equal(tallies[0][WS_FRAMES].count, 200);
    assert_int_equal(tallies[1][WS_FRAMES].count, 0);
    assert_memory_equal(tallies[0], tallies[2], sizeof tallies[0]);
    point->model->release(chain);
    ws_point_destroy(point);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_allowed_mode_decodes_without_noise),
        cmocka_unit_test(users_who_share_an_ru_decode_without_noise),
        cmocka_unit_test(forbidden_and_senseless_settings_are_refused_by_their_rule),
        cmocka_unit_test(the_default_payload_shrinks_to_the_longest_packet_with_a_warning),
        cmocka_unit_test(rates_are_those_of_the_standards_tables),
        cmocka_unit_test(sinrs_follow_from_the_powers),
        cmocka_unit_test(an_inr_is_the_same_point_however_it_is_given),
        cmocka_unit_test(error_rates_lie_on_the_published_curves),
        cmocka_unit_test(removing_the_bias_helps_qam_and_leaves_qpsk_alone),
        cmocka_unit_test(an_abandoned_block_returns_at_once_and_spoils_no_later_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
