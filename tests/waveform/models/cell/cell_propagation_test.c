#include "tests/support/cell_tools.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "waveform/models/cell/propagation/large_scale.h"
#include "waveform/models/cell/propagation/penetration.h"

#include <strings.h>

static ws_scenario_t scenario_named(const char *name) {
    static const char *const NAMES[] = {"uma", "umi", "rma", "inh"};
    ws_scenario_t scenario = WS_UMA;
    while (scenario < WS_INH && strcasecmp(NAMES[scenario], name) != 0)
        scenario++;
    return scenario;
}

static ws_propagation_t outdoors(ws_scenario_t scenario, double x_m, double height_m) {
    return (ws_propagation_t){.scenario = scenario,
                              .carrier_ghz = 3.5F,
                              .elements = 1,
                              .sectors = 1,
                              .x_m = (float)x_m,
                              .height_m = (float)height_m};
}

// From 16 sites at the origin, which face along the x axis.
static ws_received_lanes_t arrivals_of(const ws_propagation_t *how, double height_m,
                                       double tilt_deg) {
    ws_site_lanes_t sites = {0};
    for (uint32_t lane = 0; lane < WS_SITE_LANES; lane++) {
        sites.index[lane] = lane;
        sites.height_m[lane] = (float)height_m;
        sites.power_db[lane] = 100;
        sites.tilt_sine[lane] = (float)sin(tilt_deg * M_PI / 180);
        sites.sectors[lane] = 1;
        sites.spacing_turns[lane] = 1;
    }
    ws_received_lanes_t arrivals = {0};
    ws_propagation_kernels()->propagate(how, &sites, 1, &arrivals);
    return arrivals;
}

TEST(path_losses_equal_the_outside_check_values) {
    enum { SCENARIO, CONDITION, CARRIER_GHZ, SITE_M, UE_M, DISTANCE_M, LOSS_DB };
    size_t count = 0;
    const reference_row_t *rows = read_reference("reference/tr38901-pathloss-checks.csv", &count);
    double worst_db = 0;
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        const double *values = row->numbers;
        ws_propagation_t how =
            outdoors(scenario_named(row->texts[SCENARIO]), values[DISTANCE_M], values[UE_M]);
        how.carrier_ghz = (float)values[CARRIER_GHZ];
        const ws_received_lanes_t arrivals = arrivals_of(&how, values[SITE_M], 0);
        const double loss_db =
            *row->texts[CONDITION] == 'L' ? arrivals.los_loss_db[0] : arrivals.nlos_loss_db[0];
        assert_near(loss_db, values[LOSS_DB], 0.02);
        worst_db = fmax(worst_db, fabs(loss_db - values[LOSS_DB]));
    }
    print_message("%zu losses, at most %.5f dB off\n", count, worst_db);
    assert_true(count > 100);
}

TEST(los_probabilities_are_those_of_the_standard) {
    static const struct {
        ws_scenario_t scenario;
        double distance_m, height_m, chance;
    } CASES[] = {
        {WS_UMA, 50, 1.5, 0.6494},   {WS_UMA, 500, 1.5, 0.0363}, {WS_UMA, 100, 22.5, 0.5543},
        {WS_UMA, 500, 22.5, 0.2239}, {WS_UMA, 18.05, 22.5, 1},   {WS_UMI, 15, 1.5, 1},
        {WS_UMI, 100, 1.5, 0.2310},  {WS_RMA, 500, 1.5, 0.6126}, {WS_INH, 4, 1, 1},
        {WS_INH, 40, 1, 0.6100},     {WS_INH, 100, 1, 0.4244}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const ws_propagation_t how =
            outdoors(CASES[i].scenario, CASES[i].distance_m, CASES[i].height_m);
        assert_near(arrivals_of(&how, 25, 0).los_chance[0], CASES[i].chance, 1e-4);
    }
}

// Against the mean power of a link, from which the antenna's gain is all that is missing.
static double antenna_gain_db(double zenith_deg, double azimuth_deg, int elements) {
    const double ground_m = 100, drop_m = ground_m * tan((zenith_deg - 90) * M_PI / 180);
    ws_propagation_t how = outdoors(WS_UMI, ground_m * cos(azimuth_deg * M_PI / 180), 1.5);
    how.y_m = (float)(ground_m * sin(azimuth_deg * M_PI / 180));
    how.elements = (float)elements;
    const ws_received_lanes_t got = arrivals_of(&how, 1.5 + drop_m, 12);
    const double spread = log(10) / 20, chance = got.los_chance[0];
    const double path = chance * pow(10, (spread * 4 * 4 - got.los_loss_db[0]) / 10) +
                        (1 - chance) * pow(10, (spread * 7.82 * 7.82 - got.nlos_loss_db[0]) / 10);
    return 10 * log10(got.power[0][0] / path) - 100;
}

TEST(the_antenna_has_the_pattern_of_the_standard) {
    static const double CASES[][4] = {{90, 0, 8, -10.260},        {90, 32.5, 5, -13.260},
                                      {102, 0, 7.591, 17.591},    {120, 60, -4.781, -7.774},
                                      {120, -60, -4.781, -7.774}, {90, 180, -22, -40.260}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        assert_near(antenna_gain_db(CASES[i][0], CASES[i][1], 1), CASES[i][2], 0.003);
        assert_near(antenna_gain_db(CASES[i][0], CASES[i][1], 10), CASES[i][3], 0.003);
    }
}

TEST(walls_lose_what_the_standard_says) {
    static const double CASES[][3] = {{0.7, 10.24, 17.75}, {6, 13.40, 30.69}, {70, 26.23, 50.55}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        assert_near(ws_wall_loss_db(CASES[i][0], false), CASES[i][1], 0.006);
        assert_near(ws_wall_loss_db(CASES[i][0], true), CASES[i][2], 0.006);
    }
}

typedef struct {
    double los_share, sigma_db, kept_state;
    double along, across; // correlations: after the step, and with the next site
} shadow_figures_t;

// Of the links that are in the given state at 100 m from the site, over steps in all directions.
static shadow_figures_t measure_shadowing(ws_propagation_t how, bool is_los, double step_m) {
    enum { REPLICAS = 4000 };
    ws_point_t *point = point_of("cell", 1, "rus=1");
    const ws_cell_settings_t settings = ws_cell_settings(point->params);
    ws_cell_layout_t *layout = ws_cell_layout_new(point->params);
    ws_large_scale_t *large_scale = ws_large_scale_new(&settings, layout);
    how.shadowing = ws_large_scale_shadowing_field(large_scale);
    how.los_field = ws_large_scale_los_field(large_scale);
    double los = 0, links = 0, squares = 0, kept = 0, along = 0, across = 0;
    for (uint32_t replica = 0; replica < REPLICAS; replica++) {
        ws_large_scale_set_key(large_scale, (ws_draw_key_t){{replica, 1}});
        ws_propagation_t moved = how;
        moved.x_m += (float)(step_m * cos(replica));
        moved.y_m += (float)(step_m * sin(replica));
        const ws_received_lanes_t here = arrivals_of(&how, 25, 0),
                                  there = arrivals_of(&moved, 25, 0);
        for (size_t lane = 0; lane < WS_SITE_LANES; lane++) {
            los += here.is_los[lane] != 0;
            if (!here.is_los[lane] == is_los)
                continue;
            links++;
            squares += here.shadow_db[lane] * here.shadow_db[lane];
            across += here.shadow_db[lane] * here.shadow_db[lane ^ 1];
            kept += !there.is_los[lane] != is_los;
            along +=
                !there.is_los[lane] != is_los ? here.shadow_db[lane] * there.shadow_db[lane] : 0;
        }
    }
    ws_large_scale_destroy(large_scale);
    ws_cell_layout_destroy(layout);
    ws_point_destroy(point);
    return (shadow_figures_t){los / REPLICAS / WS_SITE_LANES, sqrt(squares / links), kept / links,
                              along / kept / (squares / links), across / squares};
}

TEST(shadowing_has_its_spread_and_is_consistent_as_a_ue_moves) {
    static const struct {
        ws_scenario_t scenario;
        bool is_los, is_indoors;
        double sigma_db, distance_m, los_share;
    } CASES[] = {{WS_UMA, true, false, 4, 37, 0.3477}, {WS_UMA, false, false, 6, 50, 0.3477},
                 {WS_UMA, false, true, 7, 7, 0.3477},  {WS_UMI, false, false, 7.82, 13, 0.2310},
                 {WS_RMA, true, false, 4, 37, 0.9139}, {WS_INH, true, false, 3, 10, 0.4244}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        for (int quarters = 1; quarters <= 4; quarters *= 4) {
            ws_propagation_t how = outdoors(CASES[i].scenario, 100, 1.5);
            how.is_indoors = CASES[i].is_indoors;
            const shadow_figures_t got =
                measure_shadowing(how, CASES[i].is_los, CASES[i].distance_m * quarters / 4);
            assert_near(got.los_share, CASES[i].los_share, 0.007);
            assert_near(got.sigma_db / CASES[i].sigma_db, 1, 0.015);
            assert_near(got.along, exp(-quarters / 4.0), 0.03);
            assert_near(got.across, 0, 0.03);
        }
    assert_between(measure_shadowing(outdoors(WS_UMA, 100, 1.5), true, 1).kept_state, 0.98, 0.999);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(path_losses_equal_the_outside_check_values),
        cmocka_unit_test(los_probabilities_are_those_of_the_standard),
        cmocka_unit_test(the_antenna_has_the_pattern_of_the_standard),
        cmocka_unit_test(walls_lose_what_the_standard_says),
        cmocka_unit_test(shadowing_has_its_spread_and_is_consistent_as_a_ue_moves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
