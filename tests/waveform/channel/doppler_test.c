#include "seedtable/table.h"
#include "tests/support/check.h"
#include "waveform/channel/doppler.h"

TEST(fading_has_clarkes_correlation_and_rayleigh_depth) {
    enum { STEPS = 100, DRAWS = 20000 };
    const double cycles_per_step = 0.02, power = 2;
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_t stream;
    ws_stream_open(&stream, &entry, WS_STREAM_FADING);
    ws_doppler_t *doppler = ws_doppler_new(cycles_per_step, STEPS);
    double correlation[STEPS] = {0}, deep_fades = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        float real[STEPS], imaginary[STEPS];
        ws_doppler_draw(doppler, &stream, power, real, imaginary);
        for (size_t lag = 0; lag < STEPS; lag++)
            correlation[lag] += real[0] * real[lag] + imaginary[0] * imaginary[lag];
        deep_fades += pow(real[50], 2) + pow(imaginary[50], 2) < 0.1 * power;
    }
    for (int lag = 0; lag < STEPS; lag++)
        assert_near(correlation[lag] / DRAWS / power, j0(2 * M_PI * cycles_per_step * lag), 0.025);
    assert_near(deep_fades / DRAWS, 1 - exp(-0.1), 0.008);
    ws_doppler_destroy(doppler);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fading_has_clarkes_correlation_and_rayleigh_depth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
