#include "common/isa.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "waveform/dsp/awgn_modem.h"

enum { BITS = WS_SYMBOL_ROWS * WS_MAX_SYMBOL_BITS };

static void check_against_the_three_steps(const ws_constellation_t *constellation,
                                          float noise_power, size_t rows) {
    static ws_symbols_t symbols;
    static ws_llr_row_t expected[BITS], llrs[BITS];
    uint32_t bits[BITS];
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_t noise;
    ws_stream_open(&noise, &entry, WS_STREAM_NOISE);
    ws_stream_words(&noise, bits, BITS);
    ws_stream_t same_noise = noise;

    const ws_flat_channel_t channel = ws_awgn_channel(noise_power);
    ws_constellation_map(constellation, bits, rows, &symbols);
    ws_flat_channel_apply(&channel, NULL, &noise, &symbols);
    ws_constellation_demap(constellation, &symbols, noise_power, expected);

    ws_awgn_modem_t modem;
    assert_true(ws_awgn_modem_init(&modem, constellation, &channel, noise_power));
    ws_awgn_modem_send(&modem, &same_noise, bits, rows, llrs);
    assert_memory_equal(llrs, expected, sizeof llrs);
    assert_memory_equal(same_noise.words, noise.words, sizeof noise.words);
}

TEST(it_draws_the_noise_and_gives_the_soft_bits_of_the_three_steps) {
    const ws_modulation_t modulations[] = {WS_BPSK,  WS_QPSK,   WS_16QAM,
                                           WS_64QAM, WS_256QAM, WS_1024QAM};
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
        ws_isa_cap(isa);
        for (size_t i = 0; i < WS_COUNT_OF(modulations); i++) {
            ws_constellation_t *constellation = ws_named_constellation(modulations[i]);
            check_against_the_three_steps(constellation, 0.7F, WS_SYMBOL_ROWS);
            check_against_the_three_steps(constellation, 0.01F, 37);
            ws_constellation_destroy(constellation);
        }
    }
}

static bool is_usable(ws_modulation_t modulation, ws_flat_channel_t channel) {
    ws_constellation_t *constellation = ws_named_constellation(modulation);
    ws_awgn_modem_t modem;
    const bool ok = ws_awgn_modem_init(&modem, constellation, &channel, 1);
    ws_constellation_destroy(constellation);
    return ok;
}

TEST(it_refuses_fading_and_a_constellation_without_arms) {
    assert_false(is_usable(WS_QPSK, ws_rician_channel(1, 100)));
    assert_false(is_usable(WS_8PSK, ws_awgn_channel(1)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_draws_the_noise_and_gives_the_soft_bits_of_the_three_steps),
        cmocka_unit_test(it_refuses_fading_and_a_constellation_without_arms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
