// Fading, the SINR of each PRB, and the link abstraction.
#include "common/isa.h"
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "waveform/models/cell/propagation/fading.h"
#include "waveform/models/cell/radio/abstraction.h"
#include "waveform/models/cell/radio/bler_curves.h"
#include "waveform/models/cell/radio/prb_kernels.h"
#include "waveform/nr/carrier.h"
#include "waveform/nr/mcs.h"

#include <complex.h>

enum { PRBS = 273, ROOM = WS_CELL_MAX_PRBS + WS_PRB_PADDING };

static const double PRB_HZ = 360e3;

static double gain_at(const ws_fading_table_t *fading, uint32_t row, size_t prb) {
    return ws_gain_decode(ws_fading_table_row(fading, 0, row)[prb]);
}

static double covariance(const ws_fading_table_t *fading, uint32_t rows, size_t prbs) {
    double sum = 0;
    for (uint32_t row = 0; row < WS_FADING_ROWS; row++)
        for (size_t prb = 0; prb < PRBS; prb++)
            sum += (gain_at(fading, row, prb) - 1) * (gain_at(fading, row + rows, prb + prbs) - 1);
    return sum / WS_FADING_ROWS / PRBS;
}

TEST(a_gain_code_is_the_nearest_and_stops_at_its_limits) {
    for (int hundredths_db = -3600; hundredths_db <= 1190; hundredths_db++) {
        const float gain = (float)pow(10, hundredths_db / 1000.0);
        assert_near(ws_gain_decode(ws_gain_encode(gain)) / gain, 1, 1.0 / 32);
    }
    assert_true(ws_gain_decode(ws_gain_encode(1)) == 1);
    assert_int_equal(ws_gain_encode(0), 0);
    assert_int_equal(ws_gain_encode(1e9F), UINT8_MAX);
}

TEST(fading_is_rayleigh_or_rician_and_follows_the_distance_travelled) {
    ws_fading_table_t *fading = ws_fading_table_new(WS_NLOS_FADING, 300e-9, PRB_HZ, PRBS);
    double sum = 0, deep = 0;
    for (uint32_t row = 0; row < WS_FADING_ROWS; row++)
        for (size_t prb = 0; prb < PRBS; prb++) {
            sum += gain_at(fading, row, prb);
            deep += gain_at(fading, row, prb) < 0.1;
        }
    assert_near(sum / WS_FADING_ROWS / PRBS, 1, 0.01);
    assert_near(deep / WS_FADING_ROWS / PRBS, 1 - exp(-0.1), 0.005);
    for (uint32_t rows = 0; rows <= 32; rows += 4)
        assert_near(covariance(fading, rows, 0),
                    pow(j0(2 * M_PI * rows / WS_FADING_ROWS_PER_WAVELENGTH), 2), 0.06);
    free(fading);

    fading = ws_fading_table_new(WS_LOS_FADING, 300e-9, PRB_HZ, PRBS);
    const double direct = 0.955 / 1.0756; // of the profile's power
    assert_near(covariance(fading, 0, 0), 1 - direct * direct, 0.02);
    free(fading);
}

TEST(fading_follows_the_delay_spread_across_the_prbs) {
    size_t count = 0;
    const reference_row_t *taps = read_reference("standards/nr/tr38901-tdl.csv", &count);
    for (int spread_ns = 30; spread_ns <= 300; spread_ns *= 10) {
        ws_fading_table_t *fading =
            ws_fading_table_new(WS_NLOS_FADING, spread_ns * 1e-9, PRB_HZ, PRBS);
        for (size_t prbs = 1; prbs <= 32; prbs *= 2) {
            double complex sum = 0;
            double power = 0;
            for (const reference_row_t *tap = taps; strcmp(tap->texts[0], "TDL-A") == 0; tap++) {
                power += pow(10, tap->numbers[3] / 10);
                sum +=
                    pow(10, tap->numbers[3] / 10) *
                    cexp(2 * M_PI * I * tap->numbers[2] * spread_ns * 1e-9 * PRB_HZ * (double)prbs);
            }
            assert_near(covariance(fading, 0, prbs) / covariance(fading, 0, 0),
                        pow(cabs(sum) / power, 2), 0.06);
        }
        free(fading);
    }
}

static uint32_t below(ws_xoshiro_t *random, uint32_t limit) {
    return (uint32_t)(ws_xoshiro_next(random) % limit);
}

static void check_reception(const ws_reception_t *reception, uint32_t first, uint32_t count) {
    float sinr[WS_ISA_COUNT][ROOM] = {{0}}, figures[WS_ISA_COUNT][2];
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
        ws_isa_cap(isa);
        ws_prb_kernels()->sinr(reception, first, count, sinr[isa]);
        figures[isa][0] = ws_eesm_kernels()->least(sinr[isa], count);
        figures[isa][1] = ws_eesm_kernels()->mean_exp(sinr[isa], count, figures[isa][0], 1.6F);
        assert_memory_equal(sinr[isa], sinr[0], count * sizeof(float));
        assert_memory_equal(figures[isa], figures[0], sizeof figures[0]);
    }
    double least = INFINITY, mean = 0;
    for (uint32_t prb = first; prb < first + count; prb++) {
        double others = reception->floor;
        for (const ws_faded_signal_t *signal = reception->signals + 1;
             signal < reception->signals + reception->signal_count; signal++)
            if ((prb + reception->band_prbs - signal->first_prb) % reception->band_prbs <
                signal->prbs)
                others += signal->power * ws_gain_decode(signal->fading[prb]);
        const double wanted =
            reception->signals->power * ws_gain_decode(reception->signals->fading[prb]);
        assert_near(sinr[0][prb - first] / (wanted / others), 1, 1e-5);
        least = fmin(least, sinr[0][prb - first]);
        mean += exp((figures[0][0] - sinr[0][prb - first]) / 1.6) / count;
    }
    assert_true(figures[0][0] == least);
    assert_near(figures[0][1] / mean, 1, 1.1e-4);
}

TEST(an_interferer_counts_on_just_its_prbs_on_every_instruction_set) {
    ws_fading_table_t *fading =
        ws_fading_table_new(WS_NLOS_FADING, 300e-9, PRB_HZ, WS_CELL_MAX_PRBS);
    ws_xoshiro_t random = {{1, 2, 3, 4}};
    for (uint32_t trial = 0; trial < 2000; trial++) {
        const uint32_t band = 1 + trial % WS_CELL_MAX_PRBS, first = below(&random, band);
        ws_faded_signal_t signals[6];
        for (size_t i = 0; i < WS_COUNT_OF(signals); i++)
            signals[i] = (ws_faded_signal_t){
                ws_fading_table_row(fading, below(&random, UINT32_MAX), 0),
                (float)(1 + below(&random, 100)), (uint16_t)below(&random, band),
                (uint16_t)(i == 1 ? band : 1 + below(&random, band))};
        const size_t count = 1 + below(&random, 6), full_count = below(&random, count);
        for (size_t i = 1; i <= full_count; i++)
            signals[i].prbs = (uint16_t)band;
        check_reception(&(ws_reception_t){signals, count, full_count, 1.5F, band}, first,
                        1 + below(&random, band - first));
    }
    free(fading);
}

static unsigned cqi_at(const ws_abstraction_t *abstraction, double sinr_db, unsigned guess) {
    const float sinr[ROOM] = {(float)pow(10, sinr_db / 10)};
    return ws_abstraction_cqi(abstraction, sinr, 1, guess);
}

TEST(a_cqi_leads_to_the_mcs_of_the_same_rate_and_the_betas_are_the_published_ones) {
    enum { TABLE, CQI, SAME_MCS = 5, MCS = 1, BETA = 4 };
    size_t count = 0;
    const reference_row_t *rows = read_reference("standards/nr/ts38214-cqi.csv", &count);
    ws_abstraction_t *tables[] = {NULL, ws_abstraction_new(1, 156), ws_abstraction_new(2, 156)};
    for (const reference_row_t *row = rows; row < rows + count && row->numbers[TABLE] < 3; row++)
        assert_int_equal(
            ws_abstraction_mcs(tables[(size_t)row->numbers[TABLE]], (unsigned)row->numbers[CQI], 0),
            row->numbers[SAME_MCS]);
    rows = read_reference("reference/nr-eesm-beta.csv", &count);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        const float sinr[ROOM] = {2, 50};
        const double beta = row->numbers[BETA];
        assert_near(ws_abstraction_effective_db(tables[(size_t)row->numbers[TABLE]],
                                                (unsigned)row->numbers[MCS], sinr, 2),
                    10 * log10(-beta * log((exp(-2 / beta) + exp(-50 / beta)) / 2)), 0.003);
    }
    ws_abstraction_destroy(tables[1]);
    ws_abstraction_destroy(tables[2]);
}

TEST(the_cqi_rises_through_all_values_wherever_the_search_starts) {
    ws_abstraction_t *abstraction = ws_abstraction_new(2, 156);
    unsigned last = 0;
    for (int tenths_db = -120; tenths_db < 300; tenths_db++) {
        const unsigned cqi = cqi_at(abstraction, tenths_db / 10.0, last);
        assert_in_range(cqi, last, last + 1);
        assert_int_equal(cqi_at(abstraction, tenths_db / 10.0, 0), cqi);
        assert_int_equal(cqi_at(abstraction, tenths_db / 10.0, WS_BEST_CQI), cqi);
        last = cqi;
    }
    assert_int_equal(last, WS_BEST_CQI);
    ws_abstraction_destroy(abstraction);
}

// With fading, a CQI can pass its own test when the one below it fails.
TEST(in_fading_the_cqi_is_the_last_before_one_fails_whatever_the_guess) {
    ws_fading_table_t *fading = ws_fading_table_new(WS_NLOS_FADING, 300e-9, PRB_HZ, PRBS);
    size_t gaps = 0;
    for (unsigned table = 1; table <= 2; table++) {
        ws_abstraction_t *abstraction = ws_abstraction_new(table, 156);
        for (uint32_t trial = 0; trial < 4000; trial++) {
            const uint32_t prbs = 1 + trial % PRBS;
            const double mean_sinr = pow(10, trial / 800.0 - 1.2);
            float sinr[ROOM] = {0};
            for (size_t prb = 0; prb < prbs; prb++)
                sinr[prb] = (float)(mean_sinr * gain_at(fading, 37 * trial, prb));
            const unsigned found = ws_abstraction_cqi(abstraction, sinr, prbs, 0);
            for (unsigned cqi = 1; cqi <= WS_BEST_CQI; cqi++) {
                assert_int_equal(ws_abstraction_cqi(abstraction, sinr, prbs, cqi), found);
                // A flat channel with the same effective SINR tells whether this CQI passes.
                const double effective_db = ws_abstraction_effective_db(
                    abstraction, ws_abstraction_mcs(abstraction, cqi, 0), sinr, prbs);
                assert_true(cqi > found || cqi_at(abstraction, effective_db + 0.02, 0) >= cqi);
                assert_true(cqi != found + 1 || cqi_at(abstraction, effective_db - 0.02, 0) < cqi);
                gaps += cqi > found + 1 && cqi_at(abstraction, effective_db, 0) >= cqi;
            }
        }
        ws_abstraction_destroy(abstraction);
    }
    assert_true(gaps > 0);
    free(fading);
}

// None of these sizes is in the tables, and the last two have several code blocks.
TEST(the_curves_predict_whole_transport_blocks_of_the_link_model) {
    static const unsigned CASES[][2] = {{0, 7}, {4, 3}, {9, 11}, {16, 2}, {13, 51}, {24, 30}};
    ws_abstraction_t *abstraction = ws_abstraction_new(2, 156);
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const unsigned mcs = CASES[i][0], prbs = CASES[i][1];
        float sinr_db = -10;
        while (ws_abstraction_hazard(abstraction, mcs, prbs, sinr_db) > -log(0.8))
            sinr_db += 0.01F;
        double rates[2];
        for (int side = 0; side < 2; side++) {
            const outcome_t outcome = simulate(
                point_of("link", 2,
                         "code=nr-ldpc mcs_table=2 mcs=%u prbs=%u esn0_db=%.2f block_frames=256",
                         mcs, prbs, sinr_db + (side ? 0.2 : -0.2)),
                1);
            rates[side] = fer_of(&outcome);
        }
        assert_between(0.2, rates[1], rates[0]);
    }
    ws_abstraction_destroy(abstraction);
}

// The choice of an MCS counts the thresholds that it passes.
TEST(each_mcs_needs_more_than_the_one_before) {
    for (unsigned table = 1; table <= 2; table++) {
        float last_db = -INFINITY;
        for (unsigned index = 0; index <= WS_NR_MAX_MCS && ws_nr_mcs(table, index); index++) {
            const ws_nr_mcs_t *mcs = ws_nr_mcs(table, index);
            const ws_bler_scheme_t *scheme = ws_bler_schemes;
            while (scheme->symbol_bits != mcs->symbol_bits || scheme->rate_x2048 != mcs->rate_x2048)
                scheme++;
            const float threshold_db = scheme->curves[WS_BLER_SIZES - 1].esn0_db[2];
            assert_true(threshold_db > last_db);
            last_db = threshold_db;
        }
    }
}

TEST(each_curve_falls_and_lies_just_above_the_capacity_limit) {
    enum { QM = 2, RATE, LIMIT_DB };
    size_t count = 0, found = 0;
    const reference_row_t *rows = read_reference("reference/nr-snr-at-10pct-bler.csv", &count);
    for (const ws_bler_scheme_t *scheme = ws_bler_schemes;
         scheme < ws_bler_schemes + ws_bler_scheme_count; scheme++) {
        for (size_t i = 0; i < (size_t)WS_BLER_SIZES * (WS_BLER_LEVELS - 1); i++) {
            const float *level_db = scheme->curves[i % WS_BLER_SIZES].esn0_db + i / WS_BLER_SIZES;
            assert_true(level_db[0] < level_db[1]);
        }
        for (const reference_row_t *row = rows; row < rows + count; row++)
            if (row->numbers[QM] == scheme->symbol_bits &&
                2 * row->numbers[RATE] == scheme->rate_x2048) {
                assert_between(scheme->curves[WS_BLER_SIZES - 1].esn0_db[2] -
                                   row->numbers[LIMIT_DB],
                               0.5, 1.6);
                found++;
            }
    }
    assert_int_equal(found, count);
}

TEST(channels_have_the_prbs_of_the_standard) {
    for (unsigned numerology = 0; numerology < 4; numerology++)
        for (unsigned mhz = 5; mhz <= 400; mhz += 5) {
            const unsigned prbs = ws_nr_channel_prbs(numerology, mhz);
            if (prbs == 0)
                continue;
            assert_true(ws_nr_channel_hz(numerology, prbs) == 1e6 * mhz);
            assert_between(prbs * 0.18 * (1 << numerology) / mhz, 0.79, 0.99);
        }
    assert_int_equal(ws_nr_channel_prbs(1, 100), 273);
    assert_true(ws_nr_channel_hz(1, 99) == 37.5e6);
    for (unsigned numerology = 0; numerology < 4; numerology++)
        for (unsigned prbs = 1; prbs <= 275; prbs++) {
            const double prb_hz = 180e3 * (1 << numerology),
                         hz = ws_nr_channel_hz(numerology, prbs);
            assert_between(prbs * prb_hz / hz, 0.79, 0.99);
            assert_between((hz - ws_nr_channel_hz(numerology, prbs - 1)) / prb_hz, 0.95, 1.3);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gain_code_is_the_nearest_and_stops_at_its_limits),
        cmocka_unit_test(fading_is_rayleigh_or_rician_and_follows_the_distance_travelled),
        cmocka_unit_test(fading_follows_the_delay_spread_across_the_prbs),
        cmocka_unit_test(an_interferer_counts_on_just_its_prbs_on_every_instruction_set),
        cmocka_unit_test(
            a_cqi_leads_to_the_mcs_of_the_same_rate_and_the_betas_are_the_published_ones),
        cmocka_unit_test(the_cqi_rises_through_all_values_wherever_the_search_starts),
        cmocka_unit_test(in_fading_the_cqi_is_the_last_before_one_fails_whatever_the_guess),
        cmocka_unit_test(the_curves_predict_whole_transport_blocks_of_the_link_model),
        cmocka_unit_test(each_mcs_needs_more_than_the_one_before),
        cmocka_unit_test(each_curve_falls_and_lies_just_above_the_capacity_limit),
        cmocka_unit_test(channels_have_the_prbs_of_the_standard),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
