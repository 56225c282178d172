#include "common/isa.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "waveform/fec/conv.h"

static ws_conv_code_t code_of(unsigned first, unsigned second, unsigned third, unsigned period) {
    ws_conv_code_t code = ws_conv_code((const unsigned[]){first, second, third}, third ? 3 : 2);
    if (period > 1)
        ws_conv_puncture(&code, period);
    return code;
}

// TIA/EIA IS-95-A: a single 1 gives 11 10 11 11 01 10 00 10 11.
TEST(the_impulse_response_is_the_generators) {
    const ws_conv_code_t code = code_of(0753, 0561, 0, 1);
    ws_conv_t *conv = ws_conv_new(&code, 1);
    uint32_t coded[18];
    ws_conv_encode(conv, (const uint32_t[]){1}, coded);
    for (size_t i = 0; i < 18; i++)
        assert_int_equal(coded[i], "111011110110001011"[i] - '0');
    ws_conv_destroy(conv);
}

// DVB-S lists the generators of 802.11 the other way round, and so its patterns too.
TEST(the_best_patterns_are_those_of_the_standards) {
    const struct {
        unsigned first, second, period;
        const char *pattern;
        ws_conv_distance_t distance;
    } cases[] = {
        {0133, 0171, 1, "1/1", {10, 36}},        {0753, 0561, 1, "1/1", {12, 33}},
        {0133, 0171, 2, "11/10", {6, 3}},        {0171, 0133, 2, "10/11", {6, 3}},
        {0133, 0171, 3, "110/101", {5, 42}},     {0171, 0133, 3, "101/110", {5, 42}},
        {0133, 0171, 5, "11010/10101", {4, 92}}, {0171, 0133, 5, "10101/11010", {4, 92}},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const ws_conv_code_t code = code_of(cases[i].first, cases[i].second, 0, cases[i].period);
        char text[WS_CONV_PATTERN_BYTES];
        ws_conv_format_pattern(&code, text);
        assert_string_equal(text, cases[i].pattern);
        assert_int_equal(ws_conv_distance(&code).free, cases[i].distance.free);
        assert_int_equal(ws_conv_distance(&code).wrong_bits, cases[i].distance.wrong_bits);
    }
}

TEST(catastrophic_codes_are_noticed_and_such_patterns_avoided) {
    const ws_conv_code_t common_factor = code_of(06, 05, 0, 1);
    assert_int_equal(ws_conv_distance(&common_factor).free, 0);
    ws_conv_code_t k9 = code_of(0753, 0561, 0, 3);
    assert_int_equal(ws_conv_distance(&k9).free, 6);
    assert_true(ws_conv_parse_pattern(&k9, "110/101"));
    assert_int_equal(ws_conv_distance(&k9).free, 0);
}

TEST(malformed_patterns_are_refused) {
    const char *const refused[] = {"",      "11",    "11/1",     "11/101",
                                   "10/10", "12/11", "11/11/11", "11111111111111111/1"};
    for (size_t i = 0; i < WS_COUNT_OF(refused); i++) {
        ws_conv_code_t code = code_of(07, 05, 0, 1);
        assert_false(ws_conv_parse_pattern(&code, refused[i]));
    }
}

// The soft bits that a frame's code word contradicts, summed.
static int cost_of(const uint32_t *coded, size_t lane, const ws_llr_row_t *llrs, size_t frame,
                   size_t bits) {
    int cost = 0;
    for (size_t i = 0; i < bits; i++)
        cost += WS_MAX(0, coded[i] >> lane & 1 ? llrs[i].frames[frame] : -llrs[i].frames[frame]);
    return cost;
}

static void check_against_search(const ws_conv_code_t *code, size_t info_bits,
                                 ws_xoshiro_t *random) {
    enum { MAX_INFO_BITS = 9, MAX_BITS = 3 * (MAX_INFO_BITS + WS_CONV_MAX_MEMORY) };
    const size_t bits = ws_conv_sent_bits(code, info_bits + ws_conv_memory(code));
    ws_llr_row_t llrs[MAX_BITS] = {0};
    for (size_t i = 0; i < bits * WS_BATCH; i++) // whole quarters, which the decoder keeps exactly
        llrs[i / WS_BATCH].frames[i % WS_BATCH] =
            (int16_t)(4 * (int)(ws_xoshiro_next(random) % 21) - 40);
    ws_conv_t *conv = ws_conv_new(code, info_bits);
    uint32_t info[MAX_INFO_BITS], chosen[MAX_BITS], other[MAX_BITS];
    ws_conv_decode(conv, llrs, info);
    ws_conv_encode(conv, info, chosen);
    for (uint32_t word = 0; word < 1U << info_bits; word++) {
        for (size_t i = 0; i < info_bits; i++)
            info[i] = word >> i & 1;
        ws_conv_encode(conv, info, other);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            assert_true(cost_of(chosen, frame, llrs, frame, bits) <=
                        cost_of(other, 0, llrs, frame, bits));
    }
    ws_conv_destroy(conv);
}

TEST(no_code_word_is_more_likely_than_the_decoded_one) {
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (unsigned trial = 0; trial < 720; trial++) {
        const unsigned memory = 1 + trial % 8, kind = trial / 72 % 5;
        unsigned generators[3];
        for (size_t i = 0; i < 3; i++)
            generators[i] = 1 + (unsigned)(ws_xoshiro_next(&random) % ((2U << memory) - 1));
        generators[trial % 3 % 2] |= 1U << memory;
        const ws_conv_code_t code = code_of(generators[0], generators[1],
                                            kind == 4 ? generators[2] : 0, "\1\2\3\5\1"[kind]);
        ws_isa_cap((ws_isa_t)(trial / 5 % WS_ISA_COUNT));
        check_against_search(&code, 1 + trial / 8 % 9, &random);
    }
}

// Every bit is certain, so all wrong paths are at the metric's ceiling; a few bits lie.
static void check_long_frame(ws_conv_code_t code, size_t info_bits, ws_xoshiro_t *random) {
    const size_t bits = ws_conv_sent_bits(&code, info_bits + ws_conv_memory(&code));
    uint32_t *info = ws_alloc(2 * info_bits + bits, sizeof *info), *decoded = info + info_bits;
    uint32_t *coded = decoded + info_bits;
    ws_llr_row_t *llrs = ws_alloc(bits, sizeof *llrs);
    for (size_t i = 0; i < info_bits; i++)
        info[i] = (uint32_t)ws_xoshiro_next(random);
    ws_conv_t *conv = ws_conv_new(&code, info_bits);
    ws_conv_encode(conv, info, coded);
    for (size_t i = 0; i < bits; i++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[i].frames[frame] =
                (coded[i] >> frame & 1) ^ (i % 97 == frame) ? -WS_LLR_MAX : WS_LLR_MAX;
    ws_conv_decode(conv, llrs, decoded);
    assert_memory_equal(info, decoded, info_bits * sizeof *info);
    ws_conv_destroy(conv);
    free(info);
    free(llrs);
}

TEST(frames_longer_than_the_window_decode) {
    ws_xoshiro_t random = ws_seed_entry(2, 0);
    const size_t lengths[] = {4087, 4088, 4089, 4090, 7161, 20000};
    for (size_t i = 0; i < WS_COUNT_OF(lengths); i++) {
        ws_isa_cap((ws_isa_t)(i % WS_ISA_COUNT));
        check_long_frame(code_of(0753, 0561, 0, 1), lengths[i], &random);
        check_long_frame(code_of(0133, 0171, 0, 3), lengths[i], &random);
        check_long_frame(code_of(0225, 0331, 0367, 1), lengths[i], &random);
        check_long_frame(code_of(03, 01, 0, 1), lengths[i], &random);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_impulse_response_is_the_generators),
        cmocka_unit_test(the_best_patterns_are_those_of_the_standards),
        cmocka_unit_test(catastrophic_codes_are_noticed_and_such_patterns_avoided),
        cmocka_unit_test(malformed_patterns_are_refused),
        cmocka_unit_test(no_code_word_is_more_likely_than_the_decoded_one),
        cmocka_unit_test(frames_longer_than_the_window_decode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
