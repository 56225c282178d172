#include "waveform/fec/algebraic/rs.h"

#include "common/isa.h"
#include "tests/waveform/fec/algebraic/tools.h"

static ws_rs_code_t code_of(unsigned bits, size_t symbols, size_t info_symbols, bool is_extended) {
    return (ws_rs_code_t){.field_polynomial = ws_gf_usual_polynomial(bits),
                          .alpha_power = 1,
                          .info_symbols = info_symbols,
                          .parity_symbols = symbols - info_symbols,
                          .is_extended = is_extended};
}

static trial_t trial_of(const ws_rs_code_t *code) {
    return new_trial(code->info_symbols + code->parity_symbols,
                     31 - (size_t)__builtin_clz(code->field_polynomial));
}

// The product of x + alpha^i for i = 0 to 15.
TEST(the_message_1_gives_the_generator_of_dvb) {
    const uint32_t generator[] = {1,   59, 13, 104, 189, 68, 209, 30, 8,
                                  163, 65, 41, 229, 98,  50, 36,  59};
    const ws_rs_code_t code = code_of(8, 17, 1, false);
    ws_rs_t *rs = ws_rs_new(&code);
    uint32_t codeword[17 * 8] = {[7] = 1};
    ws_rs_encode(rs, codeword, codeword);
    for (size_t i = 0; i < WS_COUNT_OF(generator); i++)
        assert_int_equal(symbol_at(codeword, i, 8, 0), generator[i]);
    ws_rs_destroy(rs);
}

static void assert_is_codeword(const ws_rs_code_t *code, const trial_t *trial, size_t frame) {
    const size_t last = code->parity_symbols - 1, checks[] = {0, random_in(0, last), last};
    for (size_t i = 0; i < WS_COUNT_OF(checks); i++) {
        const uint32_t root =
            slow_power(code->alpha_power * (code->first_root + checks[i]), code->field_polynomial);
        uint32_t value = 0;
        for (size_t symbol = 0; symbol < trial->symbols - (code->is_extended && checks[i]);
             symbol++)
            value = slow_product(value, root, code->field_polynomial) ^
                    symbol_at(trial->sent, symbol, trial->symbol_bits, frame);
        assert_int_equal(value, 0);
    }
}

static void assert_corrects(const ws_rs_code_t *code) {
    ws_rs_t *rs = ws_rs_new(code);
    const trial_t trial = trial_of(code);
    ws_isa_cap((ws_isa_t)random_in(0, WS_ISA_COUNT - 1));
    ws_rs_encode(rs, trial.sent, trial.sent);
    assert_is_codeword(code, &trial, random_in(0, WS_BATCH - 1));
    for (size_t round = 0; round < 2; round++) {
        damage_within(&trial, code->parity_symbols, round == 0);
        assert_int_equal(ws_rs_decode(rs, trial.received, round == 0 ? trial.erased : NULL,
                                      WS_ALL_FRAMES, trial.decoded),
                         0);
        assert_int_equal(
            differing_frames(trial.decoded, trial.sent, code->info_symbols * trial.symbol_bits), 0);
    }
    ws_isa_cap(WS_ISA_AVX512);
    free_trial(&trial);
    ws_rs_destroy(rs);
}

TEST(any_t_errors_and_any_mix_with_erasures_are_corrected) {
    for (unsigned bits = WS_GF_MIN_BITS; bits <= WS_GF_MAX_BITS; bits++)
        for (size_t round = 0; round < (bits <= 10 ? 24 : 2); round++) {
            const bool is_extended = random_in(0, 1);
            const size_t longest = WS_MIN((1U << bits) - !is_extended, 4500);
            const size_t symbols = round % 2 ? random_in(3, longest) : longest;
            const size_t parity = random_in(2, WS_MIN(symbols - 1, round % 3 ? 20 : 70));
            ws_rs_code_t code = code_of(bits, symbols, symbols - parity, is_extended);
            if (!is_extended) {
                code.alpha_power = (unsigned)random_in(1, 2);
                code.first_root = (unsigned)random_in(0, (1U << bits) - 2);
            }
            assert_corrects(&code);
        }
}

TEST(so_they_are_in_the_standards_codes_and_in_very_strong_ones) {
    const ws_rs_code_t codes[] = {code_of(8, 204, 188, false), code_of(10, 544, 514, false),
                                  code_of(8, 256, 1, true), code_of(16, 400, 260, false)};
    for (size_t i = 0; i < WS_COUNT_OF(codes); i++)
        assert_corrects(&codes[i]);
}

TEST(it_decodes_as_a_search_of_all_codewords_does) {
    const ws_rs_code_t codes[] = {code_of(2, 4, 2, true),  code_of(2, 4, 1, true),
                                  code_of(3, 7, 2, false), code_of(3, 8, 2, true),
                                  code_of(3, 6, 2, false), code_of(3, 5, 2, true)};
    for (const ws_rs_code_t *code = codes; code < codes + WS_COUNT_OF(codes); code++) {
        ws_rs_t *rs = ws_rs_new(code);
        const trial_t trial = trial_of(code);
        const size_t info_bits = code->info_symbols * trial.symbol_bits;
        uint32_t codewords[2 * 24];
        for (size_t batch = 0; batch < 2; batch++) {
            count_from((uint32_t)batch * WS_BATCH, info_bits, trial.sent);
            ws_rs_encode(rs, trial.sent, codewords + batch * trial.symbols * trial.symbol_bits);
        }
        ws_rs_encode(rs, trial.sent, trial.sent);
        for (size_t round = 0; round < 40; round++) {
            ws_isa_cap((ws_isa_t)(round % WS_ISA_COUNT));
            for (size_t frame = 0; frame < WS_BATCH; frame++) {
                const size_t erasures = round % 2 ? random_in(0, trial.symbols - 1) : 0;
                damage(&trial, frame, random_in(0, trial.symbols - erasures), erasures);
            }
            const uint32_t failed = ws_rs_decode(
                rs, trial.received, round % 2 ? trial.erased : NULL, WS_ALL_FRAMES, trial.decoded);
            assert_bounded_distance(&trial, codewords, info_bits, code->parity_symbols, failed);
        }
        free_trial(&trial);
        ws_rs_destroy(rs);
    }
}

TEST(a_frame_does_not_depend_on_failing_or_unwanted_neighbours) {
    const ws_rs_code_t code = code_of(8, 255, 223, false);
    const uint32_t hopeless = 0x0F0F00F1, wanted = 0xFFFF0FFF;
    ws_rs_t *rs = ws_rs_new(&code);
    const trial_t trial = trial_of(&code);
    ws_rs_encode(rs, trial.sent, trial.sent);
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        damage(&trial, frame, hopeless >> frame & 1 ? 17 + frame : frame % 15, frame % 5);
    memcpy(trial.decoded, trial.received, 2040 * sizeof(uint32_t));
    assert_int_equal(ws_rs_decode(rs, trial.decoded, trial.erased, wanted, trial.decoded),
                     hopeless);
    assert_int_equal(differing_frames(trial.decoded, trial.sent, 1784) & wanted, hopeless);
    assert_int_equal(differing_frames(trial.decoded, trial.received, 1784) & (hopeless | ~wanted),
                     0);
    free_trial(&trial);
    ws_rs_destroy(rs);
}

TEST(an_abandoned_batch_is_left_undecoded_and_spoils_no_later_one) {
    const ws_rs_code_t code = code_of(8, 255, 223, false);
    ws_rs_t *rs = ws_rs_new(&code);
    const trial_t trial = trial_of(&code);
    ws_rs_encode(rs, trial.sent, trial.sent);
    damage_within(&trial, 32, false);
    atomic_bool is_abandoned = true;
    ws_rs_watch(rs, &is_abandoned);
    ws_rs_decode(rs, trial.received, NULL, WS_ALL_FRAMES, trial.decoded);
    assert_int_equal(differing_frames(trial.decoded, trial.received, 1784), 0);
    is_abandoned = false;
    ws_rs_decode(rs, trial.received, NULL, WS_ALL_FRAMES, trial.decoded);
    assert_int_equal(differing_frames(trial.decoded, trial.sent, 1784), 0);
    free_trial(&trial);
    ws_rs_destroy(rs);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_message_1_gives_the_generator_of_dvb),
        cmocka_unit_test(any_t_errors_and_any_mix_with_erasures_are_corrected),
        cmocka_unit_test(so_they_are_in_the_standards_codes_and_in_very_strong_ones),
        cmocka_unit_test(it_decodes_as_a_search_of_all_codewords_does),
        cmocka_unit_test(a_frame_does_not_depend_on_failing_or_unwanted_neighbours),
        cmocka_unit_test(an_abandoned_batch_is_left_undecoded_and_spoils_no_later_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
