#include "waveform/fec/algebraic/bch.h"

#include "common/isa.h"
#include "tests/waveform/fec/algebraic/tools.h"

static ws_bch_code_t code_of(unsigned field_bits, size_t errors, size_t info_bits,
                             bool is_extended) {
    return (ws_bch_code_t){ws_gf_usual_polynomial(field_bits), errors, info_bits, is_extended};
}

static size_t parity_bits(unsigned field_bits, size_t errors) {
    const ws_bch_code_t code = code_of(field_bits, errors, 0, false);
    return ws_bch_coded_bits(&code);
}

static size_t reach_of(const ws_bch_code_t *code) {
    return 2 * code->correctable_errors + code->is_extended;
}

TEST(the_usual_polynomials_are_primitive) {
    for (unsigned bits = WS_GF_MIN_BITS; bits <= WS_GF_MAX_BITS; bits++) {
        const uint32_t polynomial = ws_gf_usual_polynomial(bits);
        uint32_t period = 1;
        for (uint32_t x = 2; x != 1 && period < 1U << bits; period++)
            x = slow_product(x, 2, polynomial);
        assert_int_equal(period, (1U << bits) - 1);
    }
}

TEST(the_sizes_are_those_of_the_textbooks_and_of_dvb_s2) {
    const size_t sizes[][3] = {{3, 1, 3},     {4, 2, 8},     {4, 3, 10},    {4, 7, 14},
                               {6, 5, 27},    {7, 8, 56},    {7, 9, 56},    {7, 10, 63},
                               {8, 18, 124},  {10, 10, 100}, {14, 12, 168}, {16, 8, 128},
                               {16, 10, 160}, {16, 12, 192}};
    for (size_t i = 0; i < WS_COUNT_OF(sizes); i++)
        assert_int_equal(parity_bits((unsigned)sizes[i][0], sizes[i][1]), sizes[i][2]);
}

TEST(the_message_1_gives_the_generator) {
    const uint32_t generators[][3] = {
        {4, 2, 0721}, {4, 3, 02467}, {5, 3, 0107657}, {8, 2, 0267543}};
    for (size_t i = 0; i < WS_COUNT_OF(generators); i++) {
        const ws_bch_code_t code = code_of(generators[i][0], generators[i][1], 3, false);
        ws_bch_t *bch = ws_bch_new(&code);
        uint32_t codeword[32] = {0, 0, 1};
        ws_bch_encode(bch, codeword, codeword);
        assert_int_equal(symbol_at(codeword, 0, ws_bch_coded_bits(&code), 0), generators[i][2]);
        ws_bch_destroy(bch);
    }
}

static void assert_is_codeword(const ws_bch_code_t *code, const trial_t *trial, size_t frame) {
    const size_t last = 2 * code->correctable_errors;
    const size_t powers[] = {1, random_in(1, last), last - 1};
    for (size_t i = 0; i < WS_COUNT_OF(powers); i++) {
        const uint32_t root = slow_power(powers[i], code->field_polynomial);
        uint32_t value = 0;
        for (size_t bit = 0; bit < trial->symbols - code->is_extended; bit++)
            value =
                slow_product(value, root, code->field_polynomial) ^ (trial->sent[bit] >> frame & 1);
        assert_int_equal(value, 0);
    }
    uint32_t sum = 0;
    for (size_t bit = 0; code->is_extended && bit < trial->symbols; bit++)
        sum ^= trial->sent[bit];
    assert_int_equal(sum, 0);
}

static void assert_corrects(const ws_bch_code_t *code) {
    ws_bch_t *bch = ws_bch_new(code);
    const trial_t trial = new_trial(ws_bch_coded_bits(code), 1);
    ws_isa_cap((ws_isa_t)random_in(0, WS_ISA_COUNT - 1));
    ws_bch_encode(bch, trial.sent, trial.sent);
    assert_is_codeword(code, &trial, random_in(0, WS_BATCH - 1));
    damage_within(&trial, reach_of(code), false);
    assert_int_equal(ws_bch_decode(bch, trial.received, WS_ALL_FRAMES, trial.decoded), 0);
    assert_int_equal(differing_frames(trial.decoded, trial.sent, code->info_bits), 0);
    damage_within(&trial, reach_of(code), true);
    assert_int_equal(
        ws_bch_decode_erasures(bch, trial.received, trial.erased, WS_ALL_FRAMES, trial.decoded), 0);
    assert_int_equal(differing_frames(trial.decoded, trial.sent, code->info_bits), 0);
    ws_isa_cap(WS_ISA_AVX512);
    free_trial(&trial);
    ws_bch_destroy(bch);
}

TEST(any_t_errors_and_any_mix_with_erasures_are_corrected) {
    for (unsigned bits = WS_GF_MIN_BITS; bits <= WS_GF_MAX_BITS; bits++)
        for (size_t round = 0; round < (bits <= 10 ? 24 : 2); round++) {
            const size_t length = (1U << bits) - 1;
            const size_t errors =
                1 + random_word() % WS_MIN(round % 3 ? length / 8 + 1 : length / 2, 40);
            const size_t most = length - parity_bits(bits, errors);
            const ws_bch_code_t code = code_of(
                bits, errors, round % 2 || bits > 13 ? random_in(1, most) : most, random_in(0, 1));
            assert_corrects(&code);
        }
}

TEST(so_they_are_in_the_codes_of_dvb_s2_and_in_very_strong_ones) {
    const ws_bch_code_t codes[] = {{0x1002D, 8, 58192, false},
                                   {0x402B, 12, 7032, false},
                                   code_of(10, 170, 30, true),
                                   code_of(16, 70, 100, false)}; // beyond the search's tables
    for (size_t i = 0; i < WS_COUNT_OF(codes); i++)
        assert_corrects(&codes[i]);
}

TEST(it_decodes_as_a_search_of_all_codewords_does) {
    const ws_bch_code_t codes[] = {code_of(3, 1, 4, false), code_of(3, 1, 4, true),
                                   code_of(4, 2, 7, false), code_of(4, 3, 5, true),
                                   code_of(4, 2, 3, true),  code_of(5, 4, 6, false)};
    for (const ws_bch_code_t *code = codes; code < codes + WS_COUNT_OF(codes); code++) {
        ws_bch_t *bch = ws_bch_new(code);
        const trial_t trial = new_trial(ws_bch_coded_bits(code), 1);
        uint32_t codewords[4 * 32];
        for (size_t batch = 0; batch < 4; batch++) {
            count_from((uint32_t)batch * WS_BATCH, code->info_bits, trial.sent);
            ws_bch_encode(bch, trial.sent, codewords + batch * trial.symbols);
        }
        ws_bch_encode(bch, trial.sent, trial.sent);
        for (size_t round = 0; round < 30; round++) {
            ws_isa_cap((ws_isa_t)(round % WS_ISA_COUNT));
            damage_within(&trial, reach_of(code) + 4, round % 2);
            const uint32_t failed =
                round % 2 ? ws_bch_decode_erasures(bch, trial.received, trial.erased, WS_ALL_FRAMES,
                                                   trial.decoded)
                          : ws_bch_decode(bch, trial.received, WS_ALL_FRAMES, trial.decoded);
            assert_bounded_distance(&trial, codewords, code->info_bits, reach_of(code), failed);
        }
        free_trial(&trial);
        ws_bch_destroy(bch);
    }
}

TEST(a_frame_does_not_depend_on_failing_or_unwanted_neighbours) {
    const ws_bch_code_t code = {0x402B, 12, 7032, false};
    const uint32_t hopeless = 0x0F0F00F1, wanted = 0xFFFF0FFF;
    ws_bch_t *bch = ws_bch_new(&code);
    const trial_t trial = new_trial(ws_bch_coded_bits(&code), 1);
    ws_bch_encode(bch, trial.sent, trial.sent);
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        damage(&trial, frame, hopeless >> frame & 1 ? 13 + 9 * frame : frame % 13, 0);
    memcpy(trial.decoded, trial.received, trial.symbols * sizeof(uint32_t));
    assert_int_equal(ws_bch_decode(bch, trial.decoded, wanted, trial.decoded), hopeless);
    assert_int_equal(differing_frames(trial.decoded, trial.sent, 7032) & wanted, hopeless);
    assert_int_equal(differing_frames(trial.decoded, trial.received, 7032) & (hopeless | ~wanted),
                     0);
    free_trial(&trial);
    ws_bch_destroy(bch);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_usual_polynomials_are_primitive),
        cmocka_unit_test(the_sizes_are_those_of_the_textbooks_and_of_dvb_s2),
        cmocka_unit_test(the_message_1_gives_the_generator),
        cmocka_unit_test(any_t_errors_and_any_mix_with_erasures_are_corrected),
        cmocka_unit_test(so_they_are_in_the_codes_of_dvb_s2_and_in_very_strong_ones),
        cmocka_unit_test(it_decodes_as_a_search_of_all_codewords_does),
        cmocka_unit_test(a_frame_does_not_depend_on_failing_or_unwanted_neighbours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
