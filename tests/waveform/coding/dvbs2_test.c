#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "tests/support/simulate.h"
#include "waveform/coding/coder.h"
#include "waveform/coding/codes/ldpc/dvbs2_order.h"
#include "waveform/coding/keys.h"

enum { MAX_BITS = WS_DVBS2_NORMAL_BITS, SHORT_BITS = WS_DVBS2_SHORT_BITS, SURE = 100 };

static uint32_t info[MAX_BITS], coded[MAX_BITS], other[MAX_BITS], decoded[MAX_BITS];
static ws_llr_row_t llrs[MAX_BITS];

static ws_coder_t *coder_of(const ws_dvbs2_code_t *code, const char *more) {
    char settings[128];
    snprintf(settings, sizeof settings, "code=dvbs2 coded_bits=%zu rate=%u/%u %s", code->coded_bits,
             code->rate_numerator, code->rate_denominator, more);
    ws_error_t error;
    ws_coder_t *coder = ws_coder_new(settings, &error);
    if (!coder)
        fail_msg("%s: %s", settings, error.text);
    return coder;
}

// Every coder of one size gets the same information.
static ws_coder_t *started_coder(const ws_dvbs2_code_t *code, const char *more, uint32_t *sent) {
    ws_coder_t *coder = coder_of(code, more);
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_t stream;
    ws_stream_open(&stream, &entry, WS_STREAM_DATA);
    ws_stream_words(&stream, info, ws_coder_info_bits(coder));
    ws_coder_encode(coder, info, sent);
    return coder;
}

static const ws_dvbs2_code_t *short_code(unsigned numerator, unsigned denominator) {
    const ws_dvbs2_code_t *code = ws_dvbs2_codes + WS_DVBS2_CODE_COUNT - 1;
    while (code->rate_numerator != numerator || code->rate_denominator != denominator)
        code--;
    return code;
}

// Returns the frames that are wrong.
static uint32_t receive(ws_coder_t *coder, const uint32_t *sent) {
    for (size_t bit = 0; bit < ws_coder_coded_bits(coder); bit++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[bit].frames[frame] = (int16_t)(SURE - 2 * SURE * (int)(sent[bit] >> frame & 1));
    return ws_coder_decode(coder, llrs, decoded);
}

// The first bit is the highest power.
static uint32_t remainder_of(const uint32_t *bits, size_t count, size_t frame, uint32_t divisor) {
    uint32_t remainder = 0;
    for (size_t i = 0; i < count; i++) {
        remainder = remainder << 1 | (bits[i] >> frame & 1);
        remainder = WS_MIN(remainder, remainder ^ divisor);
    }
    return remainder;
}

TEST(every_code_has_the_standards_bch_factors_and_decodes_without_noise) {
    // Tables 6a and 6b of EN 302 307-1.
    static const uint32_t FACTORS[2][12] = {{0x1002D, 0x10173, 0x10FBD, 0x15A55, 0x11F2F, 0x1F7B5,
                                             0x1AF65, 0x17367, 0x10EA1, 0x175A7, 0x13A2D, 0x11AE3},
                                            {0x402B, 0x4941, 0x4647, 0x5591, 0x6B55, 0x6389, 0x6CE5,
                                             0x4F21, 0x460F, 0x5A49, 0x5811, 0x65EF}};
    for (size_t i = 0; i < WS_DVBS2_CODE_COUNT; i++) {
        const ws_dvbs2_code_t *code = &ws_dvbs2_codes[i];
        ws_coder_t *coder = started_coder(code, "", coded);
        assert_true(memcmp(coded, info, ws_coder_info_bits(coder) * sizeof *info) == 0);
        for (size_t factor = 0; factor < code->bch_errors; factor++)
            assert_int_equal(remainder_of(coded, code->ldpc_info_bits, i + factor,
                                          FACTORS[code->coded_bits == SHORT_BITS][factor]),
                             0);
        assert_int_equal(receive(coder, coded), 0);
        assert_true(memcmp(decoded, info, ws_coder_info_bits(coder) * sizeof *info) == 0);
        ws_coder_destroy(coder);
    }
}

// Frame f gets an LDPC codeword whose information has f errors.
TEST(the_outer_code_corrects_its_number_of_errors_behind_each_decoder) {
    const struct {
        const ws_dvbs2_code_t *code;
        const char *decoder;
        size_t errors;
    } cases[] = {{&ws_dvbs2_codes[5], "", 10},
                 {&ws_dvbs2_codes[10], "", 8},
                 {short_code(1, 4), "", 12},
                 {short_code(8, 9), "decoder=sum-product", 12}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_coder_t *coder = started_coder(cases[i].code, cases[i].decoder, coded);
        for (size_t error = 0; error + 1 < WS_BATCH; error++)
            coded[error * error * 7919 % cases[i].code->ldpc_info_bits + error] ^= UINT32_MAX
                                                                                   << (error + 1);
        ws_coder_t *inner = coder_of(cases[i].code, "outer_code=off");
        ws_coder_encode(inner, coded, other);
        assert_int_equal(receive(coder, other), UINT32_MAX << (cases[i].errors + 1));
        ws_coder_destroy(inner);
        ws_coder_destroy(coder);
    }
}

// The standard writes the codeword into columns, and reads a symbol from each row, the most
// significant bit of its label first.
TEST(the_symbols_of_8psk_are_the_standards_turned_by_a_sixteenth) {
    static const int EIGHTHS_OF_LABEL[] = {1, 0, 4, 5, 2, 7, 3, 6}; // figure 10
    const size_t rows = SHORT_BITS / 3;
    const struct {
        const ws_dvbs2_code_t *code;
        const char *settings;
        size_t firsts[3], step;
    } cases[] = {{short_code(2, 3), "modulation=8psk", {0, rows, 2 * rows}, 1},
                 {short_code(3, 5), "modulation=8psk", {2 * rows, rows, 0}, 1},
                 {short_code(3, 5), "modulation=8psk interleaver=none", {0, 1, 2}, 3}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_coder_destroy(started_coder(cases[i].code, "", coded));
        ws_coder_t *coder = started_coder(cases[i].code, cases[i].settings, other);
        for (size_t row = 0; row < rows; row++) {
            uint32_t theirs = 0, ours = 0;
            for (size_t bit = 0; bit < 3; bit++) {
                theirs = theirs << 1 | (coded[cases[i].firsts[bit] + row * cases[i].step] & 1);
                ours |= (other[3 * row + bit] & 1) << bit;
            }
            const ws_constellation_point_t point =
                ws_constellation_point(ws_coder_constellation(coder), ours);
            const double angle = (EIGHTHS_OF_LABEL[theirs] - 0.5) * M_PI / 4;
            assert_near(point.i, cos(angle), 1e-6);
            assert_near(point.q, sin(angle), 1e-6);
        }
        ws_coder_destroy(coder);
    }
}

TEST(other_symbols_take_a_bit_from_each_column_in_order) {
    const char *const modulations[] = {"modulation=16apsk", "modulation=32apsk",
                                       "modulation=64qam"};
    ws_coder_destroy(started_coder(short_code(3, 5), "", coded));
    for (size_t i = 0, columns = 4; i < WS_COUNT_OF(modulations); i++, columns++) {
        ws_coder_destroy(started_coder(short_code(3, 5), modulations[i], other));
        for (size_t bit = 0; bit < SHORT_BITS; bit++)
            assert_int_equal(other[bit],
                             coded[bit % columns * (SHORT_BITS / columns) + bit / columns]);
    }
}

TEST(columns_that_do_not_divide_the_codeword_still_send_each_bit_once) {
    uint32_t *order = ws_dvbs2_order(
        short_code(1, 2), (ws_dvbs2_mapping_t){.symbol_bits = 7, .is_interleaved = true});
    memset(other, 0, sizeof other);
    for (size_t i = 0; i < SHORT_BITS; i++) {
        assert_true(order[i] < SHORT_BITS);
        assert_int_equal(other[order[i]]++, 0);
    }
    free(order);
}

TEST(the_modes_have_the_sizes_of_the_standards_table) {
    size_t count = 0;
    const reference_row_t *modes = read_reference("reference/dvbs2-qef.csv", &count);
    for (size_t i = 0; i < 2 * count; i++) {
        const reference_row_t *mode = &modes[i / 2];
        ws_point_t *point =
            point_of("link", 1, "code=dvbs2 modulation=%s rate=%s outer_code=%s esn0_db=1",
                     mode->texts[reference_field("modulation")],
                     mode->texts[reference_field("rate")], i % 2 ? "on" : "off");
        assert_int_equal(ws_coding_size(point->params, WS_CODING_INFO_BITS),
                         mode->numbers[reference_field(i % 2 ? "k_bch" : "k_ldpc")]);
        ws_point_destroy(point);
    }
}

// Single points of AFF3CT's curves in aff3ct/dvbs2 and aff3ct/error_rate_references, where the FER
// falls about tenfold in 0.1 dB.
TEST(short_frames_match_outside_simulations) {
    const struct {
        const char *settings;
        double fer;
    } cases[] = {{"rate=3/5 ebn0_db=1.3", 0.220},
                 {"rate=3/5 modulation=8psk ebn0_db=2.7", 0.501},
                 {"rate=8/9 modulation=16apsk ebn0_db=7.2", 0.276},
                 {"rate=8/9 outer_code=off modulation=bpsk ebn0_db=3.5", 0.426}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const outcome_t outcome =
            simulate(point_of("link", 1, "code=dvbs2 coded_bits=16200 %s block_frames=128",
                              cases[i].settings),
                     1);
        assert_between(fer_of(&outcome), cases[i].fer / 2, cases[i].fer * 1.9);
    }
}

TEST(every_decoder_and_framing_works_just_past_the_waterfall) {
    const char *const cases[] = {"decoder=sum-product esn0_db=1.5",
                                 "decoder=normalised-min-sum esn0_db=2",
                                 "decoder=offset-min-sum esn0_db=2",
                                 "schedule=flooding esn0_db=1.5",
                                 "interleaver=random modulation=8psk esn0_db=5",
                                 "modulation=4096qam esn0_db=25",
                                 "code_blocks=2 transmissions=2 esn0_db=-2",
                                 "transmissions=3 modulation=32apsk esn0_db=5.5"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const outcome_t outcome =
            simulate(point_of("link", 1, "code=dvbs2 info_bits=%d %s block_frames=5",
                              strstr(cases[i], "code_blocks") ? 2 * 7032 : 7032, cases[i]),
                     1);
        assert_int_equal(outcome.tally[WS_FRAMES].count, 5);
        assert_int_equal(outcome.tally[WS_FRAME_ERRORS].count, 0);
    }
}

TEST(each_way_to_say_a_mode_is_one_point) {
    const char *const pairs[][2] = {
        {"", "info_bits=32208 coded_bits=64800 rate=0.5 modulation=qpsk outer_code=on "
             "iterations=50 decoder=min-sum schedule=layered interleaver=dvbs2"},
        {"", "interleaver=none"},
        {"coded_bits=16200", "info_bits=7032"},
        {"rate=3/4 coded_bits=16200 outer_code=off", "info_bits=11880 rate=3/4 outer_code=off"},
        {"modulation=16apsk rate=2/3",
         "modulation=16apsk rate=2/3 ring_ratios=3.15 interleaver=dvbs2"},
        {"modulation=16apsk rate=1/4", "modulation=16apsk rate=1/4 ring_ratios=3.15"},
        {"modulation=32apsk rate=9/10", "modulation=32apsk rate=9/10 ring_ratios=2.53/4.30"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(pairs); i++) {
        ws_point_t *brief = point_of("link", 1, "code=dvbs2 ebn0_db=1 %s", pairs[i][0]);
        ws_point_t *full = point_of("link", 1, "code=dvbs2 ebn0_db=1 %s", pairs[i][1]);
        ws_error_t error;
        ws_point_t *rebuilt = ws_point_parse(full->model, 1, full->settings, &error);
        assert_string_equal(brief->settings, full->settings);
        assert_true(ws_params_equal(rebuilt->params, brief->params));
        ws_point_destroy(brief);
        ws_point_destroy(full);
        ws_point_destroy(rebuilt);
    }
}

TEST(bad_settings_are_refused) {
    const char *const cases[][2] = {
        {"code=dvbs2 info_bits=32400", "info_bits = 32400, unless outer_code = off"},
        {"code=dvbs2 info_bits=32208 outer_code=off", "unless outer_code = on"},
        {"code=dvbs2 rate=9/10 coded_bits=16200", "(5/6, 13152), (8/9, 14232)"},
        {"code=dvbs2 rate=7/8", "no code with rate = 7/8; coded_bits = 64800 takes"},
        {"code=dvbs2 coded_bits=32400", "coded_bits = 16200 takes"},
        {"code=dvbs2 rate=1/2 info_bits=16008", "info_bits = 16008 and rate = 1/2"},
        {"code=dvbs2 interleaver=nr", "needs code = nr-ldpc"},
        {"code=conv interleaver=dvbs2", "needs code = dvbs2"},
        {"code=dvbs2 decoder=viterbi", "it takes min-sum"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "%s ebn0_db=1", cases[i][0]);
        assert_contains(refusal_of("link", settings), cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_code_has_the_standards_bch_factors_and_decodes_without_noise),
        cmocka_unit_test(the_outer_code_corrects_its_number_of_errors_behind_each_decoder),
        cmocka_unit_test(the_symbols_of_8psk_are_the_standards_turned_by_a_sixteenth),
        cmocka_unit_test(other_symbols_take_a_bit_from_each_column_in_order),
        cmocka_unit_test(columns_that_do_not_divide_the_codeword_still_send_each_bit_once),
        cmocka_unit_test(the_modes_have_the_sizes_of_the_standards_table),
        cmocka_unit_test(short_frames_match_outside_simulations),
        cmocka_unit_test(every_decoder_and_framing_works_just_past_the_waterfall),
        cmocka_unit_test(each_way_to_say_a_mode_is_one_point),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
