// Bands that share PRBs, the width of a channel, and where the path loss holds.
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"

// Small cells have the propagation of umi, so here they differ from macro cells only by their band.
#define ALIKE "scenario=umi min_distance_m=0 carrier_ghz=3.5 power_dbm=30 prbs=50 indoor_share=0"

static const char *row_of_six(const char *band) {
    char text[200];
    snprintf(text, sizeof text,
             "x_m,y_m,sectors,band\n0,0,1\n60,0,1,%s\n120,0,1\n180,0,1,%s\n240,0,1\n300,0,1,%s",
             band, band, band);
    return sites_setting(text);
}

static const cell_run_t *run_row(const char *band, const char *settings) {
    return run_cell(ALIKE " isd_m=60 %s %s", row_of_six(band), settings);
}

TEST(two_bands_on_one_carrier_are_as_one_band) {
    static const char *const CASES[] = {"slots=300", "slots=300 interferers=0",
                                        "slots=600 traffic=video video_mbps=0.5"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *one = run_row("macro", CASES[i]), *two = run_row("small", CASES[i]);
        assert_near(cell_mean(two, WS_SIR_DB), cell_mean(one, WS_SIR_DB), 1e-4);
        assert_near(cell_mean(two, WS_SINR_DB), cell_mean(one, WS_SINR_DB), 0.01);
    }
}

// One RU of each band, which the other alone disturbs.
static const cell_run_t *run_pair(const char *settings) {
    return run_cell(ALIKE
                    " isd_m=60 ues_per_ru=20 slots=200 scheduler=round-robin fading=off %s %s",
                    sites_setting("x_m,y_m,sectors,band\n0,0,1\n60,0,1,small"), settings);
}

TEST(bands_interfere_as_far_as_their_prbs_overlap) {
    // 25 of the 50 PRBs are 9 MHz.
    const cell_run_t *whole = run_pair("small_carrier_ghz=3.5"),
                     *half = run_pair("small_carrier_ghz=3.509");
    const cell_run_t *none = run_pair("small_carrier_ghz=3.518"),
                     *far = run_pair("small_carrier_ghz=3.6");
    assert_near(cell_mean(half, WS_SIR_DB), cell_mean(whole, WS_SIR_DB) + 10 * log10(2), 0.03);
    assert_between(cell_mean(half, WS_SINR_DB), cell_mean(whole, WS_SINR_DB) + 0.5,
                   cell_mean(none, WS_SINR_DB) - 5);
    assert_near(cell_mean(none, WS_SINR_DB), cell_mean(far, WS_SINR_DB), 0.5);
}

TEST(a_narrow_band_within_a_wide_one_is_disturbed_in_all_its_prbs) {
    ws_point_t *point = point_of("cell", 1, "carrier_ghz=3.5 prbs=273 small_rus=3 small_prbs=51");
    const ws_cell_settings_t settings = ws_cell_settings(point->params);
    const ws_overlap_t *wide = &settings.bands[WS_BAND_MACRO].overlaps[WS_BAND_SMALL];
    assert_true(wide->first_prb == 111 && wide->prbs == 51);
    assert_true(settings.bands[WS_BAND_SMALL].overlaps[WS_BAND_MACRO].share == 1);
    ws_point_destroy(point);
}

TEST(the_spectral_efficiency_has_no_step_beside_a_standard_channel) {
    double widths_mhz[3];
    for (int i = 0; i < 3; i++) {
        const cell_run_t *run = run_cell(ALONE " ues_per_ru=1 slots=100 prbs=%d", 50 + i);
        widths_mhz[i] =
            cell_mean(run, WS_CELL_THROUGHPUT_MBPS) / cell_figure(run, "spectral_efficiency");
    }
    assert_near(widths_mhz[1], 20, 1e-4);
    assert_near(widths_mhz[1] - widths_mhz[0], 0.36, 0.03);
    assert_near(widths_mhz[2] - widths_mhz[1], 0.36, 0.03);
}

static const char *caution_of(const char *settings, const char *sites) {
    ws_point_t *point = point_of("cell", 1, "%s %s", settings, *sites ? sites_setting(sites) : "");
    const char *caution = point->shape.caution;
    ws_point_destroy(point);
    return caution ? caution : "none";
}

TEST(a_value_outside_the_validity_of_the_path_loss_gets_a_caution) {
    static const char *const CASES[][3] = {
        {"scenario=uma", "", "none"},
        {"scenario=umi small_rus=3 mmwave_rus=3", "", "none"},
        {"scenario=rma small_rus=3", "", "none"},
        {"scenario=inh mmwave_rus=3", "", "none"},
        {"scenario=uma isd_m=20000", "", "uma ends at 5 km"},
        {"scenario=umi isd_m=6000", "", "umi ends at 5 km"},
        {"scenario=rma isd_m=12000", "", "rma ends at 5 km"},
        {"scenario=inh isd_m=200", "", "inh ends at 150 m"},
        {"height_m=100", "", "near 25 m"},
        {"scenario=umi height_m=35", "", "near 10 m"},
        {"small_rus=3 small_height_m=40", "", "small cells"},
        {"scenario=rma height_m=5", "", "from 10 m up"},
        {"min_distance_m=2", "", "starts at 10 m"},
        {"scenario=rma high_loss_share=0.5", "", "low-loss"},
        {"height_m=100", "x,y,height\n0,0,20\n900,0,30", "none"},
        {"height_m=100", "x,y,height\n0,0,20\n900,0,", "near 25 m"},
        {"scenario=rma", "x,y,height\n0,0,30\n900,0,200", "up to 150 m"},
        {"scenario=uma", "x,y\n0,0\n500,0\n7000,0", "ends at 5 km"},
        {"scenario=uma", "x,y\n0,0\n500,0\n20000,0\n20500,0", "ends at 5 km"},
        {"scenario=uma", "x,y\n0,0\n3000,0\n6000,0\n9000,0", "none"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        assert_contains(caution_of(CASES[i][0], CASES[i][1]), CASES[i][2]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_bands_on_one_carrier_are_as_one_band),
        cmocka_unit_test(bands_interfere_as_far_as_their_prbs_overlap),
        cmocka_unit_test(a_narrow_band_within_a_wide_one_is_disturbed_in_all_its_prbs),
        cmocka_unit_test(the_spectral_efficiency_has_no_step_beside_a_standard_channel),
        cmocka_unit_test(a_value_outside_the_validity_of_the_path_loss_gets_a_caution),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
