// The controllers' interface, what their actions do, and `adaptive`.
#include "tests/support/cell_bench.h"
#include "tests/support/check.h"

#define CONTROLLED ALONE " controller=adaptive placement_period_s=1 slots=4000"

static struct {
    size_t count;
    ws_observation_t observations[32]; // their pointers are stale
    ws_flow_view_t embb;
    ws_resource_view_t site_link;
} calls;

static bool watch(const ws_observation_t *observation, ws_action_t *actions, ws_buffer_t *memory,
                  ws_error_t *error) {
    (void)actions;
    if (memory->length != calls.count)
        return ws_fail(error, "the memory was not kept");
    ws_buffer_append(memory, "x", 1);
    calls.observations[calls.count++] = *observation;
    calls.embb = observation->flows[WS_EMBB];
    calls.site_link = observation->resources[observation->ran->paths[0][WS_SITE_LINK]];
    return true;
}

TEST(a_controller_is_called_after_each_period_with_its_memory) {
    // The periods are 300 and 1,000 slots, and calls wait for the end of a window of 80.
    static const uint32_t SLOTS[] = {320, 640, 960, 1200, 1520, 1840, 2160};
    calls.count = 0;
    bench_t bench = bench_of(CONTROLLED " control_period_ms=150 placement_period_s=0.5 slots=2400");
    assert_true(bench_run_under(&bench, watch));
    assert_int_equal(calls.count, WS_COUNT_OF(SLOTS));
    for (size_t i = 0; i < calls.count; i++) {
        assert_int_equal(calls.observations[i].slot, SLOTS[i]);
        assert_int_equal(calls.observations[i].period_slots, SLOTS[i] - (i > 0 ? SLOTS[i - 1] : 0));
        assert_int_equal(calls.observations[i].may_move, i == 3 || i == 6);
    }
    bench_clear(&bench);
}

TEST(a_controller_sees_what_the_network_has_measured) {
    // 200 Mb/s, which are 12,500 bytes a slot, meet a link of half that.
    calls.count = 0;
    bench_t bench = bench_of(CONTROLLED " prbs=273 ues_per_ru=10 traffic=video video_mbps=20 "
                                        "site_link_gbps=0.1 control_period_ms=1000 slots=6000");
    assert_true(bench_run_under(&bench, watch));
    assert_near(calls.embb.offered_bytes, 12500, 250);
    assert_near(calls.embb.offered_packets, 10 * 60 / 2000.0, 0.005);
    assert_near(calls.embb.delivered_bytes, 6250, 50);
    assert_near(calls.embb.used_prbs, 6250 / (39973.0 / 273), 1);
    assert_near(calls.embb.missed_share, 0.5, 0.03);
    assert_near(calls.site_link.use, 1, 0.01);
    assert_near(calls.site_link.loss, 0.5, 0.03);
    bench_clear(&bench);
}

static ws_action_t planned;
static bool is_impatient;

// For embb at the first RU, when the first placement period has passed.
static bool follow_plan(const ws_observation_t *observation, ws_action_t *actions,
                        ws_buffer_t *memory, ws_error_t *error) {
    (void)memory;
    (void)error;
    if (observation->may_move || is_impatient)
        actions[WS_EMBB] = planned;
    return true;
}

static bench_t run_plan(const char *settings, ws_action_t action) {
    bench_t bench = bench_of(settings);
    planned = action;
    is_impatient = false;
    assert_true(bench_run_under(&bench, follow_plan));
    return bench;
}

TEST(a_new_share_holds_from_the_next_window) {
    bench_t bench = run_plan(CONTROLLED " prbs=100 lending=off",
                             (ws_action_t){0.25, {WS_TIER_CENTRAL, WS_TIER_SITE}});
    assert_true(cell_series(&bench.run, "embb_prb_use", 0.04, 1) == 1);
    assert_true(cell_series(&bench.run, "embb_prb_use", 1.04, 2) == 0.25);
    assert_true(cell_figure(&bench.run, "moves") == 0);
    bench_clear(&bench);
}

TEST(moving_a_vdu_puts_its_signals_on_the_fronthaul_after_a_gap) {
    bench_t bench = run_plan(CONTROLLED " move_gap_ms=100 site_link_gbps=1",
                             (ws_action_t){1, {WS_TIER_CENTRAL, WS_TIER_LOCAL}});
    const cell_run_t *run = &bench.run;
    const double mbps = cell_series(run, "embb_throughput_mbps", 0.2, 1);
    print_message("fronthaul: %g Mb/s before, and %g after\n",
                  cell_series(run, "fronthaul_mbps", 0, 1),
                  cell_series(run, "fronthaul_mbps", 1.12, 2));
    assert_true(cell_series(run, "fronthaul_mbps", 0, 1) == 0);
    assert_near(cell_series(run, "fronthaul_mbps", 1.12, 2), 51 * 6.272, 1e-9);
    assert_near(cell_series(run, "site_link_use", 0.2, 1), mbps / 1000, 1e-4);
    assert_near(cell_series(run, "site_link_use", 1.12, 1.96), 51 * 6.272 / 1000, 1e-6);
    assert_true(cell_series(run, "site_server_use", 1.04, 2) == 0);
    // Of the 240 slots from 1 s on, the first was scheduled already, and 40 follow the gap.
    assert_near(cell_series(run, "embb_throughput_mbps", 1, 1.12), mbps * 41 / 240, 1e-6);
    assert_true(cell_figure(run, "moves") == 1 && cell_series(run, "embb_moves", 1, 1.04) == 1);
    assert_true(cell_series(run, "embb_local_vdus", 1, 2) == 1);
    bench_clear(&bench);
}

TEST(while_a_vcu_moves_its_packets_wait) {
    bench_t bench = run_plan(CONTROLLED " traffic=video move_gap_ms=80",
                             (ws_action_t){1, {WS_TIER_LOCAL, WS_TIER_SITE}});
    const cell_run_t *run = &bench.run;
    assert_true(cell_series(run, "embb_throughput_mbps", 1.04, 1.08) == 0);
    assert_near(cell_series(run, "embb_throughput_mbps", 1, 1.2), 10, 0.5);
    assert_near(cell_series(run, "embb_transport_ms_p95", 1.08, 1.12), 75, 8);
    assert_true(cell_figure(run, "embb_loss") == 0);
    assert_true(cell_series(run, "local_server_use", 0, 1) == 0);
    assert_true(cell_series(run, "central_server_use", 1.04, 2) == 0);
    bench_clear(&bench);
}

TEST(while_a_vcu_moves_its_full_buffers_pause) {
    bench_t bench = run_plan(CONTROLLED, (ws_action_t){1, {WS_TIER_LOCAL, WS_TIER_SITE}});
    assert_near(cell_series(&bench.run, "embb_prb_use", 1, 1.2), 1 - 50.0 / 200, 1e-9);
    bench_clear(&bench);
}

TEST(actions_against_the_rules_fail_the_point) {
    static const struct {
        ws_action_t action;
        bool is_impatient;
        const char *reason;
    } CASES[] = {{{0.7, {WS_TIER_CENTRAL, WS_TIER_SITE}}, false, "add up to at most 1"},
                 {{-0.1, {WS_TIER_CENTRAL, WS_TIER_SITE}}, false, "not be negative"},
                 {{NAN, {WS_TIER_CENTRAL, WS_TIER_SITE}}, false, "shares must"},
                 {{0.5, {WS_TIER_LOCAL, WS_TIER_SITE}}, true, "once in a placement period"},
                 {{0.5, {WS_TIER_SITE, WS_TIER_LOCAL}}, false, "in that order"},
                 {{0.5, {200, 200}}, false, "in that order"},
                 {{0.5, {WS_TIER_CENTRAL, WS_TIER_CENTRAL}}, false, "too far from its RU"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        bench_t bench = bench_of(CONTROLLED " traffic=mixed");
        planned = CASES[i].action;
        is_impatient = CASES[i].is_impatient;
        assert_false(bench_run_under(&bench, follow_plan));
        assert_contains(bench.error.text, "the controller's action for RU 1");
        assert_contains(bench.error.text, CASES[i].reason);
        bench_clear(&bench);
    }
}

TEST(adaptive_shares_follow_the_demand_and_come_back) {
    // In the second second, video in urllc needs 34 of the 100 PRBs.
    static const char RUSH[] =
        ALONE " prbs=100 ues_per_ru=12 traffic=mixed traffic_shares=1/0/0/0/0 rush_share=0.83 "
              "rush_traffic=video video_mbps=8 video_slice=urllc urllc_target_ms=50 "
              "urllc_share=0.1 slots=6000";
    const cell_run_t *fixed = run_cell("%s controller=static", RUSH);
    const cell_run_t *run = run_cell("%s controller=adaptive", RUSH);
    assert_between(cell_series(fixed, "urllc_on_time_share", 1.6, 2), 0, 0.1);
    assert_true(cell_series(run, "urllc_on_time_share", 1.6, 2) == 1);
    assert_near(cell_series(run, "urllc_prb_share", 0, 1), 0.1, 0.02);
    assert_between(cell_series(run, "urllc_prb_share", 1.6, 2), 0.34, 0.55);
    assert_near(cell_series(run, "urllc_prb_share", 2.6, 3), 0.1, 0.02);
    // However much another needs, a slice keeps half of its starting share.
    run = run_cell("%s controller=adaptive video_mbps=30", RUSH);
    assert_near(cell_series(run, "embb_prb_use", 1.24, 2), 0.45, 1e-9);
}

TEST(without_lending_adaptive_hands_on_a_share_that_is_not_needed) {
    static const char IDLE[] = CONTROLLED " prbs=100 traffic=mixed traffic_shares=1/0/0/1/0";
    assert_near(cell_series(run_cell("%s", IDLE), "urllc_prb_share", 1, 2), 0.33, 0.01);
    const cell_run_t *run = run_cell("%s lending=off", IDLE);
    assert_between(cell_series(run, "embb_prb_use", 1, 2), 0.9, 0.99);
    assert_true(cell_figure(run, "urllc_met_share") == 1);
    // One that misses its target keeps it.
    run = run_cell("%s lending=off site_link_ms=20", IDLE);
    assert_near(cell_series(run, "urllc_prb_share", 1, 2), 0.33, 0.01);
}

TEST(adaptive_moves_the_slice_that_can_bear_the_gap) {
    // Moving either slice's vCU would do, and urllc's load is the larger.
    const cell_run_t *run =
        run_cell(CONTROLLED " traffic=mixed traffic_shares=0/0/1/0/0 video_mbps=3 rush_share=0.5 "
                            "rush_start_s=0 rush_end_s=9 rush_traffic=iot iot_period_s=0.002 "
                            "iot_slice=urllc urllc_app=central central_cores=0.04");
    assert_true(cell_series(run, "embb_central_vcus", 1, 2) == 0);
    assert_true(cell_series(run, "urllc_central_vcus", 1, 2) == 1);
}

TEST(adaptive_moves_functions_off_what_is_overloaded) {
    static const struct {
        const char *settings, *loss, *placement;
        double at_end;
    } CASES[] = {{"embb_vdu=local site_link_gbps=0.2", "lost_prb_share", "embb_local_vdus", 0},
                 {"site_cores=0.2", "lost_prb_share", "embb_local_vdus", 1},
                 {"central_cores=0.02", "embb_transport_loss", "embb_central_vcus", 0}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run =
            run_cell(CONTROLLED " traffic=video video_mbps=5 slots=10000 %s", CASES[i].settings);
        assert_true(cell_series(run, CASES[i].loss, 0.2, 1) > 0.2);
        assert_true(cell_series(run, CASES[i].loss, 1.6, 5) == 0);
        assert_true(cell_series(run, CASES[i].placement, 1, 5) == CASES[i].at_end);
        assert_true(cell_figure(run, "moves") == 1);
    }
}

TEST(adaptive_moves_nothing_without_need_or_without_room) {
    static const char *const CASES[] = {"", "site_cores=0.2 site_link_gbps=0.2",
                                        "site_cores=0.2 local_cores=0.2",
                                        "site_cores=0.2 site_link_ms=0.3"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell(CONTROLLED " traffic=video video_mbps=5 %s", CASES[i]);
        assert_true(cell_figure(run, "moves") == 0);
        assert_int_equal(cell_figure(run, "lost_prb_share") > 0, i > 0);
    }
    // A file on a slow link has used no PRB yet, but its fronthaul would need far more.
    const cell_run_t *run = run_cell(CONTROLLED " traffic=ftp ftp_mbps=4 site_link_gbps=0.001");
    assert_true(cell_figure(run, "site_link_use") > 0.9 && cell_figure(run, "moves") == 0);
    // The mean of these short files would fit on the link, but each of them would overflow it.
    run = run_cell(CONTROLLED " traffic=mixed traffic_shares=0/1/0/1/0 ftp_mbps=0.3 "
                              "file_bytes=20000 site_cores=0.3 site_link_gbps=0.3");
    assert_true(cell_figure(run, "lost_prb_share") > 0.1 && cell_figure(run, "moves") == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_controller_is_called_after_each_period_with_its_memory),
        cmocka_unit_test(a_controller_sees_what_the_network_has_measured),
        cmocka_unit_test(a_new_share_holds_from_the_next_window),
        cmocka_unit_test(moving_a_vdu_puts_its_signals_on_the_fronthaul_after_a_gap),
        cmocka_unit_test(while_a_vcu_moves_its_packets_wait),
        cmocka_unit_test(while_a_vcu_moves_its_full_buffers_pause),
        cmocka_unit_test(actions_against_the_rules_fail_the_point),
        cmocka_unit_test(adaptive_shares_follow_the_demand_and_come_back),
        cmocka_unit_test(without_lending_adaptive_hands_on_a_share_that_is_not_needed),
        cmocka_unit_test(adaptive_moves_the_slice_that_can_bear_the_gap),
        cmocka_unit_test(adaptive_moves_functions_off_what_is_overloaded),
        cmocka_unit_test(adaptive_moves_nothing_without_need_or_without_room),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
