// The slices' shares of an RU, and their targets.
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"

#define SLICED ALONE " prbs=100 controller=static"
// Full buffers in embb. Files in urllc and video in mmtc, each far more than the band carries.
#define GREEDY                                                                                     \
    SLICED " ues_per_ru=30 traffic=mixed ftp_mbps=200 file_bytes=50000 video_mbps=100 "            \
           "ftp_slice=urllc video_slice=mmtc"

TEST(slices_at_full_load_get_just_their_shares) {
    for (int lends = 0; lends < 2; lends++) {
        const cell_run_t *run =
            run_cell(GREEDY " traffic_shares=1/1/1/0/0 embb_share=0.15 urllc_share=0.6 "
                            "mmtc_share=0.25 lending=%s",
                     lends ? "on" : "off");
        assert_true(cell_figure(run, "embb_prb_use") == 0.15);
        assert_true(cell_figure(run, "urllc_prb_use") == 0.6);
        assert_true(cell_figure(run, "mmtc_prb_use") == 0.25);
        assert_near(cell_figure(run, "urllc_throughput_mbps") /
                        cell_figure(run, "embb_throughput_mbps"),
                    4, 0.1);
    }
}

TEST(an_idle_share_is_lent_in_proportion_to_the_others) {
    static const char TWO[] =
        GREEDY " traffic_shares=1/1/0/0/0 embb_share=0.1 urllc_share=0.3 mmtc_share=0.4";
    const cell_run_t *kept = run_cell("%s lending=off", TWO), *lent = run_cell("%s", TWO);
    assert_true(cell_figure(kept, "embb_prb_use") == 0.1 && cell_figure(kept, "prb_use") == 0.4);
    assert_true(cell_figure(lent, "embb_prb_use") == 0.25 && cell_figure(lent, "prb_use") == 1);
    assert_true(cell_figure(lent, "embb_prb_share") == 0.1);
}

TEST(a_slice_at_full_load_cannot_delay_another) {
    static const char BOTH[] = SLICED " ues_per_ru=30 traffic=mixed traffic_shares=1/0/0/1/0";
    const size_t radio = WS_SLICE_DELAY_MS + WS_URLLC * WS_DELAY_PARTS + WS_IN_RADIO;
    const cell_run_t *apart = run_cell("%s urllc_share=0.1 lending=off", BOTH);
    const cell_run_t *lending = run_cell("%s urllc_share=0.1", BOTH);
    assert_true(cell_figure(apart, "embb_prb_use") == 0.9 && cell_figure(lending, "prb_use") == 1);
    assert_true(cell_mean(lending, radio) == cell_mean(apart, radio));
    assert_between(cell_mean(lending, radio), 0.5, 1); // each goes in the next slot
    assert_true(cell_figure(lending, "urllc_met_share") == 1);
    const cell_run_t *starved = run_cell("%s urllc_share=0", BOTH);
    assert_true(cell_figure(starved, "urllc_loss") == 1);
    assert_true(cell_figure(starved, "urllc_met_share") == 0);
}

TEST(without_lending_retransmissions_stay_within_the_share_too) {
    const cell_run_t *run = run_cell(
        "scenario=umi rus=21 ues_per_ru=30 prbs=50 driving_share=0.5 traffic=mixed "
        "traffic_shares=1/0/0/1/0 controller=static embb_share=0.4 lending=off slots=1000");
    assert_true(cell_count(run, WS_RETRANSMISSIONS) > 1000);
    assert_between(cell_figure(run, "embb_prb_use"), 0.39, 0.4);
}

TEST(shares_become_whole_prbs) {
    static const struct {
        const char *settings;
        double prbs[WS_SLICES + 1]; // and of the band
    } CASES[] = {{"", {60, 30, 10, 100}},
                 {"urllc_share=0.65", {30, 65, 5, 100}},
                 {"prbs=51", {31, 15, 5, 51}},
                 {"prbs=10 embb_share=0.98", {8, 1, 1, 10}},
                 {"prbs=10 embb_share=0.5 urllc_share=0.001 mmtc_share=0", {5, 1, 0, 10}}};
    static const char *const NAMES[] = {"embb_prb_share", "urllc_prb_share", "mmtc_prb_share"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell(SLICED " traffic=mixed slots=10 %s", CASES[i].settings);
        for (size_t slice = 0; slice < WS_SLICES; slice++)
            assert_near(cell_figure(run, NAMES[slice]) * CASES[i].prbs[WS_SLICES],
                        CASES[i].prbs[slice], 1e-9);
    }
}

TEST(a_ue_meets_its_target_by_its_delay_or_its_rate) {
    static const struct {
        const char *settings;
        double met_share;
    } CASES[] = {
        // A message takes 5.01 ms to the RU, and 0.5 to 1 ms from there.
        {"traffic=v2x site_link_ms=5 urllc_target_ms=6.02", 1},
        {"traffic=v2x site_link_ms=5 urllc_target_ms=5.5", 0},
        {"traffic=v2x site_link_ms=5 urllc_target_ms=5.5 urllc_reliability=0", 1},
        // On 1 Mb/s, one message in five is 300 bytes and takes 2.4 ms; the others take 1.52 ms.
        {"traffic=v2x ues_per_ru=1 site_link_gbps=0.001 urllc_target_ms=2.8 warmup_slots=0 "
         "urllc_reliability=0.8",
         1},
        {"traffic=v2x ues_per_ru=1 site_link_gbps=0.001 urllc_target_ms=2.8 warmup_slots=0 "
         "urllc_reliability=0.801",
         0},
        // A file takes 8 ms on the link and up to 2.1 ms elsewhere, and has 8 or 4 ms for its size.
        {"traffic=ftp file_bytes=10000 ftp_mbps=0.02 site_link_gbps=0.01 slots=80000 "
         "embb_reliability=0.6 embb_target_ms=2.2 embb_target_mbps=10",
         1},
        {"traffic=ftp file_bytes=10000 ftp_mbps=0.02 site_link_gbps=0.01 slots=80000 "
         "embb_reliability=0.6 embb_target_ms=2.2 embb_target_mbps=20",
         0},
        // Four full buffers share 20 Mb/s.
        {"site_link_gbps=0.02 embb_target_mbps=4.9", 1},
        {"site_link_gbps=0.02 embb_target_mbps=5.1", 0},
        // Nothing ever arrives, and what is late counts though it is still under way.
        {"traffic=v2x site_link_ms=1000 slots=1000", 0}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell(SLICED " ues_per_ru=4 %s", CASES[i].settings);
        assert_near(cell_figure(run, "met_share"), CASES[i].met_share, 0);
    }
}

TEST(the_time_series_gives_the_totals_again) {
    const cell_run_t *run =
        run_cell("scenario=umi rus=9 traffic=mixed traffic_shares=0/1/3/3/1 controller=adaptive "
                 "embb_vdu=local site_link_gbps=0.6 slots=4000 warmup_slots=0 replicas=2");
    static const char *const NAMES[] = {
        "embb_offered_mbps", "urllc_throughput_mbps", "embb_prb_use",       "mmtc_prb_share",
        "fronthaul_mbps",    "site_link_use",         "central_server_use", "local_server_use"};
    for (size_t i = 0; i < WS_COUNT_OF(NAMES); i++)
        assert_near(cell_series(run, NAMES[i], 0, 2) / cell_figure(run, NAMES[i]), 1, 1e-3);
    const size_t transport = WS_SLICE_DELAY_MS + WS_URLLC * WS_DELAY_PARTS + WS_IN_TRANSPORT;
    assert_near(cell_series(run, "urllc_transport_ms_mean", 0, 2) / cell_mean(run, transport), 1,
                0.05);
    assert_true(cell_series(run, "embb_local_vdus", 0, 2) == 1);
    assert_true(cell_series(run, "urllc_local_vcus", 0, 2) == 1);
    assert_true(cell_series(run, "urllc_local_vdus", 0, 2) == 0);
}

TEST(bad_settings_are_refused_with_the_reason) {
    static const char *const CASES[][2] = {
        {"controller=static embb_share=0.7 mmtc_share=0.4", "add up to 1.1"},
        {"controller=static embb_vcu=site embb_vdu=local", "must stand in that order"},
        {"controller=static traffic=v2x urllc_vcu=central", "must stand in that order"},
        {"controller=static site_cores=0", "embb_vdu needs a server at a site"},
        {"controller=static central_cores=0", "embb_vcu needs a server at the central office"},
        {"controller=static embb_vdu=central", "take 1.05 ms, and fronthaul_limit_ms is 0.25"},
        {"controller=static local_offices=20", "at most the number of sites, 19"},
        {"controller=adaptive control_period_ms=50", "100"},
        {"controller=adaptive placement_period_s=0.1", "may not be shorter"},
        {"controller=static rus=1000 ues_per_ru=1000 traffic=iot iot_period_s=0.001", "under way"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_contains(refusal_of("cell", CASES[i][0]), CASES[i][1]);
    char settings[160];
    static const char *const WITH_FILE[][2] = {{"local_offices=1", "only without a topology"},
                                               {"rus=6", "needs a server at site 2"},
                                               {"rus=3", "there is no site 2"}};
    for (size_t i = 0; i < WS_COUNT_OF(WITH_FILE); i++) {
        snprintf(settings, sizeof settings, "controller=static %s %s", WITH_FILE[i][0],
                 topology_setting("kind,name,site,cores\nlocal,east,,\nsite,,2,0\n"));
        assert_contains(refusal_of("cell", settings), WITH_FILE[i][1]);
    }
    snprintf(settings, sizeof settings,
             "controller=static rus=3 ues_per_ru=10000 traffic=iot iot_period_s=0.001 %s",
             topology_setting("kind,name,link_ms\nlocal,far,1000\n"));
    assert_contains(refusal_of("cell", settings), "under way");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slices_at_full_load_get_just_their_shares),
        cmocka_unit_test(an_idle_share_is_lent_in_proportion_to_the_others),
        cmocka_unit_test(a_slice_at_full_load_cannot_delay_another),
        cmocka_unit_test(without_lending_retransmissions_stay_within_the_share_too),
        cmocka_unit_test(shares_become_whole_prbs),
        cmocka_unit_test(a_ue_meets_its_target_by_its_delay_or_its_rate),
        cmocka_unit_test(the_time_series_gives_the_totals_again),
        cmocka_unit_test(bad_settings_are_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
