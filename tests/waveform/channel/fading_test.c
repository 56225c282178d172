// The static channel, the tapped delay lines, and what all models of fading.h share.
#include "tests/support/fading_tools.h"
#include "tests/support/reference.h"
#include "waveform/channel/fading/profile.h"

static ws_delay_profile_t profile_of(ws_fading_model_t model) {
    const ws_fading_config_t config = fading_config(model, 1, 1);
    ws_delay_profile_t profile;
    ws_error_t error;
    assert_true(ws_delay_profile_of(&config, &profile, &error));
    return profile;
}

// Each path of the model's table must have a tap at its delay.
static void expected_powers(ws_fading_model_t model, const fading_bench_t *bench, double *powers) {
    const ws_delay_profile_t profile = profile_of(model);
    double total = 0, placed = 0;
    for (size_t i = 0; i < profile.count; i++)
        total += pow(10, profile.paths[i].power_db / 10);
    for (size_t tap = 0; tap < bench->taps; tap++) {
        powers[tap] = 0;
        for (size_t i = 0; i < profile.count; i++)
            if (fabs(profile.paths[i].delay_ns - 1e9 * ws_fading_delay_s(bench->fading, tap)) <
                1e-6)
                powers[tap] += pow(10, profile.paths[i].power_db / 10) / total;
        placed += powers[tap];
    }
    assert_near(placed, 1, 1e-12);
}

TEST(every_model_has_rising_delays_with_its_rms_spread) {
    static const double FIXED_NS[] = {0, 30, 100, 300, 30};
    for (ws_fading_model_t model = 0; model < WS_FADING_OWN; model++) {
        const ws_fading_config_t config = fading_config(model, 1, 1);
        fading_bench_t bench = open_fading(config);
        double powers[WS_MAX_FADING_TAPS], mean_ns = 0, square = 0, last_s = -1, longest_s = 0;
        expected_powers(model, &bench, powers);
        for (size_t tap = 0; tap < bench.taps; tap++) {
            assert_true(ws_fading_delay_s(bench.fading, tap) > last_s);
            last_s = ws_fading_delay_s(bench.fading, tap);
            mean_ns += powers[tap] * last_s * 1e9;
            square += powers[tap] * pow(last_s * 1e9, 2);
        }
        const double spread_ns = model < WS_FADING_TDL_A ? FIXED_NS[model] : 100;
        assert_near(sqrt(square - mean_ns * mean_ns), spread_ns, 0.007 * spread_ns);
        ws_error_t error;
        assert_true(ws_fading_check(&config, &longest_s, &error) && longest_s == last_s);
        close_fading(&bench);
    }
}

TEST(the_taps_have_the_tables_powers) {
    double error_db = 0;
    for (ws_fading_model_t model = 0; model <= WS_FADING_TDL_E; model++) {
        fading_bench_t bench = open_fading(fading_config(model, 2, 2));
        double expected[WS_MAX_FADING_TAPS], measured[WS_MAX_FADING_TAPS];
        expected_powers(model, &bench, expected);
        assert_near(measure_powers(&bench, 4000, measured), 1, 0.015);
        for (size_t tap = 0; tap < bench.taps; tap++)
            error_db = worse(error_db, fabs(10 * log10(measured[tap] / expected[tap])));
        close_fading(&bench);
    }
    assert_largest_error("a tap's power in dB", error_db, 0.15);
}

TEST(the_conformance_profiles_equal_the_outside_table) {
    enum { PROFILE, TAP, DELAY_NS, POWER_DB, FADING };
    size_t count = 0;
    const reference_row_t *row = read_reference("reference/ts38101-4-tdl.csv", &count);
    for (ws_fading_model_t model = WS_FADING_TDLA30; model <= WS_FADING_TDLD30; model++) {
        const ws_delay_profile_t profile = profile_of(model);
        for (size_t i = 0; i < profile.count; i++, row++, count--) {
            assert_int_equal(strcasecmp(row->texts[PROFILE], ws_fading_model_names[model]), 0);
            assert_true(profile.paths[i].delay_ns == row->numbers[DELAY_NS]);
            assert_true(profile.paths[i].power_db == row->numbers[POWER_DB]);
            assert_int_equal(profile.paths[i].is_los, strcmp(row->texts[FADING], "LOS") == 0);
        }
    }
    assert_int_equal(count, 0);
}

TEST(rayleigh_taps_are_gaussian_and_follow_j0_at_any_lag) {
    enum { DRAWS = 20000, TAPS = 12 };
    static const double LAGS_S[] = {0, 0.001, 0.002, 0.0038, 0.006, 0.011, 0.05, 0.1, 0.32, 1, 199};
    const double start_s = -99.5, samples = DRAWS * TAPS;
    fading_bench_t bench = open_fading(fading_config(WS_FADING_TDLB100, 1, 1));
    double powers[TAPS] = {0}, fourth = 0, deep_fades = 0, error = 0;
    expected_powers(WS_FADING_TDLB100, &bench, powers);
    double complex sums[WS_COUNT_OF(LAGS_S)] = {0}, first[TAPS], squares = 0, neighbours = 0;
    for (size_t draw = 0; draw < DRAWS; draw++) {
        draw_fading(&bench, start_s);
        for (size_t tap = 0; tap < TAPS; tap++) {
            first[tap] = gain_of(&bench, 0, tap) / sqrt(powers[tap]);
            fourth += pow(power_of(first[tap]), 2) / samples;
            deep_fades += (power_of(first[tap]) < 0.01) / samples;
            squares += first[tap] * first[tap] / samples;
            neighbours += tap ? first[tap] * conj(first[tap - 1]) / samples : 0;
        }
        for (size_t lag = 0; lag < WS_COUNT_OF(LAGS_S); lag++) {
            sample_fading(&bench, start_s + LAGS_S[lag]);
            for (size_t tap = 0; tap < TAPS; tap++)
                sums[lag] += gain_of(&bench, 0, tap) / sqrt(powers[tap]) * conj(first[tap]);
        }
    }
    for (size_t lag = 0; lag < WS_COUNT_OF(LAGS_S); lag++)
        error = worse(error, cabs(sums[lag] / samples - j0(2 * M_PI * 100 * LAGS_S[lag])));
    assert_largest_error("the correlation in time", error, 0.008);
    assert_largest_error("the fourth moment", fabs(fourth - 2), 0.03);
    assert_near(deep_fades, 1 - exp(-0.01), 0.0007);
    assert_between(cabs(squares) + cabs(neighbours), 0, 0.012);
    close_fading(&bench);
}

TEST(a_line_of_sight_is_the_static_matrix_at_a_shift_of_seven_tenths) {
    static const char TEXT[] = "delay_ns,power_db,fading\n0,0,los\n";
    static const double complex MATRIX[] = {1, 1, I, -I};
    ws_fading_config_t config = fading_config(WS_FADING_OWN, 2, 2);
    config.own_profile = ws_attachment_of_text(TEXT, strlen(TEXT));
    fading_bench_t bench = open_fading(config);
    double complex mean = 0;
    for (size_t draw = 0; draw < 2000; draw++) {
        draw_fading(&bench, 99);
        const double complex start = gain_of(&bench, 0, 0);
        const double complex turned = start * cexp(2 * M_PI * I * 70 * 0.003);
        mean += start / 2000;
        sample_fading(&bench, 99.003);
        for (size_t pair = 0; pair < 4; pair++)
            assert_between(cabs(gain_of(&bench, pair, 0) - MATRIX[pair] * turned), 0, 2e-5);
        assert_near(cabs(start), 1, 2e-5);
    }
    assert_between(cabs(mean), 0, 0.07);
    close_fading(&bench);
    ws_attachment_release(config.own_profile);
}

static double array_correlation(double outermost, size_t antennas, size_t i, size_t k) {
    return i == k ? 1 : pow(outermost, pow(((double)i - (double)k) / (double)(antennas - 1), 2));
}

// Compares the first and the last pair of antennas with every pair.
static double correlation_error(ws_fading_config_t config, double at_tx, double at_rx, int draws) {
    fading_bench_t bench = open_fading(config);
    double complex sums[2][128] = {0};
    const size_t chosen[2] = {0, bench.pairs - 1}, rx = config.rx_antennas;
    for (int draw = 0; draw < draws; draw++) {
        draw_fading(&bench, 0.01);
        for (size_t i = 0; i < 2; i++)
            for (size_t pair = 0; pair < bench.pairs; pair++)
                for (size_t tap = 0; tap < bench.taps; tap++)
                    sums[i][pair] +=
                        gain_of(&bench, pair, tap) * conj(gain_of(&bench, chosen[i], tap));
    }
    double error = 0;
    for (size_t i = 0; i < 2; i++)
        for (size_t pair = 0; pair < bench.pairs; pair++) {
            const double expected =
                array_correlation(at_tx, config.tx_antennas, pair / rx, chosen[i] / rx) *
                array_correlation(at_rx, rx, pair % rx, chosen[i] % rx);
            error = worse(error, cabs(sums[i][pair] / draws - expected));
        }
    close_fading(&bench);
    return error;
}

TEST(the_antennas_have_the_standards_correlation) {
    static const double BS[] = {0, 0.3, 0.3, 0.3, 0, 0.9};
    static const double UE[] = {0, 0.9, 0.3874, 0.005154, 0.07179, 0.9};
    ws_fading_config_t config = fading_config(WS_FADING_TDLB100, 3, 4);
    double error = 0;
    for (ws_correlation_t level = 0; level <= WS_CORRELATION_HIGH; level++) {
        config.correlation = level;
        error = worse(error, correlation_error(config, BS[level], UE[level], 3000));
    }
    config.is_uplink = true; // where the base station has 0.9 and the UE 0.3
    config.correlation = WS_CORRELATION_MEDIUM;
    error = worse(error, correlation_error(config, 0.3, 0.9, 3000));
    assert_largest_error("the antennas' correlation", error, 0.025);
}

TEST(high_correlation_holds_for_arrays_of_every_size) {
    for (size_t antennas = 1; antennas <= WS_MAX_FADING_ANTENNAS; antennas++) {
        ws_fading_config_t config = fading_config(WS_FADING_TDLB100, antennas, 1);
        config.correlation = WS_CORRELATION_HIGH;
        const int draws = antennas == WS_MAX_FADING_ANTENNAS ? 1000 : 30;
        assert_between(correlation_error(config, 0.9, 0.9, draws), 0, 1.2 / sqrt(draws));
    }
}

static void assert_static_matrix(size_t tx, size_t rx, const double complex *rows) {
    fading_bench_t bench = open_fading(fading_config(WS_FADING_AWGN, tx, rx));
    draw_fading(&bench, 1.234);
    assert_int_equal(bench.taps, 1);
    for (size_t pair = 0; pair < bench.pairs; pair++) {
        assert_near(cabs(gain_of(&bench, pair, 0)), 1, 1e-7);
        assert_true(!rows || gain_of(&bench, pair, 0) == rows[pair % rx * tx + pair / rx]);
    }
    const size_t across = tx < rx ? rx : 1, along = tx < rx ? 1 : rx;
    for (size_t a = 0; a < WS_MIN(tx, rx); a++)
        for (size_t b = 0; b < a; b++) {
            double complex product = 0;
            for (size_t i = 0; i < WS_MAX(tx, rx); i++)
                product += gain_of(&bench, a * across + i * along, 0) *
                           conj(gain_of(&bench, b * across + i * along, 0));
            assert_between(cabs(product), 0, 1e-5);
        }
    close_fading(&bench);
}

TEST(awgn_is_an_orthogonal_matrix_of_unit_entries) {
    assert_static_matrix(1, 4, (double complex[]){1, 1, 1, 1});
    assert_static_matrix(8, 1, (double complex[]){1, 1, 1, 1, I, I, I, I});
    assert_static_matrix(2, 4, (double complex[]){1, I, 1, -I, 1, I, 1, -I});
    assert_static_matrix(4, 4,
                         (double complex[]){1, 1, I, I, 1, 1, -I, -I, 1, -1, I, -I, 1, -1, -I, I});
    for (size_t tx = 1; tx <= WS_MAX_FADING_ANTENNAS; tx++)
        for (size_t rx = 1; rx <= WS_MAX_FADING_ANTENNAS; rx++)
            assert_static_matrix(tx, rx, NULL);
}

TEST(the_draws_depend_on_neither_the_doppler_shift_nor_the_delay_spread) {
    for (ws_fading_model_t model = 0; model < WS_FADING_OWN; model++) {
        ws_fading_config_t config = fading_config(model, 4, 2);
        fading_bench_t slow = open_fading(config);
        config.doppler_hz *= 4;
        config.delay_spread_ns = 37;
        fading_bench_t fast = open_fading(config);
        for (size_t draw = 0; draw < 2; draw++) {
            draw_fading(&slow, 2);
            draw_fading(&fast, 0.5);
            assert_memory_equal(slow.re, fast.re, slow.pairs * slow.taps * sizeof(float));
        }
        close_fading(&slow);
        close_fading(&fast);
    }
}

static void assert_refused(ws_fading_config_t config, const char *key) {
    ws_error_t error = {0};
    double longest_s = 0;
    assert_false(ws_fading_check(&config, &longest_s, &error));
    assert_string_equal(error.key, key);
    assert_contains(error.text, key);
    assert_null(ws_fading_new(&config, &error));
}

#define ASSERT_REFUSED(base, field, value, key)                                                    \
    do {                                                                                           \
        ws_fading_config_t changed = base;                                                         \
        changed.field = value;                                                                     \
        assert_refused(changed, key);                                                              \
    } while (0)

TEST(bad_settings_are_refused_by_their_key) {
    ws_fading_config_t tdl = fading_config(WS_FADING_TDL_A, 2, 8);
    const ws_fading_config_t cdl = fading_config(WS_FADING_CDL_A, 8, 2);
    tdl.is_uplink = true;
    ASSERT_REFUSED(tdl, model, WS_FADING_OWN + 1, "channel");
    ASSERT_REFUSED(tdl, model, WS_FADING_OWN, "profile");
    ASSERT_REFUSED(tdl, tx_antennas, 0, "tx_antennas");
    ASSERT_REFUSED(tdl, rx_antennas, 33, "rx_antennas");
    ASSERT_REFUSED(tdl, delay_spread_ns, 0, "delay_spread_ns");
    ASSERT_REFUSED(cdl, delay_spread_ns, NAN, "delay_spread_ns");
    ASSERT_REFUSED(tdl, doppler_hz, -1, "doppler_hz");
    ASSERT_REFUSED(cdl, doppler_hz, NAN, "doppler_hz");
    ASSERT_REFUSED(tdl, correlation, WS_CORRELATION_MEDIUM_A, "correlation");
    ASSERT_REFUSED(tdl, correlation, WS_CORRELATION_HIGH + 1, "correlation");
    ASSERT_REFUSED(cdl, panel_rows, 3, "panel_rows");
    ASSERT_REFUSED(fading_config(WS_FADING_CDL_A, 9, 2), panel_rows, 2, "panel_rows");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_model_has_rising_delays_with_its_rms_spread),
        cmocka_unit_test(the_taps_have_the_tables_powers),
        cmocka_unit_test(the_conformance_profiles_equal_the_outside_table),
        cmocka_unit_test(rayleigh_taps_are_gaussian_and_follow_j0_at_any_lag),
        cmocka_unit_test(a_line_of_sight_is_the_static_matrix_at_a_shift_of_seven_tenths),
        cmocka_unit_test(the_antennas_have_the_standards_correlation),
        cmocka_unit_test(high_correlation_holds_for_arrays_of_every_size),
        cmocka_unit_test(awgn_is_an_orthogonal_matrix_of_unit_entries),
        cmocka_unit_test(the_draws_depend_on_neither_the_doppler_shift_nor_the_delay_spread),
        cmocka_unit_test(bad_settings_are_refused_by_their_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
