// The expected values are from the tables of IEEE 802.11-03/940r4, as two public simulators have
// them.
#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "tests/support/reference.h"
#include "waveform/channel/tgax/channel.h"
#include "waveform/channel/tgax/models.h"

enum { A, B, C, D, E, F };

static double complex of(ws_complex_t x) {
    return x.re + I * x.im;
}

static double delay_spread_ns(size_t model, size_t bandwidth_mhz, double distance_m) {
    ws_tgax_profile_t *profile =
        ws_tgax_profile_new(&(ws_tgax_link_t){model, bandwidth_mhz, distance_m, 0, 1, 1});
    assert_int_equal(profile->tap_count, ws_tgax_tap_count(model, bandwidth_mhz));
    double power = profile->line_of_sight.power, mean = 0, square = 0;
    for (const ws_tgax_tap_t *tap = profile->taps; tap < profile->taps + profile->tap_count;
         tap++) {
        power += tap->power;
        mean += tap->power * tap->delay_ns;
        square += tap->power * tap->delay_ns * tap->delay_ns;
    }
    ws_tgax_profile_destroy(profile);
    assert_near(power, 1, 1e-12);
    return sqrt(square - mean * mean);
}

TEST(delay_spreads_are_the_tabulated_ones_on_both_sides_of_the_breakpoint) {
    const double breakpoints_m[] = {5, 5, 5, 10, 20, 30};
    const double hidden_ns[] = {0, 15.65, 33.43, 49.95, 99.00, 148.92};
    const double in_sight_ns[] = {0, 14.57, 31.84, 47.27, 94.43, 145.19};
    for (size_t model = A; model <= F; model++) {
        assert_near(delay_spread_ns(model, 20, breakpoints_m[model]), hidden_ns[model], 0.005);
        assert_near(delay_spread_ns(model, 40, breakpoints_m[model] - 0.01), in_sight_ns[model],
                    0.005);
    }
}

TEST(correlations_are_the_tabulated_ones) {
    const struct {
        size_t model, tap;
        bool is_tx;
        double complex lags[3];
    } cases[] = {
        {A, 0, true, {-0.3634 + 0.4541 * I, 0.1051 - 0.3132 * I, -0.0399 + 0.1806 * I}},
        {A, 0, false, {-0.3634 + 0.4541 * I, 0.1051 - 0.3132 * I, -0.0399 + 0.1806 * I}},
        {B, 0, true, {-0.5076 - 0.7121 * I, -0.1454 + 0.6297 * I, 0.3758 - 0.2285 * I}},
        {B, 0, false, {0.7504 + 0.1836 * I, 0.3889 + 0.2083 * I, 0.1927 + 0.1736 * I}},
        {D, 0, true, {0.0245 - 0.5814 * I, -0.2006 + 0.0432 * I, -0.0340 + 0.0612 * I}},
        {D, 0, false, {0.1919 + 0.4978 * I, -0.1290 + 0.0944 * I, -0.1021 - 0.0025 * I}},
        {D, 10, true, {-0.3100 + 0.1432 * I, 0.0353 - 0.2596 * I, -0.0302 + 0.1995 * I}},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_tgax_profile_t *profile =
            ws_tgax_profile_new(&(ws_tgax_link_t){cases[i].model, 20, 15, 0, 4, 4});
        const ws_tgax_tap_t *tap = &profile->taps[cases[i].tap];
        for (size_t lag = 1; lag <= 3; lag++)
            assert_near(
                cabs(of((cases[i].is_tx ? tap->tx : tap->rx).lags[lag]) - cases[i].lags[lag - 1]),
                0, 1e-4);
        ws_tgax_profile_destroy(profile);
    }
}

TEST(wide_bands_get_taps_between_those_of_the_table) {
    assert_int_equal(ws_tgax_tap_count(A, 160), 1);
    assert_int_equal(ws_tgax_tap_count(D, 80), 35);
    ws_tgax_profile_t *profile = ws_tgax_profile_new(&(ws_tgax_link_t){D, 160, 15, 0, 1, 1});
    assert_int_equal(profile->tap_count, 69);
    const ws_tgax_tap_t *taps = profile->taps;
    assert_near(taps[1].delay_ns, 2.5, 0);
    assert_near(10 * log10(taps[1].power / taps[0].power), -0.9 / 4, 1e-9);
    // The table's next tap is at 110 ns, with -9.0712 dB in this cluster.
    assert_near(taps[39].delay_ns, 97.5, 0);
    assert_near(10 * log10(taps[39].power / taps[0].power), -7.8 - 1.2712 * 7.5 / 20, 1e-9);
    ws_tgax_profile_destroy(profile);
}

TEST(users_get_their_own_angles) {
    assert_near(ws_tgax_user_offsets(0).departure_deg, 0, 0);
    assert_near(ws_tgax_user_offsets(1).los_departure_deg, -78.0189, 1e-4);
    assert_near(ws_tgax_user_offsets(2).los_arrival_deg, 115.1550, 1e-4);
    size_t count = 0;
    const reference_row_t *rows =
        read_reference("standards/tgn-channels/user-angle-offsets.csv", &count);
    assert_int_equal(count, 9);
    for (size_t user = 0; user < count; user++) {
        const ws_tgax_offsets_t offsets = ws_tgax_user_offsets(user);
        assert_near(offsets.los_departure_deg, rows[user].numbers[1], 1e-4);
        assert_near(offsets.los_arrival_deg, rows[user].numbers[2], 1e-4);
        assert_near(offsets.departure_deg, rows[user].numbers[3], 1e-4);
        assert_near(offsets.arrival_deg, rows[user].numbers[4], 1e-4);
    }
}

static double complex at_lag(const ws_tgax_correlation_t *correlation, size_t a, size_t b) {
    return a >= b ? of(correlation->lags[a - b]) : conj(of(correlation->lags[b - a]));
}

enum { TX = 3, RX = 2, ENTRIES = TX * RX, DRAWS = 600 };

static const double OFFSET_HZ = 1.5e6;

// The mean of entry `a` above the centre times the conjugate of entry `b` below it.
static double complex expected_product(const ws_tgax_profile_t *profile, size_t a, size_t b) {
    double complex sum = 0;
    for (size_t i = 0; i <= profile->tap_count; i++) {
        const ws_tgax_tap_t *tap =
            i < profile->tap_count ? &profile->taps[i] : &profile->line_of_sight;
        sum += tap->power * at_lag(&tap->rx, a / TX, b / TX) * at_lag(&tap->tx, a % TX, b % TX) *
               cexp(-2 * M_PI * I * 2 * OFFSET_HZ * tap->delay_ns * 1e-9);
    }
    return sum;
}

static void check_draws(const ws_tgax_link_t *link) {
    ws_tgax_profile_t *profile = ws_tgax_profile_new(link);
    ws_tgax_channel_t *channel = ws_tgax_channel_new(link, &OFFSET_HZ, 1);
    ws_stream_t stream = stream_of_seed(1);
    double complex products[ENTRIES][ENTRIES] = {{0}}, mean = 0;
    for (size_t draw = 0; draw < DRAWS; draw++) {
        ws_complex_row_t responses[2 * ENTRIES];
        ws_tgax_channel_draw(channel, &stream);
        ws_tgax_channel_respond(channel, 0, responses);
        for (size_t frame = 0; frame < WS_BATCH; frame++) {
            mean += lane_of(responses, frame) / (DRAWS * WS_BATCH);
            for (size_t a = 0; a < ENTRIES; a++)
                for (size_t b = 0; b < ENTRIES; b++)
                    products[a][b] += lane_dot(responses + ENTRIES + a, responses + b, 1, frame);
        }
    }
    assert_near(cabs(mean - sqrt(profile->line_of_sight.power)), 0, 0.025);
    for (size_t a = 0; a < ENTRIES; a++)
        for (size_t b = 0; b < ENTRIES; b++)
            assert_near(cabs(products[a][b] / (DRAWS * WS_BATCH) - expected_product(profile, a, b)),
                        0, 0.025);
    ws_tgax_channel_destroy(channel);
    ws_tgax_profile_destroy(profile);
}

TEST(draws_have_the_profiles_correlation_over_antennas_and_frequency) {
    check_draws(&(ws_tgax_link_t){A, 20, 15, 0, TX, RX});
    check_draws(&(ws_tgax_link_t){B, 80, 1, 1, TX, RX});
    check_draws(&(ws_tgax_link_t){D, 20, 15, 2, TX, RX});
    check_draws(&(ws_tgax_link_t){F, 20, 15, 30, TX, RX});
}

TEST(the_line_of_sight_comes_from_45_degrees_plus_the_users_offset) {
    ws_tgax_profile_t *profile = ws_tgax_profile_new(&(ws_tgax_link_t){E, 20, 15, 1, 2, 2});
    const ws_tgax_tap_t *ray = &profile->line_of_sight;
    assert_near(10 * log10(ray->power / profile->taps[0].power), 6, 1e-9);
    assert_near(carg(of(ray->tx.lags[1])), M_PI * sin((45 - 78.0189) * M_PI / 180), 1e-4);
    assert_near(cabs(of(ray->rx.lags[1]) - cexp(I * M_PI * sin((45 - 135.3011) * M_PI / 180))), 0,
                1e-4);
    ws_tgax_profile_destroy(profile);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(delay_spreads_are_the_tabulated_ones_on_both_sides_of_the_breakpoint),
        cmocka_unit_test(correlations_are_the_tabulated_ones),
        cmocka_unit_test(wide_bands_get_taps_between_those_of_the_table),
        cmocka_unit_test(users_get_their_own_angles),
        cmocka_unit_test(draws_have_the_profiles_correlation_over_antennas_and_frequency),
        cmocka_unit_test(the_line_of_sight_comes_from_45_degrees_plus_the_users_offset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
