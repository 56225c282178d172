// What a whole network must do, by cases that can be worked out on paper.
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"

#define BUSY_STREETS "scenario=umi rus=21 driving_share=0.7 driving_kmh=120"

TEST(one_ue_close_to_one_ru_gets_the_peak_rate) {
    // The transport blocks of TS 38.214 clause 5.1.3.2 for the best MCS, 2,000 times a second.
    static const struct {
        const char *settings;
        double bits, channel_hz;
    } CASES[] = {{"prbs=273", 319784, 100e6}, {"prbs=51 mcs_table=1", 44040, 20e6}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell(ALONE " ues_per_ru=1 slots=1000 %s", CASES[i].settings);
        assert_near(cell_mean(run, WS_UE_THROUGHPUT_MBPS), CASES[i].bits * 2000 / 1e6, 1e-5);
        assert_near(cell_mean(run, WS_CELL_THROUGHPUT_MBPS), CASES[i].bits * 2000 / 1e6, 1e-5);
        assert_near(cell_figure(run, "spectral_efficiency"),
                    CASES[i].bits * 2000 / CASES[i].channel_hz, 1e-9);
        assert_true(cell_figure(run, "prb_use") == 1 && cell_figure(run, "bler") == 0);
    }
}

TEST(without_fading_or_interference_the_sinr_is_the_link_budget) {
    const cell_run_t *run =
        run_cell(ALONE " ues_per_ru=1 static_share=1 fading=off power_dbm=0 slots=100");
    const double noise_dbm = -174 + 10 * log10(51 * 360e3) + 9;
    assert_near(cell_mean(run, WS_SINR_DB), cell_mean(run, WS_COUPLING_GAIN_DB) - noise_dbm, 0.03);
}

// Round robin gives each UE the same count of blocks if each RU has as many, so nearly the same
// here.
TEST(under_full_load_the_sinr_is_that_of_the_geometry) {
    static const char DROP[] = "scenario=umi rus=21 ues_per_ru=60 indoor_share=0 replicas=2";
    const double geometry_db = cell_mean(run_cell("%s fidelity=geometry", DROP), WS_SINR_DB);
    for (int interferers = 0; interferers <= 20; interferers += 10) {
        const cell_run_t *run =
            run_cell("%s static_share=1 fading=off scheduler=round-robin slots=400 interferers=%d",
                     DROP, interferers);
        assert_near(cell_mean(run, WS_SINR_DB), geometry_db, 0.2);
    }
}

TEST(the_outer_loop_settles_at_its_target) {
    static const double TARGETS[] = {0.02, 0.1, 0.3};
    for (size_t i = 0; i < WS_COUNT_OF(TARGETS); i++) {
        // No UE here is so weak or so strong that it runs out of MCSs.
        const cell_run_t *run = run_cell(
            "scenario=umi layout=dense rus=1 isd_m=25 elements=1 indoor_share=0 power_dbm=-8 "
            "ues_per_ru=5 slots=40000 bler_target=%g",
            TARGETS[i]);
        print_message("target %g: %.4f\n", TARGETS[i], cell_figure(run, "bler"));
        assert_near(cell_figure(run, "bler") / TARGETS[i], 1, 0.05);
    }
    // In a network the edge UEs fail more often even at the lowest MCS, and the others hold it.
    const cell_run_t *run = run_cell("scenario=uma slots=8000");
    const double others =
        (double)(cell_count(run, WS_FIRST_ERRORS) - cell_count(run, WS_LOWEST_MCS_ERRORS)) /
        (double)(cell_count(run, WS_FIRST_TRANSMISSIONS) - cell_count(run, WS_LOWEST_MCS_BLOCKS));
    print_message("uma: %.4f, and %.4f above the lowest MCS\n", cell_figure(run, "bler"), others);
    assert_near(others, 0.1, 0.01);
}

TEST(harq_combines_its_transmissions) {
    // Without fading a block that failed would mostly fail again, unless its copies add up.
    static const char STILL[] = "scenario=inh static_share=1 fading=off bler_target=0.5 slots=2000";
    const cell_run_t *once = run_cell("%s transmissions=1", STILL),
                     *twice = run_cell("%s transmissions=2", STILL);
    assert_true(cell_figure(once, "residual_bler") == cell_figure(once, "bler"));
    assert_between(cell_figure(twice, "bler"), 0.3, 0.6);
    assert_between(cell_figure(twice, "residual_bler"), 0, 0.002);
    assert_near(cell_figure(twice, "transmissions_mean"), 1 + cell_figure(twice, "bler"), 0.01);
}

TEST(a_stale_cqi_and_speed_cost_throughput) {
    static const char HALL[] = "scenario=inh slots=2000 cqi_period_slots=10";
    const double fresh =
        cell_mean(run_cell("%s walking_kmh=5 cqi_delay_slots=1", HALL), WS_CELL_THROUGHPUT_MBPS);
    const double late =
        cell_mean(run_cell("%s walking_kmh=5 cqi_delay_slots=10", HALL), WS_CELL_THROUGHPUT_MBPS);
    const double fast =
        cell_mean(run_cell("%s walking_kmh=30 cqi_delay_slots=1", HALL), WS_CELL_THROUGHPUT_MBPS);
    assert_between(late / fresh, 0.6, 0.97);
    assert_between(fast / fresh, 0.4, 0.9);
}

TEST(every_offered_bit_is_delivered_dropped_or_still_queued) {
    static const char *const CASES[] = {
        "warmup_slots=0", "warmup_slots=333 window_slots=7", "transmissions=1 handover_gap_ms=0",
        "small_rus=9 file_bytes=3000 ftp_mbps=20 harq_delay_slots=32 scheduler=max-rate"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell(
            BUSY_STREETS " traffic=mixed traffic_shares=1/3/3/2/1 video_mbps=8 slots=3000 %s",
            CASES[i]);
        assert_true(cell_count(run, WS_HANDOVERS) > 50 && cell_count(run, WS_HARQ_FAILURES) > 0);
        assert_true(cell_count(run, WS_DROPPED_BITS) > 0 && cell_count(run, WS_QUEUED_BITS) > 0);
        assert_int_equal(cell_count(run, WS_OFFERED_BITS), cell_count(run, WS_DELIVERED_BITS) +
                                                               cell_count(run, WS_DROPPED_BITS) +
                                                               cell_count(run, WS_QUEUED_BITS));
    }
}

TEST(a_handover_keeps_the_queue_and_interrupts_it) {
    static const char CARS[] =
        BUSY_STREETS " indoor_share=0 traffic=video video_mbps=0.2 video_budget_ms=1e5 slots=4000";
    const cell_run_t *swift = run_cell("%s handover_gap_ms=0", CARS),
                     *slow = run_cell("%s handover_gap_ms=200", CARS);
    assert_true(cell_count(slow, WS_HANDOVERS) > 100);
    assert_int_equal(cell_count(slow, WS_DROPPED_BITS), 0);
    assert_true(cell_mean(slow, WS_DELAY_MS) > cell_mean(swift, WS_DELAY_MS) + 5);
}

TEST(hysteresis_and_the_time_to_trigger_hold_handovers_back) {
    static const char CARS[] = BUSY_STREETS " traffic=iot slots=8000";
    const cell_run_t *eager = run_cell("%s hysteresis_db=0 time_to_trigger_ms=0", CARS);
    const cell_run_t *calm[] = {run_cell("%s hysteresis_db=6 time_to_trigger_ms=0", CARS),
                                run_cell("%s hysteresis_db=0 time_to_trigger_ms=480", CARS)};
    assert_in_range(cell_count(eager, WS_PING_PONGS), 100, cell_count(eager, WS_HANDOVERS));
    for (size_t i = 0; i < WS_COUNT_OF(calm); i++) {
        assert_in_range(cell_count(calm[i], WS_HANDOVERS), 50, cell_count(eager, WS_HANDOVERS) / 2);
        assert_in_range(cell_count(calm[i], WS_PING_PONGS), 0,
                        cell_count(eager, WS_PING_PONGS) / 3);
    }
    assert_int_equal(cell_count(run_cell("%s time_to_trigger_ms=5120", CARS), WS_HANDOVERS), 0);
    assert_int_equal(
        cell_count(run_cell("rus=21 static_share=1 hysteresis_db=0 traffic=iot"), WS_HANDOVERS), 0);
}

TEST(max_rate_wins_in_total_and_loses_at_the_edge) {
    static const char *const SCHEDULERS[] = {"round-robin", "proportional-fair", "max-rate"};
    double totals[3], edges[3];
    for (size_t i = 0; i < 3; i++) {
        const cell_run_t *run = run_cell("scenario=umi slots=3000 scheduler=%s", SCHEDULERS[i]);
        totals[i] = cell_mean(run, WS_CELL_THROUGHPUT_MBPS);
        edges[i] = cell_quantile(run, WS_UE_THROUGHPUT_MBPS, 0.05);
        print_message("%s: %.2f Mb/s a cell, %.4f Mb/s at the edge\n", SCHEDULERS[i], totals[i],
                      edges[i]);
    }
    assert_true(totals[2] > 1.3 * totals[1] && edges[2] < edges[1] / 10);
    assert_true(totals[1] > 1.05 * totals[0]);
}

TEST(each_service_offers_its_rate_and_an_idle_ru_serves_it_in_the_next_slot) {
    static const struct {
        const char *settings;
        double bits_per_s, tolerance;
    } CASES[] = {{"traffic=ftp ftp_mbps=0.2 file_bytes=1000", 2e5, 0.03},
                 {"traffic=video video_mbps=0.5", 5e5, 0.005},
                 {"traffic=v2x", 8 * (300 + 4 * 190) / 0.5, 0.001},
                 {"traffic=iot iot_period_s=0.05", 8 * 32 / 0.05, 0.03}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell(
            ALONE " ues_per_ru=40 prbs=106 slots=20000 warmup_slots=0 %s", CASES[i].settings);
        assert_near(cell_figure(run, "offered_bits") / (40 * 10 * CASES[i].bits_per_s), 1,
                    CASES[i].tolerance);
        // Half a slot of waiting, and one of sending.
        assert_near(cell_mean(run, WS_DELAY_MS + WS_SERVICE_FTP + i), 0.75, 0.06);
    }
    const cell_run_t *mixed = run_cell(
        ALONE " ues_per_ru=4000 traffic=mixed traffic_shares=0/0/0/1/3 slots=2000 warmup_slots=0");
    assert_near((double)cell_count(mixed, WS_DELIVERED_PACKETS + WS_SERVICE_V2X) / (1000 * 10), 1,
                0.1);
    assert_near((double)cell_count(mixed, WS_DELIVERED_PACKETS + WS_SERVICE_IOT) / 3000, 1, 0.1);
}

// Pollaczek and Khinchine: with a load of 1/2, a file waits half as long as it takes to send.
TEST(files_at_the_peak_rate_queue_as_in_m_d_1) {
    const double service_ms = 20 * 0.5, file_bits = 20 * 44040;
    const cell_run_t *run = run_cell(ALONE " ues_per_ru=1 mcs_table=1 fading=off static_share=1 "
                                           "traffic=ftp file_bytes=%.0f ftp_mbps=%g slots=1000000",
                                     file_bits / 8, 0.5 * file_bits / service_ms / 1000);
    assert_near(cell_figure(run, "prb_use"), 0.5, 0.01);
    assert_near(cell_mean(run, WS_DELAY_MS), 1.5 * service_ms + 0.25, 0.4);
}

TEST(bands_on_separate_carriers_do_not_interfere_with_each_other) {
    static const char PAIR[] =
        "scenario=inh ues_per_ru=10 static_share=1 mcs_table=1 slots=400 small_carrier_ghz=5.9";
    const cell_run_t *apart =
        run_cell("%s %s", PAIR, sites_setting("x_m,y_m,sectors,band\n0,0,1,macro\n5,0,1,small\n"));
    const cell_run_t *together =
        run_cell("%s %s", PAIR, sites_setting("x_m,y_m,sectors,band\n0,0,1,small\n5,0,1,small\n"));
    assert_near(cell_mean(apart, WS_CELL_THROUGHPUT_MBPS), 44040 * 2000 / 1e6, 0.5);
    assert_true(cell_mean(together, WS_CELL_THROUGHPUT_MBPS) < 0.7 * 44040 * 2000 / 1e6);
    // An offset that no path makes up for leaves the macro RU without UEs.
    const cell_run_t *drawn =
        run_cell("%s small_offset_db=60 %s", PAIR,
                 sites_setting("x_m,y_m,sectors,band\n0,0,1,macro\n5,0,1,small\n"));
    assert_true(cell_figure(drawn, "prb_use") == 0.5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_ue_close_to_one_ru_gets_the_peak_rate),
        cmocka_unit_test(without_fading_or_interference_the_sinr_is_the_link_budget),
        cmocka_unit_test(under_full_load_the_sinr_is_that_of_the_geometry),
        cmocka_unit_test(the_outer_loop_settles_at_its_target),
        cmocka_unit_test(harq_combines_its_transmissions),
        cmocka_unit_test(a_stale_cqi_and_speed_cost_throughput),
        cmocka_unit_test(every_offered_bit_is_delivered_dropped_or_still_queued),
        cmocka_unit_test(a_handover_keeps_the_queue_and_interrupts_it),
        cmocka_unit_test(hysteresis_and_the_time_to_trigger_hold_handovers_back),
        cmocka_unit_test(max_rate_wins_in_total_and_loses_at_the_edge),
        cmocka_unit_test(each_service_offers_its_rate_and_an_idle_ru_serves_it_in_the_next_slot),
        cmocka_unit_test(files_at_the_peak_rate_queue_as_in_m_d_1),
        cmocka_unit_test(bands_on_separate_carriers_do_not_interfere_with_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
