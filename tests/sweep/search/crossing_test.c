#include "common/quantiles.h"
#include "sweep/search/crossing.h"
#include "tests/support/check.h"

static ws_sample_t sample_of(double x, double y, double relative_error) {
    return (ws_sample_t){x, {y, y * (1 - relative_error), y * (1 + relative_error)}};
}

static ws_interval_t crossing_of(const ws_sample_t *samples, size_t count, bool is_rate,
                                 double target) {
    return ws_crossing_of(&(ws_samples_t){samples, count, is_rate, false}, target).x;
}

static double bpsk_ber(double ebn0_db) {
    return gaussian_tail(sqrt(2 * pow(10, ebn0_db / 10)));
}

TEST(the_normal_quantile_undoes_the_tail) {
    for (int tenth = -80; tenth <= 300; tenth += 7) {
        const double z = tenth / 10.0;
        assert_near(ws_normal_quantile(gaussian_tail(z)), -z, z < -5 ? 0.02 : 1e-8);
    }
}

TEST(a_crossing_is_interpolated_within_its_interval_and_never_extrapolated) {
    ws_sample_t samples[4];
    for (size_t i = 0; i < 3; i++)
        samples[i] = sample_of(4 * (double)i, bpsk_ber(4 * (double)i), 0.01);
    samples[3] = (ws_sample_t){12, {0, 0, 1e-6}};
    const ws_interval_t x = crossing_of(samples, 4, true, 1e-3);
    assert_between(6.79, x.low, x.high);
    assert_near(x.value, 6.79, 0.05);
    assert_true(x.high - x.low < 0.4);
    const ws_interval_t bounded = crossing_of(samples, 4, true, 1e-5),
                        beyond = crossing_of(samples, 4, true, 1e-7);
    assert_true(isnan(bounded.value) && bounded.low == 8 && bounded.high == 12);
    assert_true(isnan(beyond.value) && beyond.low == 8 && isnan(beyond.high));
    assert_true(crossing_of(samples, 4, true, 0.5).high == 0);
    samples[3].y.high = 0.1; // a point that has hardly begun
    assert_true(crossing_of(samples, 4, true, 1e-3).high == x.high);
}

TEST(a_rate_under_fading_is_interpolated_well_between_distant_points) {
    ws_sample_t samples[4];
    for (size_t i = 0; i < 4; i++) {
        const double snr = pow(10, (double)i + 1);
        samples[i] = sample_of(10 * (double)i + 10, (1 - sqrt(snr / (1 + snr))) / 2, 1e-4);
    }
    const ws_interval_t x = crossing_of(samples, 4, true, 1e-3);
    assert_near(x.value, 23.966, 0.02);
    assert_between(23.966, x.low, x.high);
}

// Whatever the spacing, the interval of a rising figure holds its true crossing.
TEST(a_rise_that_the_points_do_not_resolve_widens_the_interval) {
    enum { COUNT = 41 };
    for (int spacing = 1; spacing <= 40; spacing++)
        for (int shift = 0; shift < 10; shift++) {
            ws_sample_t samples[COUNT];
            const double gap = 0.1 * spacing, centre = gap * (20 + 0.1 * shift);
            for (size_t i = 0; i < COUNT; i++) {
                const double y = gaussian_tail(2 * (centre - gap * (double)i));
                samples[i] = (ws_sample_t){gap * (double)i, {y, y - 0.002, y + 0.002}};
            }
            const ws_interval_t x = crossing_of(samples, COUNT, false, 0.7);
            assert_between(centre + 0.5244 / 2, x.low, x.high);
            assert_true(spacing > 2 || x.high - x.low < 0.02);
        }
}

TEST(a_point_with_few_frames_between_two_good_ones_does_no_harm) {
    const ws_sample_t good[] = {sample_of(6.5, bpsk_ber(6.5), 0.02),
                                sample_of(7, bpsk_ber(7), 0.02)};
    const ws_sample_t mixed[] = {good[0], sample_of(6.8, 1.3e-3, 0.6), good[1]};
    const ws_interval_t plain = crossing_of(good, 2, true, 1e-3),
                        x = crossing_of(mixed, 3, true, 1e-3);
    assert_memory_equal(&x, &plain, sizeof x);
    assert_near(x.value, 6.79, 0.01);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_normal_quantile_undoes_the_tail),
        cmocka_unit_test(a_crossing_is_interpolated_within_its_interval_and_never_extrapolated),
        cmocka_unit_test(a_rate_under_fading_is_interpolated_well_between_distant_points),
        cmocka_unit_test(a_rise_that_the_points_do_not_resolve_widens_the_interval),
        cmocka_unit_test(a_point_with_few_frames_between_two_good_ones_does_no_harm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
