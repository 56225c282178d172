#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "waveform/dsp/constellation.h"
#include "waveform/dsp/modem.h"

enum { ROWS = 4, SAMPLES = ROWS * WS_BATCH };

static ws_symbols_t symbols, of_modem;
static ws_constellation_point_t points[1 << WS_MAX_SYMBOL_BITS];
static uint32_t bits[ROWS * WS_MAX_SYMBOL_BITS], hard[ROWS * WS_MAX_SYMBOL_BITS];

// Scattered points at any scale, listed in another order than that of their labels.
static ws_constellation_t *random_constellation(size_t count) {
    ws_xoshiro_t random = ws_seed_entry(count, 0);
    for (size_t k = 0; k < count; k++)
        points[k] = (ws_constellation_point_t){(double)(ws_xoshiro_next(&random) >> 40) - 8e6,
                                               (double)(ws_xoshiro_next(&random) >> 40) - 8e6,
                                               (uint32_t)((5 * k + 1) % count)};
    ws_error_t error;
    return ws_constellation_new(points, count, &error);
}

TEST(named_constellations_are_those_of_the_modem_to_the_last_bit) {
    ws_stream_t stream = stream_of_seed(1);
    for (size_t i = 0; ws_modulation_names[i]; i++) {
        assert_string_equal(ws_constellation_names[i], ws_modulation_names[i]);
        ws_constellation_t *constellation = ws_named_constellation(i);
        assert_int_equal(ws_constellation_bits(constellation), ws_named_constellation_bits(i));
        ws_stream_words(&stream, bits, WS_COUNT_OF(bits));
        ws_constellation_map(constellation, bits, ROWS, &symbols);
        ws_modulate((ws_modulation_t)i, bits, ROWS, &of_modem);
        assert_memory_equal(&symbols, &of_modem, sizeof symbols);
        ws_constellation_destroy(constellation);
    }
}

TEST(any_points_are_scaled_keep_their_labels_and_come_back_without_noise) {
    for (size_t count = 2; count <= WS_COUNT_OF(points); count *= 2) {
        ws_constellation_t *constellation = random_constellation(count);
        const double scale = ws_constellation_point(constellation, points[0].label).i / points[0].i;
        double energy = 0;
        for (size_t k = 0; k < count; k++) {
            const ws_constellation_point_t point =
                ws_constellation_point(constellation, points[k].label);
            assert_near(point.i, scale * points[k].i, 1e-6);
            assert_near(point.q, scale * points[k].q, 1e-6);
            energy += point.i * point.i + point.q * point.q;
        }
        assert_near(energy / (double)count, 1, 1e-6);

        ws_stream_t stream = stream_of_seed(count);
        ws_stream_words(&stream, bits, WS_COUNT_OF(bits));
        ws_constellation_map(constellation, bits, ROWS, &symbols);
        ws_constellation_decide(constellation, &symbols, hard);
        assert_memory_equal(hard, bits, ROWS * ws_constellation_bits(constellation) * sizeof *bits);
        ws_constellation_destroy(constellation);
    }
}

static double margin_of(const ws_constellation_t *constellation, size_t at, size_t bit) {
    double nearest[2] = {INFINITY, INFINITY};
    for (uint32_t label = 0; label >> ws_constellation_bits(constellation) == 0; label++) {
        const ws_constellation_point_t point = ws_constellation_point(constellation, label);
        nearest[label >> bit & 1] =
            fmin(nearest[label >> bit & 1],
                 pow(point.i - symbols.i[at], 2) + pow(point.q - symbols.q[at], 2));
    }
    return nearest[1] - nearest[0];
}

TEST(soft_bits_follow_the_max_log_rule) {
    const float noise_power = 0.1F;
    ws_stream_t stream = stream_of_seed(1);
    for (size_t count = 2; count <= 64; count *= 2) {
        ws_constellation_t *constellation = random_constellation(count);
        const size_t symbol_bits = ws_constellation_bits(constellation);
        symbols.rows = ROWS;
        symbols.has_q = symbols.has_gain = true;
        ws_stream_complex_gaussian(&stream, 0.8F, symbols.i, symbols.q, ROWS);
        for (size_t at = 0; at < SAMPLES; at++)
            symbols.gain[at] = 0.25F * (float)(1 + at % 7);
        ws_llr_row_t llrs[ROWS * WS_MAX_SYMBOL_BITS];
        ws_constellation_demap(constellation, &symbols, noise_power, llrs);
        for (size_t at = 0; at < SAMPLES; at++)
            for (size_t bit = 0; bit < symbol_bits; bit++) {
                const double steps = margin_of(constellation, at, bit) * symbols.gain[at] /
                                     noise_power * WS_LLR_STEPS_PER_UNIT;
                const size_t row = at / WS_BATCH * symbol_bits + bit;
                assert_near(llrs[row].frames[at % WS_BATCH],
                            fmax(-WS_LLR_MAX, fmin(WS_LLR_MAX, steps)), 0.502);
            }
        ws_constellation_destroy(constellation);
    }
}

TEST(points_that_make_no_constellation_are_refused) {
    const struct {
        ws_constellation_point_t points[3];
        size_t count;
        const char *why;
    } cases[] = {{{{1, 0, 0}, {-1, 0, 1}, {0, 1, 2}}, 3, "not 3"},
                 {{{1, 0, 0}, {-1, 0, 0}}, 2, "occurs twice"},
                 {{{1, 0, 1}, {-1, 0, 2}}, 2, "too large"},
                 {{{0, 0, 0}, {0, 0, 1}}, 2, "not all zero"},
                 {{{NAN, 0, 0}, {1, 0, 1}}, 2, "finite"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_error_t error;
        assert_null(ws_constellation_new(cases[i].points, cases[i].count, &error));
        assert_non_null(strstr(error.text, cases[i].why));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(named_constellations_are_those_of_the_modem_to_the_last_bit),
        cmocka_unit_test(any_points_are_scaled_keep_their_labels_and_come_back_without_noise),
        cmocka_unit_test(soft_bits_follow_the_max_log_rule),
        cmocka_unit_test(points_that_make_no_constellation_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
