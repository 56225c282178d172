#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "waveform/channel/tdl.h"

static double rms_delay_spread(const ws_tdl_profile_t *profile) {
    double power = 0, delay = 0, squared_delay = 0;
    for (const ws_tdl_tap_t *tap = profile->taps; tap < profile->taps + profile->tap_count; tap++) {
        const double tap_power = pow(10, tap->power_db / 10);
        power += tap_power;
        delay += tap_power * tap->normalised_delay;
        squared_delay += tap_power * pow(tap->normalised_delay, 2);
    }
    return sqrt(squared_delay / power - pow(delay / power, 2));
}

TEST(the_delays_are_normalised_to_an_rms_spread_of_one) {
    // The standard's own table for TDL-D falls a little short.
    for (ws_tdl_model_t model = 0; model < WS_TDL_MODELS; model++)
        assert_near(rms_delay_spread(ws_tdl_profile(model)), model == WS_TDL_D ? 0.9937 : 1,
                    0.0003);
}

// The K-factors are those of TR 38.901 Tables 7.7.2-4 and 7.7.2-5.
TEST(only_tdl_d_and_tdl_e_have_a_los_path_with_the_standards_k_factor) {
    for (ws_tdl_model_t model = 0; model < WS_TDL_MODELS; model++) {
        const ws_tdl_profile_t *profile = ws_tdl_profile(model);
        assert_int_equal(profile->has_los, model == WS_TDL_D || model == WS_TDL_E);
        if (!profile->has_los)
            continue;
        assert_true(profile->taps[0].normalised_delay == profile->taps[1].normalised_delay);
        assert_near(profile->taps[0].power_db - profile->taps[1].power_db,
                    model == WS_TDL_D ? 13.3 : 22, 1e-9);
    }
}

TEST(every_tap_equals_the_outside_table) {
    enum { MODEL, TAP, DELAY, POWER_DB };
    size_t count = 0, taps[WS_TDL_MODELS] = {0};
    const reference_row_t *rows = read_reference("standards/nr/tr38901-tdl.csv", &count);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        const ws_tdl_model_t model = (ws_tdl_model_t)(row->texts[MODEL][strlen("TDL-")] - 'A');
        const ws_tdl_tap_t *tap = &ws_tdl_profile(model)->taps[taps[model]++];
        assert_true(tap->normalised_delay == row->numbers[DELAY]);
        assert_true(tap->power_db == row->numbers[POWER_DB]);
    }
    for (ws_tdl_model_t model = 0; model < WS_TDL_MODELS; model++)
        assert_int_equal(ws_tdl_profile(model)->tap_count, taps[model]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_delays_are_normalised_to_an_rms_spread_of_one),
        cmocka_unit_test(only_tdl_d_and_tdl_e_have_a_los_path_with_the_standards_k_factor),
        cmocka_unit_test(every_tap_equals_the_outside_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
