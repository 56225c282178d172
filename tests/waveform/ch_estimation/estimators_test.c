// The estimators on pilots that this test makes from a known channel.
#include "tests/support/check.h"
#include "tests/support/nr_tools.h"
#include "waveform/ch_estimation/covariance.h"
#include "waveform/ch_estimation/least_squares.h"
#include "waveform/ch_estimation/wiener/wiener.h"

enum { PRBS = 21, LENGTH = 12 * PRBS, ANTENNAS = 4, PATHS = 6, SLOTS = 12 };

typedef struct {
    size_t layers, bundle_prbs;
    bool is_wiener;
    double noise_power, interference_power;
    double last_delay_prefixes, doppler_turns; // in a slot
} setup_t;

// Means over the slots. The errors are those of all layers together.
typedef struct {
    double error, predicted_error, noise_power, noise_share;
} found_t;

static double complex gain_of(const setup_t *setup, ws_planes_t paths, size_t entry, size_t symbol,
                              size_t k) {
    double complex sum = 0;
    for (size_t path = 0; path < PATHS; path++) {
        const double delay =
            setup->last_delay_prefixes * WS_PREFIX_SHARE * (double)path / (PATHS - 1);
        const double shift = setup->doppler_turns * cos(2.4 * (double)(path + entry * PATHS)) / 14;
        sum += value_of(paths, entry, path) *
               cexp(2 * M_PI * I * (shift * (double)symbol - delay * (double)k));
    }
    return sum;
}

static ws_pilots_t pilots_of(const setup_t *setup, ws_planes_t paths, ws_stream_t *stream) {
    const ws_pilots_t pilots = {
        {2, {2, 11}}, random_planes(stream, (size_t)2 * ANTENNAS, LENGTH, setup->noise_power), 1};
    const ws_planes_t interference = random_planes(stream, 2, LENGTH, setup->interference_power);
    for (size_t plane = 0; plane < (size_t)2 * ANTENNAS; plane++)
        for (size_t k = 0; k < LENGTH; k++) {
            const size_t antenna = plane % ANTENNAS, number = plane / ANTENNAS;
            double complex sum = value_of(pilots.values, plane, k) +
                                 value_of(interference, number, k) * cexp(I * (double)antenna);
            for (size_t layer = 0; layer < setup->layers; layer++)
                sum += ws_pilot_cover(layer, k) * gain_of(setup, paths, layer * ANTENNAS + antenna,
                                                          pilots.symbols.numbers[number], k);
            set_value(pilots.values, plane, k, k % 2 < ws_pilot_combs(setup->layers) ? sum : 0);
        }
    ws_planes_free(interference);
    return pilots;
}

static found_t measure(setup_t setup) {
    const ws_plane_shape_t shape = {ANTENNAS, setup.layers, LENGTH};
    const ws_bundles_t bundles = ws_bundles_of(1, PRBS, setup.bundle_prbs);
    ws_stream_t stream = stream_of_seed(setup.layers);
    ws_wiener_t *wiener = ws_wiener_new(shape, &bundles);
    ws_covariance_t *covariance = ws_covariance_new(ANTENNAS, 1, LENGTH);
    const ws_planes_t factor = ws_planes_new(ws_triangle_planes(ANTENNAS), LENGTH);
    ws_estimate_t estimate;
    ws_estimate_init(&estimate, shape);
    found_t found = {0};
    for (size_t slot = 0; slot < SLOTS; slot++) {
        const ws_planes_t paths =
            random_planes(&stream, ANTENNAS * setup.layers, PATHS, 1.0 / PATHS);
        const ws_pilots_t pilots = pilots_of(&setup, paths, &stream);
        if (setup.is_wiener)
            ws_wiener_estimate(wiener, &pilots, &estimate);
        else
            ws_least_squares_estimate(&pilots, &bundles, &estimate);
        const size_t symbol = 2 + slot;
        for (size_t entry = 0; entry < ANTENNAS * setup.layers; entry++)
            for (size_t k = 0; k < LENGTH; k++) {
                const ws_complex_t value = ws_response_at(&estimate.response, symbol, entry, k);
                found.error +=
                    power_of(value.re + I * value.im - gain_of(&setup, paths, entry, symbol, k)) /
                    (ANTENNAS * LENGTH * SLOTS);
            }
        found.predicted_error += (double)estimate.error_powers[symbol] / SLOTS;
        found.noise_power += (double)estimate.noise_power / SLOTS;
        found.noise_share += (double)ws_covariance_estimate(covariance, &estimate, factor) / SLOTS;
        ws_planes_free(paths);
        ws_planes_free(pilots.values);
    }
    ws_estimate_clear(&estimate);
    ws_planes_free(factor);
    ws_covariance_destroy(covariance);
    ws_wiener_destroy(wiener);
    return found;
}

TEST(both_estimators_measure_the_noise_and_know_their_error) {
    for (size_t i = 0; i < 8; i++) {
        const setup_t setup = {1 + i % 4, i % 3 * 2, i / 4, 0.1, 0, 0.05, 0};
        const found_t found = measure(setup);
        assert_near(found.noise_power, 0.1, 0.004);
        assert_between(found.error / found.predicted_error, setup.is_wiener ? 0.75 : 0.9, 1.2);
        assert_true(found.noise_share == 1);
    }
}

TEST(the_wiener_filter_smooths_as_far_as_the_channel_allows) {
    const double still = measure((setup_t){2, 0, true, 0.01, 0, 0.05, 0}).error;
    const double spread = measure((setup_t){2, 0, true, 0.01, 0, 1, 0}).error;
    const double moving = measure((setup_t){2, 0, true, 0.01, 0, 0.05, 0.2}).error;
    // A window of 7 PRBs has 84 pilots, and two layers take 2 to 8 numbers to describe.
    assert_between(still, 0.01 * 2 / 84, 0.01 * 8 / 84);
    assert_between(spread / still, 3, 7);
    assert_true(moving > 2 * still);
    assert_true(spread < measure((setup_t){2, 0, false, 0.01, 0, 1, 0}).error / 10);
    assert_true(moving < measure((setup_t){2, 0, false, 0.01, 0, 0.05, 0.2}).error);
}

TEST(the_covariance_finds_how_much_of_the_noise_is_an_interferer) {
    for (size_t i = 0; i < 4; i++) {
        const double power = i % 2 ? 0.1 : 0.01;
        const found_t found = measure((setup_t){1, 2, i / 2, 0.001, power, 0.05, 0});
        assert_near(found.noise_power / (power + 0.001), 1, 0.08);
        // Three antennas predict the interference on the fourth, but for a third of their noise.
        assert_between(found.noise_share / (0.001 * 4 / 3 / (power + 0.001)), 0.75, 1.5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_estimators_measure_the_noise_and_know_their_error),
        cmocka_unit_test(the_wiener_filter_smooths_as_far_as_the_channel_allows),
        cmocka_unit_test(the_covariance_finds_how_much_of_the_noise_is_an_interferer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
