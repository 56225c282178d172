// The rush hour and the crowd.
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"

static const double V2X_MBPS = 10 * 8 * (300 + 4 * 190) / 5e6;

TEST(a_rush_hour_adds_its_ues_between_its_times) {
    static const char *const CONTROLLERS[] = {"none", "static"};
    for (size_t i = 0; i < WS_COUNT_OF(CONTROLLERS); i++) {
        const cell_run_t *run = run_cell(ALONE " ues_per_ru=100 traffic=v2x rush_share=0.75 "
                                               "slots=6000 window_slots=100 controller=%s",
                                         CONTROLLERS[i]);
        assert_near(cell_series(run, "offered_mbps", 0, 1), 25 * V2X_MBPS, 1e-9);
        assert_near(cell_series(run, "offered_mbps", 1, 2), 100 * V2X_MBPS, 1e-9);
        assert_near(cell_series(run, "offered_mbps", 2, 3), 25 * V2X_MBPS, 1e-9);
    }
}

TEST(on_a_ramp_the_ues_come_and_go_one_by_one) {
    const cell_run_t *run =
        run_cell(ALONE " ues_per_ru=1000 prbs=273 traffic=v2x rush_share=1 rush_start_s=0 "
                       "rush_end_s=3 ramp_s=2 slots=12000 window_slots=100");
    static const double SHARES[] = {0.25, 0.75, 1, 0.75, 0.25, 0};
    for (size_t second = 0; second < WS_COUNT_OF(SHARES); second++)
        assert_near(cell_series(run, "offered_mbps", (double)second, (double)second + 1) /
                        (1000 * V2X_MBPS),
                    SHARES[second], 0.01);
}

TEST(full_buffers_and_files_keep_to_their_times_too) {
    static const char *const CASES[] = {"full-buffer", "ftp file_bytes=1000",
                                        "iot iot_period_s=0.01"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell(ALONE " rush_share=1 slots=6000 traffic=%s", CASES[i]);
        assert_true(cell_series(run, "delivered_mbps", 0, 1) == 0);
        assert_true(cell_series(run, "delivered_mbps", 1, 1.04) > 0);
        assert_true(cell_series(run, "delivered_mbps", 1.96, 2) > 0);
        assert_true(cell_series(run, "delivered_mbps", 2.04, 3) == 0);
    }
}

TEST(a_crowd_loads_the_site_where_it_stands) {
    char sites[64];
    snprintf(sites, sizeof sites, "%s",
             sites_setting("x_m,y_m,sectors\n7000,300,1\n9000,300,1\n11000,300,1\n"));
    // Only the third site's link is too narrow for the crowd's 15 Mb/s.
    const char *topology = topology_setting("kind,name,site,link_gbps\nlocal,a,,\nsite,,3,0.005\n");
    for (int site = 1; site <= 3; site++) {
        const cell_run_t *run =
            run_cell("%s %s scenario=rma indoor_share=0 controller=static traffic=mixed "
                     "traffic_shares=0/0/0/0/1 crowd_share=0.5 crowd_traffic=video crowd_x_m=%d "
                     "crowd_y_m=400 crowd_radius_m=50 slots=6000",
                     sites, topology, 5000 + 2000 * site);
        assert_near(cell_series(run, "embb_offered_mbps", 1.2, 2), 15, 0.3);
        assert_near(cell_series(run, "embb_throughput_mbps", 1.2, 2), site == 3 ? 5 : 15, 0.3);
        assert_true(cell_series(run, "embb_offered_mbps", 0, 1) == 0);
    }
}

TEST(bad_settings_are_refused_with_the_reason) {
    static const char *const CASES[][2] = {
        {"rush_share=0.5 rush_start_s=1 rush_end_s=1", "must be after rush_start_s"},
        {"rush_share=0.6 crowd_share=0.6", "over 1"},
        {"crowd_share=0.5 crowd_traffic=video", "only with traffic = mixed"},
        {"scenario=inh crowd_share=0.5 crowd_x_m=500", "outside the area"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_contains(refusal_of("cell", CASES[i][0]), CASES[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rush_hour_adds_its_ues_between_its_times),
        cmocka_unit_test(on_a_ramp_the_ues_come_and_go_one_by_one),
        cmocka_unit_test(full_buffers_and_files_keep_to_their_times_too),
        cmocka_unit_test(a_crowd_loads_the_site_where_it_stands),
        cmocka_unit_test(bad_settings_are_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
