#include "seedtable/table.h"
#include "tests/support/check.h"
#include "waveform/dsp/modem.h"

enum { MAX_BITS = 10 };

typedef struct {
    size_t bits, count;
    double i[1 << MAX_BITS], q[1 << MAX_BITS]; // by label, the first bit in bit 0
} constellation_t;

static ws_symbols_t symbols;

static constellation_t constellation_of(int modulation) {
    constellation_t points = {.bits = ws_bits_per_symbol((ws_modulation_t)modulation)};
    points.count = (size_t)1 << points.bits;
    for (size_t label = 0; label < points.count; label++) {
        uint32_t bits[MAX_BITS];
        for (size_t bit = 0; bit < points.bits; bit++)
            bits[bit] = (uint32_t)(label >> bit & 1) << label % WS_BATCH;
        ws_modulate((ws_modulation_t)modulation, bits, 1, &symbols);
        points.i[label] = symbols.i[label % WS_BATCH];
        points.q[label] = symbols.has_q ? symbols.q[label % WS_BATCH] : 0;
    }
    return points;
}

static double squared_distance(const constellation_t *points, size_t label, double i, double q) {
    return pow(points->i[label] - i, 2) + pow(points->q[label] - q, 2);
}

TEST(constellations_have_unit_energy_and_gray_labels) {
    for (int modulation = 0; ws_modulation_names[modulation]; modulation++) {
        const constellation_t points = constellation_of(modulation);
        const double least = points.bits == 1   ? 4
                             : points.bits == 3 ? 2 - M_SQRT2
                                                : 6 / ((double)points.count - 1);
        double energy = 0;
        for (size_t a = 0; a < points.count; a++) {
            energy += squared_distance(&points, a, 0, 0);
            for (size_t b = 0; b < a; b++) {
                const bool is_one_bit_off = __builtin_popcountll(a ^ b) == 1;
                assert_between(squared_distance(&points, a, points.i[b], points.q[b]),
                               least * (is_one_bit_off ? 0.999 : 1.9), 20);
            }
        }
        assert_near(energy / (double)points.count, 1, 1e-6);
    }
}

// TS 38.211 clause 5.1.5: I is (1 - 2 b0) (4 - (1 - 2 b2) (2 - (1 - 2 b4))) / sqrt(42).
TEST(qam_is_labelled_as_in_5g) {
    const constellation_t points = constellation_of(WS_64QAM);
    for (size_t label = 0; label < 64; label++) {
        int s[6];
        for (size_t bit = 0; bit < 6; bit++)
            s[bit] = label >> bit & 1 ? -1 : 1;
        assert_near(points.i[label], s[0] * (4 - s[2] * (2 - s[4])) / sqrt(42), 1e-6);
        assert_near(points.q[label], s[1] * (4 - s[3] * (2 - s[5])) / sqrt(42), 1e-6);
    }
}

// The squared distance to the nearest point with the bit set, less that to the nearest without.
static double searched_margin(const constellation_t *points, size_t at, size_t bit) {
    double nearest[2] = {INFINITY, INFINITY};
    for (size_t label = 0; label < points->count; label++)
        nearest[label >> bit & 1] =
            fmin(nearest[label >> bit & 1],
                 squared_distance(points, label, symbols.i[at], symbols.q[at]));
    return nearest[1] - nearest[0];
}

TEST(soft_and_hard_bits_equal_a_search_of_all_points) {
    enum { ROWS = 8 };
    const float noise_power = 0.1F;
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_t stream;
    ws_stream_open(&stream, &entry, 0);
    for (int modulation = 0; ws_modulation_names[modulation]; modulation++) {
        const constellation_t points = constellation_of(modulation);
        symbols.rows = ROWS;
        symbols.has_gain = true;
        ws_stream_complex_gaussian(&stream, 0.8F, symbols.i, symbols.q, ROWS);
        for (size_t at = 0; at < (size_t)ROWS * WS_BATCH; at++)
            symbols.gain[at] = 0.25F * (float)(1 + at % 7);
        ws_llr_row_t llrs[ROWS * MAX_BITS];
        uint32_t hard[ROWS * MAX_BITS];
        ws_demap((ws_modulation_t)modulation, &symbols, noise_power, llrs);
        ws_decide((ws_modulation_t)modulation, &symbols, hard);
        for (size_t at = 0; at < (size_t)ROWS * WS_BATCH; at++)
            for (size_t bit = 0; bit < points.bits; bit++) {
                const size_t row = at / WS_BATCH * points.bits + bit, frame = at % WS_BATCH;
                const double margin = searched_margin(&points, at, bit);
                const double steps = margin * symbols.gain[at] / noise_power * 16;
                assert_near(llrs[row].frames[frame], fmax(-511, fmin(511, steps)), 0.501);
                assert_int_equal(hard[row] >> frame & 1, margin < 0);
            }
    }
}

TEST(errors_are_counted_by_frame_and_beyond_16_bits) {
    enum { BITS = 210000 };
    static uint32_t a[BITS], b[BITS];
    for (size_t i = 0; i < BITS; i++)
        b[i] = 1U | (uint32_t)(i % 6 < 2) << 31;
    uint32_t errors[WS_BATCH];
    ws_batch_count_errors(a, b, BITS, 1, errors);
    assert_true(errors[0] == BITS && errors[1] == 0 && errors[31] == BITS / 3);
    ws_batch_count_errors(a, b, BITS / 3, 3, errors);
    assert_true(errors[0] == BITS / 3 && errors[30] == 0 && errors[31] == BITS / 6);
    ws_batch_count_errors(b, b, BITS / 3, 3, errors);
    assert_true(errors[0] == 0 && errors[31] == 0);
    memcpy(a, b, sizeof a);
    a[BITS - 1] ^= 2;
    ws_batch_count_errors(a, b, BITS / 3, 3, errors);
    assert_true(errors[0] == 0 && errors[1] == 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constellations_have_unit_energy_and_gray_labels),
        cmocka_unit_test(qam_is_labelled_as_in_5g),
        cmocka_unit_test(soft_and_hard_bits_equal_a_search_of_all_points),
        cmocka_unit_test(errors_are_counted_by_frame_and_beyond_16_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
