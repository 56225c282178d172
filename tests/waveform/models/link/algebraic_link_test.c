// The keys of the codes bch, rs and ccsds-concat, and their error rates in model link.
#include "common/isa.h"
#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "waveform/coding/settings.h"

static size_t own_value(const ws_point_t *point, const char *key) {
    return ws_coding_size(point->params, ws_coding_own_key(key));
}

typedef struct {
    const char *settings;
    size_t coded_bits, info_bits, errors, last; // the last is symbol_bits or interleaving_depth
} sizes_t;

static const sizes_t SIZES[] = {
    {"code=bch", 1023, 923, 10, 10},
    {"code=bch coded_bits=127 info_bits=64", 127, 64, 10, 7},
    {"code=bch coded_bits=128 info_bits=64", 128, 64, 10, 7},
    {"code=bch coded_bits=127 info_bits=71", 127, 71, 9, 7},
    {"code=bch coded_bits=127 correctable_errors=8", 127, 71, 8, 7},
    {"code=bch coded_bits=72 rate=8/9", 72, 64, 1, 7},
    {"code=bch coded_bits=127 rate=1/2", 127, 64, 10, 7},
    {"code=bch coded_bits=255 rate=1/2", 255, 131, 18, 8},
    {"code=bch info_bits=64 rate=1/2", 128, 64, 10, 7},
    {"code=bch info_bits=64", 127, 64, 10, 7},
    {"code=bch coded_bits=256 correctable_errors=2", 256, 239, 2, 8},
    {"code=bch info_bits=4096 correctable_errors=8", 4200, 4096, 8, 13},
    {"code=bch symbol_bits=4 correctable_errors=7", 15, 1, 7, 4},
    {"code=bch coded_bits=127 info_bits=67 symbol_bits=10", 127, 67, 6, 10},
    {"code=bch coded_bits=32400 info_bits=32208", 32400, 32208, 12, 16},
    {"code=bch coded_bits=7200 info_bits=7032", 7200, 7032, 12, 14},
    {"code=bch coded_bits=254 info_bits=128 code_blocks=2", 254, 128, 10, 7},
    {"code=rs", 2040, 1784, 16, 8},
    {"code=rs coded_bits=2040 info_bits=1784", 2040, 1784, 16, 8},
    {"code=rs coded_bits=155 info_bits=105", 155, 105, 5, 5},
    {"code=rs coded_bits=1632 info_bits=1504", 1632, 1504, 8, 8},
    {"code=rs coded_bits=5440 info_bits=5140", 5440, 5140, 15, 10},
    {"code=rs coded_bits=2048 info_bits=1784", 2048, 1784, 16, 8},
    {"code=rs coded_bits=2040 rate=7/8", 2040, 1784, 16, 8},
    {"code=rs info_bits=1504 rate=188/204", 1632, 1504, 8, 8},
    {"code=rs info_bits=5140 correctable_errors=7", 5280, 5140, 7, 10},
    {"code=rs correctable_errors=8", 2040, 1912, 8, 8},
    {"code=rs coded_bits=128 info_bits=64", 128, 64, 4, 8},
    {"code=rs coded_bits=15 info_bits=9 symbol_bits=3", 15, 9, 1, 3},
    {"code=ccsds-concat", 4092, 1784, 16, 1},
    {"code=ccsds-concat interleaving_depth=5", 20412, 8920, 16, 5},
    {"code=ccsds-concat info_bits=8920", 20412, 8920, 16, 5},
    {"code=ccsds-concat coded_bits=20412", 20412, 8920, 16, 5},
    {"code=ccsds-concat info_bits=1912", 4092, 1912, 8, 1},
    {"code=ccsds-concat info_bits=1600 interleaving_depth=4", 5260, 1600, 16, 4},
    {"code=ccsds-concat coded_bits=5260 interleaving_depth=4", 5260, 1600, 16, 4},
    {"code=ccsds-concat rate=7/8 correctable_errors=8", 2339, 1912, 8, 1}};

TEST(the_sizes_give_the_codes_that_users_expect) {
    for (const sizes_t *row = SIZES; row < SIZES + WS_COUNT_OF(SIZES); row++) {
        ws_point_t *point = point_of("link", 1, "%s ebn0_db=30 block_frames=32", row->settings);
        const char *last = strstr(row->settings, "ccsds") ? "interleaving_depth" : "symbol_bits";
        char found[200], expected[200];
        snprintf(found, sizeof found, "%s: %zu %zu %zu %zu", row->settings,
                 ws_coding_size(point->params, WS_CODING_CODED_BITS),
                 ws_coding_size(point->params, WS_CODING_INFO_BITS),
                 own_value(point, "correctable_errors"), own_value(point, last));
        snprintf(expected, sizeof expected, "%s: %zu %zu %zu %zu", row->settings, row->coded_bits,
                 row->info_bits, row->errors, row->last);
        assert_string_equal(found, expected);
        assert_int_equal(simulate(point, 1).tally[WS_FRAME_ERRORS].count, 0);
    }
}

static void assert_is_as_if_spelt_out(const char *code, const char *settings) {
    ws_point_t *point = point_of("link", 1, "%s ebn0_db=3", settings);
    const char *last = strstr(code, "ccsds") ? "interleaving_depth" : "symbol_bits";
    ws_point_t *spelt = point_of(
        "link", 1, "code=%s coded_bits=%s info_bits=%s correctable_errors=%zu %s=%zu ebn0_db=3",
        code, ws_params_text(point->params, WS_CODING_CODED_BITS),
        ws_params_text(point->params, WS_CODING_INFO_BITS), own_value(point, "correctable_errors"),
        last, own_value(point, last));
    assert_string_equal(point->settings, spelt->settings);
    ws_error_t error;
    ws_point_t *again = ws_point_parse(point->model, 1, point->settings, &error);
    assert_non_null(again);
    assert_true(ws_params_equal(again->params, point->params));
    ws_point_destroy(point);
    ws_point_destroy(spelt);
    ws_point_destroy(again);
}

// Follows each suggestion in a refusal, of which there must be one.
static void assert_suggests_codes(const char *code, const char *refusal) {
    char copy[sizeof(ws_error_t)];
    snprintf(copy, sizeof copy, "%s", refusal);
    assert_contains(copy, "coded_bits=");
    for (const char *at = copy; (at = strstr(at, "coded_bits=")); at++) {
        char settings[200];
        snprintf(settings, sizeof settings, "ebn0_db=3 code=%s %.*s", code,
                 (int)(strchr(at, '(') ? strcspn(at, "(") - 1 : strlen(at)), at);
        assert_string_equal(refusal_of("link", settings), "");
    }
}

TEST(any_keys_give_one_identity_for_a_code_or_else_sizes_that_work) {
    const char *const codes[] = {"bch", "rs", "ccsds-concat"};
    const char *const values[][4] = {
        {" coded_bits=255", " coded_bits=2040", " coded_bits=64", " coded_bits=1000000"},
        {" info_bits=1784", " info_bits=120", " info_bits=1", " info_bits=999999"},
        {" rate=1/2", " rate=3/4", " rate=7/8", " rate=2/3"},
        {" correctable_errors=8", " correctable_errors=16", " correctable_errors=8", ""},
        {" symbol_bits=8", " symbol_bits=2", " symbol_bits=11", " symbol_bits=16"}};
    uint32_t draw = 1;
    for (size_t trial = 0; trial < 600; trial++) {
        const char *code = codes[trial % 3];
        char settings[300];
        int length = snprintf(settings, sizeof settings, "code=%s", code);
        for (size_t key = 0; key < WS_COUNT_OF(values) - (trial % 3 == 2); key++) {
            draw = draw * 1664525 + 1013904223;
            if ((draw >> 16) % 10 < 4)
                length += sprintf(settings + length, "%s", values[key][(draw >> 16) % 10]);
        }
        char with_snr[320];
        snprintf(with_snr, sizeof with_snr, "%s ebn0_db=3", settings);
        const char *refusal = refusal_of("link", with_snr);
        if (*refusal)
            assert_suggests_codes(code, refusal);
        else
            assert_is_as_if_spelt_out(code, settings);
    }
}

TEST(refusals_say_what_would_work) {
    const char *const cases[][2] = {
        {"code=rs coded_bits=255 info_bits=223",
         "meant symbols, write coded_bits=2040 info_bits=1784"},
        {"code=rs coded_bits=544 info_bits=514", "coded_bits=5440 info_bits=5140 symbol_bits=10"},
        {"code=rs coded_bits=15 info_bits=9", "meant symbols, write coded_bits=60 info_bits=36"},
        {"code=rs coded_bits=255 correctable_errors=5", "looks like a count of symbols"},
        {"code=bch coded_bits=127 info_bits=67", "nearest is coded_bits=127 info_bits=64"},
        {"code=bch coded_bits=127 info_bits=67", "and then coded_bits=127 info_bits=71"},
        {"code=bch coded_bits=63 rate=0.43", "info_bits=30"},
        {"code=bch coded_bits=65535 rate=1/2", "corrects more than 512"},
        {"code=bch decoder=viterbi", "it takes algebraic"},
        {"code=ccsds-concat interleaving_depth=6", "1 to 5, or 8"},
        {"code=ccsds-concat correctable_errors=4", "16 or 8"},
        {"code=ccsds-concat rate=223/510", "that of the convolutional code"},
        {"code=ccsds-concat info_bits=8921", "info_bits=8920 rate=1/2"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        char settings[200];
        snprintf(settings, sizeof settings, "%s ebn0_db=3", cases[i][0]);
        assert_contains(refusal_of("link", settings), cases[i][1]);
    }
}

TEST(doubtful_sizes_bring_a_caution) {
    const char *const cases[][2] = {
        {"code=rs coded_bits=120 info_bits=110", "bits and not symbols"},
        {"code=rs coded_bits=2040 info_bits=1785", "Give symbol_bits"},
        {"code=bch coded_bits=255 rate=1/2", "the nearest was taken"},
        {"code=rs coded_bits=120 info_bits=110 symbol_bits=5", "none"},
        {"code=rs coded_bits=155 info_bits=105", "none"},
        {"code=bch coded_bits=127 rate=1/2", "none"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_point_t *point = point_of("link", 1, "%s ebn0_db=3", cases[i][0]);
        assert_contains(point->shape.caution ? point->shape.caution : "none", cases[i][1]);
        ws_point_destroy(point);
    }
}

// The chance that more than t of n symbols are wrong, and not only parity symbols.
static double binomial_fer(size_t symbols, size_t parity_symbols, size_t errors, double chance) {
    double fer = 1, term = pow(1 - chance, (double)symbols), only_parity = term;
    for (size_t wrong = 0; wrong <= parity_symbols; wrong++) {
        fer -= wrong <= errors ? term : only_parity;
        term *= chance / (1 - chance) * (double)(symbols - wrong) / (double)(wrong + 1);
        only_parity *=
            chance / (1 - chance) * (double)(parity_symbols - wrong) / (double)(wrong + 1);
    }
    return fer;
}

TEST(the_fer_follows_the_binomial_formula) {
    const struct {
        const char *code;
        size_t symbols, info_symbols, symbol_bits, errors;
        double esn0_db;
    } cases[] = {{"bch", 1023, 923, 1, 10, 4.6}, {"bch", 128, 64, 1, 10, 1},
                 {"bch", 72, 64, 1, 1, 5},       {"bch", 200, 168, 1, 4, 4},
                 {"rs", 255, 223, 8, 16, 4.8},   {"rs", 32, 22, 5, 5, 2.5},
                 {"rs", 204, 188, 8, 8, 5.5},    {"rs", 544, 514, 10, 15, 6}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const size_t bits = cases[i].symbol_bits;
        const double ber = gaussian_tail(sqrt(2 * pow(10, cases[i].esn0_db / 10)));
        const double fer = binomial_fer(cases[i].symbols, cases[i].symbols - cases[i].info_symbols,
                                        cases[i].errors, 1 - pow(1 - ber, (double)bits));
        const outcome_t outcome =
            simulate(point_of("link", 1,
                              "code=%s coded_bits=%zu info_bits=%zu esn0_db=%g block_frames=32768",
                              cases[i].code, cases[i].symbols * bits, cases[i].info_symbols * bits,
                              cases[i].esn0_db),
                     1);
        assert_between(fer, 0.03, 0.5);
        assert_near(fer_of(&outcome), fer, 3.5 * sqrt(fer * (1 - fer) / 32768));
    }
}

TEST(each_instruction_set_gives_the_same_bits_with_the_chains_keys_too) {
    const char *const cases[] = {
        "code=bch coded_bits=128 info_bits=64 ebn0_db=0 transmissions=2",
        "code=bch coded_bits=7200 info_bits=7032 ebn0_db=6.5",
        "code=rs ebn0_db=5.2",
        "code=rs coded_bits=320 info_bits=220 code_blocks=2 interleaver=random modulation=8psk "
        "ebn0_db=7",
        "code=rs coded_bits=5440 info_bits=5140 modulation=16qam ebn0_db=10",
        "code=ccsds-concat info_bits=640 interleaving_depth=2 rate=3/4 transmissions=2 "
        "ebn0_db=1.5"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        outcome_t outcomes[WS_ISA_COUNT];
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa < WS_ISA_COUNT; isa++) {
            ws_isa_cap(isa);
            outcomes[isa] = simulate(point_of("link", 1, "%s block_frames=250", cases[i]), 1);
            assert_memory_equal(&outcomes[isa].digest, &outcomes[0].digest, sizeof(ws_hash_t));
        }
        assert_between(fer_of(&outcomes[0]), 0.001, 0.999);
    }
}

// Frame f loses the first f bits.
static uint32_t frames_lost_to_erasures(const char *settings) {
    ws_point_t *point = point_of("link", 1, "%s ebn0_db=3", settings);
    ws_error_t error;
    ws_codec_t *codec = ws_coding_codec(point->params, &error);
    assert_non_null(codec);
    uint32_t info[64], codeword[64], bits[64], lost = 0;
    ws_llr_row_t llrs[64];
    memset(info, 0xFF, sizeof info);
    codec->code->encode(codec->state, info, codeword);
    for (size_t bit = 0; bit < codec->codeword_bits; bit++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[bit].frames[frame] = (int16_t)(bit < frame                  ? 0
                                                : codeword[bit] >> frame & 1 ? -WS_LLR_MAX
                                                                             : WS_LLR_MAX);
    codec->code->decode(codec->state, llrs, WS_ALL_FRAMES, 0, &(ws_decoding_t){.bits = bits});
    for (size_t bit = 0; bit < codec->decoded_bits; bit++)
        lost |= ~bits[bit];
    ws_codec_destroy(codec);
    ws_point_destroy(point);
    return lost;
}

TEST(soft_bits_of_0_are_erasures_up_to_one_less_than_the_distance) {
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa < WS_ISA_COUNT; isa++) {
        ws_isa_cap(isa);
        assert_int_equal(frames_lost_to_erasures("code=bch coded_bits=63 info_bits=30"), ~0U << 13);
        assert_int_equal(frames_lost_to_erasures("code=bch coded_bits=64 info_bits=30"), ~0U << 14);
        assert_int_equal(frames_lost_to_erasures("code=rs coded_bits=64 info_bits=44"), ~0U << 21);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sizes_give_the_codes_that_users_expect),
        cmocka_unit_test(any_keys_give_one_identity_for_a_code_or_else_sizes_that_work),
        cmocka_unit_test(refusals_say_what_would_work),
        cmocka_unit_test(doubtful_sizes_bring_a_caution),
        cmocka_unit_test(the_fer_follows_the_binomial_formula),
        cmocka_unit_test(each_instruction_set_gives_the_same_bits_with_the_chains_keys_too),
        cmocka_unit_test(soft_bits_of_0_are_erasures_up_to_one_less_than_the_distance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
