#include "common/isa.h"
#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "waveform/dsp/awgn_modem.h"
#include "waveform/dsp/named_constellations.h"

enum { ROWS = 150, WORDS = WS_SYMBOL_ROWS * WS_MAX_SYMBOL_BITS };

// Enough rows are drawn for dozens of words to be refined.
TEST(the_tails_are_those_of_the_whole_noise) {
    static float samples[ROWS * WS_ROW];
    const float sigmas[] = {100, 0.9F, 0.37F, 0.22F, 1e-5F};
    for (size_t i = 0; i < 3 * WS_COUNT_OF(sigmas); i++) {
        ws_isa_cap((ws_isa_t)(i % 3));
        const ws_tail_limit_t limit = ws_tail_limit(sigmas[i / 3], 1);
        ws_stream_t stream = stream_of_seed(i), same = stream;
        const ws_xoshiro_t unrefined = stream.refinement;
        for (size_t turn = 0; turn < 2 * (size_t)ROWS; turn++) {
            const size_t rows = 1 + turn / 2;
            ws_tails_t tails[ROWS], expected[ROWS] = {{0}};
            ws_stream_gaussian_tails(&stream, &limit, tails, rows);
            ws_stream_gaussian(&same, limit.sigma, samples, rows);
            for (size_t at = 0; at < rows * WS_ROW; at++) {
                expected[at / WS_ROW].below |= (uint32_t)(samples[at] < -1) << at % WS_ROW;
                expected[at / WS_ROW].above |= (uint32_t)(samples[at] >= 1) << at % WS_ROW;
            }
            assert_memory_equal(tails, expected, rows * sizeof *tails);
        }
        assert_memory_equal(&stream, &same, sizeof stream);
        assert_memory_not_equal(&stream.refinement, &unrefined, sizeof unrefined);
    }
}

TEST(the_modem_decides_as_its_three_steps_do) {
    static ws_symbols_t symbols;
    static uint32_t bits[WORDS], decided[WORDS], expected[WORDS];
    const size_t modulations[] = {WS_BPSK, WS_QPSK, WS_16QAM, WS_4096QAM};
    for (size_t i = 0; i < 5 * WS_COUNT_OF(modulations); i++) {
        ws_constellation_t *constellation = ws_named_constellation(modulations[i / 5]);
        const ws_flat_channel_t channel = ws_awgn_channel(pow(0.5, (double)(i % 5)));
        ws_awgn_modem_t modem;
        assert_true(ws_awgn_modem_init(&modem, constellation, &channel, 1));
        ws_stream_t stream = stream_of_seed(i);
        ws_stream_words(&stream, bits, WORDS);
        ws_stream_t same = stream;
        const size_t rows = WS_SYMBOL_ROWS - i;
        ws_awgn_modem_decide(&modem, &stream, bits, rows, decided);
        ws_constellation_map(constellation, bits, rows, &symbols);
        ws_flat_channel_apply(&channel, NULL, &same, &symbols);
        ws_constellation_decide(constellation, &symbols, expected);
        assert_memory_equal(decided, expected, sizeof decided);
        ws_constellation_destroy(constellation);
    }
}

TEST(the_total_of_errors_is_the_sum_over_the_chosen_frames) {
    static uint32_t a[WORDS], b[WORDS];
    ws_stream_t stream = stream_of_seed(1);
    for (size_t i = 0; i < 60; i++) {
        ws_isa_cap((ws_isa_t)(i % 3));
        ws_stream_words(&stream, a, WORDS);
        ws_stream_words(&stream, b, WORDS);
        uint32_t errors[WS_BATCH];
        uint64_t sum = 0;
        ws_batch_count_errors(a, b, i, 1 + i % 4, errors);
        for (size_t frame = 0; frame <= i % WS_BATCH; frame++)
            sum += errors[frame];
        assert_int_equal(
            ws_batch_total_errors(a, b, i, 1 + i % 4, ws_first_frames(1 + i % WS_BATCH)), sum);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tails_are_those_of_the_whole_noise),
        cmocka_unit_test(the_modem_decides_as_its_three_steps_do),
        cmocka_unit_test(the_total_of_errors_is_the_sum_over_the_chosen_frames),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
