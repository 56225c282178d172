#include "tests/support/check.h"
#include "waveform/dsp/amplifier.h"
#include "waveform/dsp/named_constellations.h"
#include "waveform/ofdm/time_domain/sample_kernels.h"

#include <complex.h>

static const ws_amplifier_t TUBE = {WS_SALEH, 3, 1.1517, 4.0033, 9.104, 0};

static double complex value_of(ws_constellation_point_t point) {
    return point.i + point.q * I;
}

static double complex amplified(const ws_amplifier_t *amplifier, double complex input) {
    return value_of(
        ws_amplify(amplifier, (ws_constellation_point_t){creal(input), cimag(input), 0}));
}

TEST(salehs_curves_are_those_of_the_formula) {
    const double peak_input = 1 / sqrt(1.1517), peak_output = 2.1587 * peak_input / 2;
    for (int step = 0; step < 30; step++) {
        const double r = 0.1 * step * peak_input * pow(10, -3.0 / 20);
        const double complex expected = 2.1587 * r / (1 + 1.1517 * r * r) / peak_output *
                                        cexp(I * (1 + 4.0033 * r * r / (1 + 9.104 * r * r)));
        assert_near(cabs(amplified(&TUBE, 0.1 * step * cexp(I)) - expected), 0, 1e-12);
    }
    assert_near(cabs(amplified(&TUBE, pow(10, 3.0 / 20))), 1, 1e-12);
    assert_near(pow(cabs(amplified(&TUBE, 1e-5)), 2) / 1e-10, ws_amplifier_linear_energy(&TUBE),
                1e-8);
}

TEST(rapps_curve_is_that_of_the_formula_and_of_model_nr) {
    const double smoothnesses[] = {0.5, 3, 100}, saturation = pow(10, 0.4);
    for (size_t i = 0; i < WS_COUNT_OF(smoothnesses); i++) {
        const double p = smoothnesses[i];
        const ws_amplifier_t rapp = {WS_RAPP, 4, .smoothness = p};
        const ws_planes_t samples = ws_planes_new(1, WS_PLANE_LANES);
        for (size_t at = 0; at < WS_PLANE_LANES; at++)
            samples.re[at] = 0.25F * (float)at;
        ws_sample_kernels()->amplify(samples, WS_PLANE_LANES, (float)saturation, (float)p);
        for (size_t at = 0; at < WS_PLANE_LANES; at++) {
            const double r = 0.25 * (double)at;
            const double complex output = amplified(&rapp, r) * sqrt(saturation);
            assert_near(cabs(output - r / pow(1 + pow(r * r / saturation, p), 0.5 / p)), 0, 1e-12);
            assert_near(creal(output), samples.re[at], 1e-4);
        }
        ws_planes_free(samples);
    }
}

TEST(the_mean_gain_and_rotation_are_the_least_squares_fit) {
    ws_constellation_t *input = ws_named_constellation(WS_32APSK);
    double gain = 0, energy = 0;
    ws_constellation_t *output = ws_amplified_constellation(&TUBE, input, &gain);
    double complex correlation = 0;
    for (uint32_t label = 0; label < 32; label++) {
        const double complex x = value_of(ws_constellation_point(input, label));
        correlation += (value_of(ws_constellation_point(output, label)) - gain * x) * conj(x);
        energy += pow(cabs(amplified(&TUBE, x)), 2) / 32;
    }
    assert_near(cabs(correlation), 0, 1e-5);
    assert_between(gain, 0.9, 0.99);
    assert_near(ws_amplifier_output_energy(&TUBE, input), energy, 1e-12);
    ws_constellation_destroy(input);
    ws_constellation_destroy(output);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(salehs_curves_are_those_of_the_formula),
        cmocka_unit_test(rapps_curve_is_that_of_the_formula_and_of_model_nr),
        cmocka_unit_test(the_mean_gain_and_rotation_are_the_least_squares_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
