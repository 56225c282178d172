// The whole link of model `nr`, against theory and against its own simpler cases.
#include "tests/support/check.h"
#include "tests/support/nr_tools.h"

#define STILL "channel=awgn tx_antennas=1 rx_antennas=1 reserved=off "

static double db_of(double ratio) {
    return 10 * log10(ratio);
}

TEST(on_awgn_it_has_the_error_rate_of_model_link) {
    const outcome_t link = simulate(point_of("link", 1,
                                             "code=nr-ldpc mcs=4 info_bits=480 coded_bits=1584 "
                                             "transport_block=on esn0_db=-1.8 block_frames=2048"),
                                    1);
    const char *settings = "channel=awgn prbs=6 mcs=4 reserved=off estimator=perfect "
                           "transmissions=1 block_frames=2048";
    assert_between(fer_of(&link), 0.1, 0.6); // where 0.1 dB changes it by a third
    assert_near(run_nr(1, "%s tx_antennas=1 rx_antennas=1 snr_db=-1.8", settings).fer,
                fer_of(&link), 0.045);
    // Whatever the precoder, two antennas gain 3 dB.
    assert_near(run_nr(1, "%s snr_db=-4.81", settings).fer, fer_of(&link), 0.045);
    // An error of 30 % is 0.09 of the 1.514 of noise that the SNR above stands for.
    assert_near(
        run_nr(1, "%s tx_antennas=1 rx_antennas=1 evm_percent=30 snr_db=-1.533", settings).fer,
        fer_of(&link), 0.045);
}

TEST(without_noise_every_kind_of_slot_arrives_at_once) {
    static const char *const CASES[] = {
        "mcs_table=4 mcs=26 layers=4 channel=awgn prbs=9 reserved=off",
        "layers=3 tx_antennas=12 rx_antennas=8 channel=cdl-b scs_khz=120 delay_spread_ns=30 prbs=5 "
        "prg_prbs=4 first_prb=3",
        "layers=2 detector=ml tdd_pattern=DDDSU dmrs_additional=3 prbs=3 ptrs=on ptrs_symbols=2",
        "prbs=1 mcs_table=3 mcs=0 symbols=3 first_symbol=0 tx_antennas=32 precoder=type1 "
        "scs_khz=60",
        "direction=uplink waveform=dft-s-ofdm prbs=15 mcs=27 tdd_pattern=DDSUU domain=time",
        "direction=uplink layers=4 rx_antennas=7 prbs=17 precoder=svd tx_antennas=5 "
        "reserved=all-slots"};
    static const char *const ESTIMATORS[] = {"perfect", "wiener", "ls"};
    for (size_t i = 0; i < 3 * WS_COUNT_OF(CASES); i++) {
        const nr_figures_t figures =
            run_nr(1, "%s estimator=%s snr_db=70 block_frames=24", CASES[i / 3], ESTIMATORS[i % 3]);
        assert_near(figures.share, 1, 0);
        assert_true(i % 3 == 0 ? isnan(figures.error_db) : figures.error_db < -25);
    }
}

TEST(soft_combining_steps_the_throughput_down_by_whole_transmissions) {
    static const double SNRS_DB[] = {8, 4, 0.3, -1.4, -10, -40};
    for (size_t i = 0; i < WS_COUNT_OF(SNRS_DB); i++) {
        const nr_figures_t figures =
            run_nr(1, STILL "prbs=20 block_frames=48 estimator=perfect snr_db=%g", SNRS_DB[i]);
        assert_near(figures.transmissions, fmin((double)i + 1, 4), 0);
        assert_near(figures.share, i < 4 ? 1.0 / (double)(i + 1) : 0, 1e-12);
        assert_near(figures.first_fer, i > 0, 0);
        assert_near(figures.fer, i >= 4, 0);
    }
}

TEST(a_limited_buffer_and_chase_combining_gain_less_from_a_retransmission) {
    const char *settings = STILL "prbs=32 mcs=28 transmissions=2 block_frames=4 estimator=perfect";
    assert_near(run_nr(1, "%s limited_buffer=off snr_db=10.35", settings).fer, 0, 0);
    assert_near(run_nr(1, "%s limited_buffer=on snr_db=10.35", settings).fer, 1, 0);
    assert_near(run_nr(1, "%s snr_db=14", settings).fer, 0, 0);
    assert_near(run_nr(1, "%s redundancy_versions=0 snr_db=14", settings).fer, 1, 0);
}

// In a still channel a block fails throughout or not at all, so no late transmission succeeds.
TEST(the_channel_goes_on_from_slot_to_slot) {
    const char *settings = "tx_antennas=1 rx_antennas=1 prbs=4 mcs=4 estimator=perfect "
                           "redundancy_versions=0 block_frames=48 snr_db=-2";
    const nr_figures_t slow = run_nr(100, "%s doppler_hz=0.1", settings),
                       fast = run_nr(100, "%s doppler_hz=200", settings);
    assert_between(slow.fer, 0.04, 0.2);
    assert_true(fast.fer < slow.fer / 3);
}

static double distortion_db(const char *settings) {
    return run_nr(4, "prbs=40 mcs=0 estimator=perfect snr_db=30 block_frames=8 %s", settings)
        .distortion_db;
}

TEST(without_impairments_both_domains_give_the_same_samples) {
    assert_true(distortion_db("domain=time channel=tdlc300 doppler_hz=1") < -50);
    assert_true(distortion_db("domain=time channel=cdl-a doppler_hz=1 tx_antennas=4 scs_khz=60 "
                              "delay_spread_ns=30 prbs=70") < -50);
    assert_true(distortion_db("timing_offset_ns=-1500 doppler_hz=1") < -50);
    assert_true(distortion_db("timing_offset_ns=1500 doppler_hz=1") < -50);
}

#define UPLINK "direction=uplink rx_antennas=1 channel=awgn cdm_groups=1 dmrs_additional=0 "

TEST(a_frequency_offset_and_doppler_give_the_interference_that_theory_does) {
    static const double OFFSETS[] = {0.01, -0.05, 0.2, 0.4}; // in subcarriers
    for (size_t i = 0; i < WS_COUNT_OF(OFFSETS); i++) {
        char settings[200];
        snprintf(settings, sizeof settings, UPLINK "frequency_offset_hz=%g", 15e3 * OFFSETS[i]);
        const double kept = pow(sin(M_PI * OFFSETS[i]) / (M_PI * OFFSETS[i]), 2);
        assert_near(distortion_db(settings), db_of((1 - kept) / kept), 0.1);
    }
    assert_near(distortion_db("domain=time channel=tdlb100 doppler_hz=750 rx_antennas=4"),
                db_of(pow(M_PI * 0.05, 2) / 6), 0.3);
}

// A window that misses a share of its symbol loses that twice: to the other subcarriers and to the
// symbol before. A little less is measured, since two prefixes are longer and some leaves the band.
TEST(a_path_beyond_the_prefix_gives_the_interference_that_theory_does) {
    const double missed = (6250 - 4687.5 / 2) / (1e9 / 15e3), kept = pow(1 - missed, 2);
    assert_near(distortion_db(UPLINK "timing_offset_ns=6250"), db_of((1 - kept) / kept) - 0.2, 0.2);
    assert_true(distortion_db("channel=tdl-b delay_spread_ns=2000 doppler_hz=1") > -30);
}

TEST(phase_noise_spills_what_its_symbols_mean_does_not_take) {
    const double variance = M_PI * 1e-8 * 50e3, span = 2 * M_PI * 50e3 / 15e3;
    const double in_mean = 2 * (span - 1 + exp(-span)) / (span * span);
    assert_near(distortion_db(UPLINK "phase_noise_dbc_hz=-80 phase_noise_corner_khz=50 ptrs=off"),
                db_of(variance * (1 - in_mean)), 0.2);
}

// Bussgang's theorem for a Gaussian signal. Somewhat over half of the distortion is in the band.
TEST(an_amplifier_distorts_as_theory_has_it_and_transform_precoding_helps) {
    double gain = 0, power = 0;
    for (int i = 0; i < 20000; i++) {
        const double input = (i + 0.5) / 1000,
                     factor = pow(1 + pow(input / pow(10, 0.4), 2), -0.25);
        gain += exp(-input) * input * factor / 1000;
        power += exp(-input) * input * factor * factor / 1000;
    }
    const double ofdm_db = distortion_db(UPLINK "backoff_db=4 rapp_smoothness=2");
    assert_between(ofdm_db - db_of(power / (gain * gain) - 1), db_of(0.55), db_of(0.7));
    assert_true(
        distortion_db("direction=uplink waveform=dft-s-ofdm backoff_db=4 rapp_smoothness=2") <
        ofdm_db - 4);
}

TEST(tracking_undoes_a_frequency_offset_and_the_ptrs_slow_phase_noise) {
    const char *offset = "prbs=12 mcs=19 snr_db=20 block_frames=24 frequency_offset_hz=-700";
    assert_true(run_nr(2, "%s", offset).first_fer < 0.05);
    assert_true(run_nr(2, "%s frequency_tracking=off", offset).first_fer > 0.9);
    const char *noise = STILL "prbs=24 mcs=22 snr_db=24 block_frames=48 phase_noise_dbc_hz=-32 "
                              "phase_noise_corner_khz=0.1";
    const nr_figures_t tracked = run_nr(1, "%s", noise), plain = run_nr(1, "%s ptrs=off", noise);
    assert_true(tracked.first_fer < 0.03 && plain.first_fer > 0.3);
    assert_true(tracked.error_db < plain.error_db - 8);
    assert_between(run_nr(1, "%s ptrs_symbols=4", noise).error_db, tracked.error_db + 1,
                   plain.error_db - 1);
}

// Each case lists its variants from the worst to the best, on the same channels and noise.
TEST(better_receivers_and_precoders_give_more_throughput) {
    static const char *const CASES[][4] = {
        {"channel=tdlc300 snr_db=4", "estimator=ls", "estimator=wiener", "estimator=perfect"},
        {"inr_db=10 snr_db=8 doppler_hz=100", "detector=mmse", "detector=mmse-irc",
         "estimator=perfect"},
        {"inr_db=30 rx_antennas=4 snr_db=6 doppler_hz=50", "detector=mmse", "estimator=wiener",
         "estimator=perfect"},
        {"layers=2 correlation=medium snr_db=14 doppler_hz=100", "estimator=ls",
         "detector=mmse-irc", "detector=ml"},
        {"tx_antennas=8 channel=cdl-c snr_db=-1 doppler_hz=20", "precoder=random", "precoder=type1",
         "precoder=svd"},
        {"tx_antennas=4 precoder=svd snr_db=0 doppler_hz=60 csi_period_slots=1",
         "csi_delay_slots=8", "csi_delay_slots=3", "csi_delay_slots=0"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        double last = 0;
        for (size_t j = 1; j < 4; j++) {
            const double share =
                run_nr(8, "prbs=8 block_frames=48 %s %s", CASES[i][0], CASES[i][j]).share;
            assert_between(share, j > 1 ? last + 0.015 : 0, 1);
            last = share;
        }
    }
}

TEST(link_adaptation_meets_its_target_and_beats_any_fixed_choice) {
    const char *settings = "prbs=6 precoder=type1 doppler_hz=10 block_frames=960";
    const nr_figures_t low = run_nr(1, "%s link_adaptation=on snr_db=0", settings);
    const nr_figures_t high = run_nr(2, "%s link_adaptation=on snr_db=18", settings);
    assert_near(low.first_fer, 0.1, 0.015);
    assert_near(high.first_fer, 0.1, 0.015);
    assert_near(run_nr(1, "%s link_adaptation=on snr_db=10 bler_target=0.3", settings).first_fer,
                0.3, 0.02);
    assert_true(high.mcs > low.mcs + 8 && high.layers > low.layers + 0.3);
    for (int mcs = 16; mcs <= 28; mcs += 6)
        for (int layers = 1; layers <= 2; layers++)
            assert_true(run_nr(1, "%s mcs=%d layers=%d snr_db=18", settings, mcs, layers).mbps <
                        high.mbps);
}

TEST(the_outer_loop_finds_the_gain_of_rejecting_an_interferer_with_any_processes) {
    const char *settings =
        "prbs=4 snr_db=10 inr_db=20 rx_antennas=4 layers=1 doppler_hz=40 block_frames=480";
    const nr_figures_t few = run_nr(2, "%s link_adaptation=on", settings);
    assert_near(few.first_fer, 0.1, 0.02);
    assert_true(few.mbps > 0.85 * run_nr(2, "%s mcs=16", settings).mbps);
    assert_near(run_nr(2, "%s link_adaptation=on harq_processes=32", settings).mbps / few.mbps, 1,
                0.05);
}

TEST(the_ptrs_is_measured_behind_the_rejection_of_an_interferer) {
    assert_true(run_nr(2, "prbs=8 snr_db=20 rx_antennas=4 inr_db=20 ptrs=on").share > 0.98);
}

// Each block has one channel, the same whatever its length.
TEST(the_throughput_does_not_depend_on_the_length_of_a_block) {
    const char *settings =
        "prbs=1 mcs=4 tx_antennas=1 rx_antennas=1 estimator=perfect doppler_hz=0 snr_db=-4 "
        "reserved=off iterations=8 transmissions=8";
    assert_near(run_nr(60, "%s block_frames=12", settings).share, run_nr(60, "%s", settings).share,
                0.005);
}

static void abandon_at_once(void *context, uint64_t frame, uint64_t bit_errors) {
    (void)frame;
    (void)bit_errors;
    *(atomic_bool *)context = true;
}

TEST(an_abandoned_block_ends_at_once_and_spoils_no_later_one) {
    ws_point_t *point = point_of("nr", 1,
                                 "prbs=4 snr_db=-3 frequency_offset_hz=100 link_adaptation=on "
                                 "transmissions=1 block_frames=200");
    ws_error_t error;
    ws_runner_t *runner = ws_runner_new(point, &error);
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    atomic_bool is_abandoned = false;
    outcome_t cut = {0}, whole = {0};
    ws_runner_watch(runner, (ws_watcher_t){&is_abandoned, abandon_at_once, &is_abandoned});
    assert_true(ws_runner_run(runner, 0, &entry, cut.tally, &error));
    assert_int_equal(cut.tally[WS_FRAME_ERRORS].count, 1);
    ws_runner_watch(runner, (ws_watcher_t){0});
    assert_true(ws_runner_run(runner, 0, &entry, whole.tally, &error));
    assert_memory_equal(whole.tally, simulate(point, 1).tally, sizeof whole.tally);
    assert_int_equal(whole.tally[WS_FRAMES].count, 200);
    ws_runner_destroy(runner);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_awgn_it_has_the_error_rate_of_model_link),
        cmocka_unit_test(without_noise_every_kind_of_slot_arrives_at_once),
        cmocka_unit_test(soft_combining_steps_the_throughput_down_by_whole_transmissions),
        cmocka_unit_test(a_limited_buffer_and_chase_combining_gain_less_from_a_retransmission),
        cmocka_unit_test(the_channel_goes_on_from_slot_to_slot),
        cmocka_unit_test(without_impairments_both_domains_give_the_same_samples),
        cmocka_unit_test(a_frequency_offset_and_doppler_give_the_interference_that_theory_does),
        cmocka_unit_test(a_path_beyond_the_prefix_gives_the_interference_that_theory_does),
        cmocka_unit_test(phase_noise_spills_what_its_symbols_mean_does_not_take),
        cmocka_unit_test(an_amplifier_distorts_as_theory_has_it_and_transform_precoding_helps),
        cmocka_unit_test(tracking_undoes_a_frequency_offset_and_the_ptrs_slow_phase_noise),
        cmocka_unit_test(better_receivers_and_precoders_give_more_throughput),
        cmocka_unit_test(link_adaptation_meets_its_target_and_beats_any_fixed_choice),
        cmocka_unit_test(
            the_outer_loop_finds_the_gain_of_rejecting_an_interferer_with_any_processes),
        cmocka_unit_test(the_ptrs_is_measured_behind_the_rejection_of_an_interferer),
        cmocka_unit_test(the_throughput_does_not_depend_on_the_length_of_a_block),
        cmocka_unit_test(an_abandoned_block_ends_at_once_and_spoils_no_later_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
