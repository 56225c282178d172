// The figures are those of TIA/EIA IS-95-A, clause 7.1.3, unless a comment names another source.
#include "tests/support/check.h"
#include "waveform/models/is95/filter.h"
#include "waveform/models/is95/frame.h"

static uint32_t crc_of(const ws_crc_t *crc, const char *bytes, size_t bits) {
    uint32_t message[WS_IS95_MAX_FRAME_BITS], check[32], value = 0;
    for (size_t i = 0; i < bits; i++)
        message[i] = (uint32_t)(bytes[i / 8] >> (7 - i % 8) & 1) << 5;
    ws_crc_compute(crc, message, bits, check);
    for (size_t i = 0; i < crc->bits; i++)
        value = value << 1 | (check[i] >> 5 & 1);
    return value;
}

// The check values of CRC-12/CDMA2000 and CRC-8/CDMA2000 in Greg Cook's catalogue.
TEST(the_crcs_give_their_check_values) {
    assert_int_equal(crc_of(&ws_is95_formats[0].crc, "123456789", 72), 0xD4D);
    assert_int_equal(crc_of(&ws_is95_formats[1].crc, "123456789", 72), 0xDA);
    assert_int_equal(crc_of(&ws_is95_formats[0].crc, (const char[22]){0}, 172), 0x3D7);
}

TEST(the_interleaver_is_the_standards_permutation) {
    const size_t start[] = {0, 64, 128, 192, 256, 320, 32, 96, 160, 224, 288, 352, 16, 80};
    bool is_taken[WS_IS95_FRAME_SYMBOLS] = {false};
    for (size_t position = 0; position < WS_IS95_FRAME_SYMBOLS; position++) {
        const size_t source = ws_is95_interleaver_source(position);
        assert_true(source < WS_IS95_FRAME_SYMBOLS && !is_taken[source]);
        assert_true(position >= WS_COUNT_OF(start) || source == start[position]);
        is_taken[source] = true;
    }
}

TEST(short_pn_sequences_start_as_published_and_are_balanced) {
    const char *const starts[WS_ARMS] = {"1010100100111010001101111001100100000111",
                                         "1001111010111010110100111000101001110011"};
    for (unsigned arm = 0; arm < WS_ARMS; arm++) {
        uint64_t symbols[WS_IS95_PN_SYMBOLS];
        ws_is95_short_pn(arm, symbols);
        for (size_t chip = 0; starts[arm][chip]; chip++)
            assert_int_equal(symbols[0] >> chip & 1, starts[arm][chip] - '0');
        int ones = 0;
        for (size_t i = 0; i < WS_IS95_PN_SYMBOLS; i++)
            ones += __builtin_popcountll(symbols[i]);
        assert_int_equal(ones, 16384);
        assert_int_equal(symbols[WS_IS95_PN_SYMBOLS - 1] >> 48, 1); // then 15 zeros
    }
}

// The pair of states is one that chrismoos/1xbts recorded from a live signal.
TEST(the_long_code_follows_a_live_signal) {
    const uint64_t before = 0x38E9ECEC314, after = 0x3B10F0437F3;
    assert_true(ws_is95_long_code_multiply(before, ws_is95_long_code_power(2, 294912)) == after);
    for (uint32_t serial_number = 1; serial_number; serial_number <<= 1) {
        const uint64_t mask = ws_is95_public_mask(serial_number);
        assert_true(mask >> 32 == 0x318 && __builtin_popcount((uint32_t)mask) == 1);
        assert_int_equal(__builtin_parityll(before & ws_is95_advance_mask(mask, 294912)),
                         __builtin_parityll(after & mask));
    }
}

TEST(walsh_rows_are_orthogonal) {
    for (unsigned a = 0; a < 64; a++)
        for (unsigned b = 0; b < a; b++)
            assert_int_equal(__builtin_popcountll(ws_is95_walsh(a) ^ ws_is95_walsh(b)), 32);
}

static double gain_db(const float *taps, size_t oversample, double frequency_hz) {
    const size_t count = WS_IS95_FILTER_CHIPS * oversample;
    const double turn = 2 * M_PI * frequency_hz / WS_IS95_CHIP_RATE_HZ / (double)oversample;
    double sum = 0, at_zero = 0;
    for (size_t k = 0; k < count; k++) {
        sum += taps[k] * cos(turn * ((double)k - (double)(count - 1) / 2));
        at_zero += taps[k];
    }
    return 20 * log10(fabs(sum / at_zero));
}

TEST(the_filter_keeps_the_standards_mask_at_every_sampling_rate) {
    for (size_t oversample = 2; oversample <= WS_IS95_MAX_OVERSAMPLE; oversample++) {
        float taps[WS_IS95_MAX_TAPS];
        ws_is95_filter(oversample, taps);
        for (int khz = 0; khz <= 590; khz += 10)
            assert_between(gain_db(taps, oversample, 1e3 * khz), -2.1, 2.1);
        for (int khz = 740; khz <= 1220; khz += 10)
            assert_between(gain_db(taps, oversample, 1e3 * khz), -INFINITY, -40);
    }
    float taps[WS_IS95_MAX_TAPS];
    ws_is95_filter(4, taps);
    double sum = 0;
    for (size_t k = 0; k < 48; k++)
        sum += taps[k] / taps[23];
    assert_near(sum, 4.355041, 1e-5);
    assert_near(pow(taps[23], -2), 3.940302, 1e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_crcs_give_their_check_values),
        cmocka_unit_test(the_interleaver_is_the_standards_permutation),
        cmocka_unit_test(short_pn_sequences_start_as_published_and_are_balanced),
        cmocka_unit_test(the_long_code_follows_a_live_signal),
        cmocka_unit_test(walsh_rows_are_orthogonal),
        cmocka_unit_test(the_filter_keeps_the_standards_mask_at_every_sampling_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
