#include "tests/support/check.h"
#include "waveform/fec/conv_spectrum.h"

static ws_conv_spectrum_t spectrum, expected;
static ws_error_t error;

// With no steps, the frame is one period.
static ws_conv_frame_t frame_of(unsigned first, unsigned second, const char *pattern,
                                size_t steps) {
    ws_conv_frame_t frame = {.code = ws_conv_code((unsigned[]){first, second}, 2)};
    assert_true(ws_puncturing_parse(&frame.puncturing, 2, pattern));
    frame.steps = steps ? steps : frame.puncturing.period;
    return frame;
}

// The punctured codes are as in Haccoun and Begin, IEEE Trans. Commun. 37(11), 1989.
TEST(the_spectra_are_the_published_ones) {
    static const struct {
        unsigned generators[2];
        const char *pattern;
        unsigned free_distance;
        double paths[5], wrong_bits[5];
    } CODES[] = {
        {{07, 05}, "1/1", 5, {1, 2, 4, 8, 16}, {1, 4, 12, 32, 80}},
        {{0133, 0171}, "1/1", 10, {11, 0, 38, 0, 193}, {36, 0, 211, 0, 1404}},
        {{0753, 0561}, "1/1", 12, {11, 0, 50, 0, 286}, {33, 0, 281, 0, 2179}},
        {{0133, 0171}, "11/10", 6, {1, 16, 48, 158, 642}, {3, 70, 285, 1276, 6160}},
        {{0133, 0171}, "110/101", 5, {8, 31, 160, 892, 4512}, {42, 201, 1492, 10469, 62935}},
        {{0133, 0171}, "11010/10101", 4, {14, 69, 654}, {92, 528, 8694}},
        {{0133, 0171}, "1111010/1000101", 3, {2, 46, 499}, {9, 500, 7437}}};
    for (size_t i = 0; i < WS_COUNT_OF(CODES); i++) {
        const ws_conv_frame_t frame =
            frame_of(CODES[i].generators[0], CODES[i].generators[1], CODES[i].pattern, 0);
        assert_true(ws_conv_spectrum(&spectrum, &frame, 1, &error));
        assert_int_equal(ws_spectrum_least_distance(&spectrum), CODES[i].free_distance);
        for (size_t j = 0; j < (CODES[i].paths[4] > 0 ? 5 : 3); j++) {
            const ws_spectrum_term_t *term = spectrum.terms[CODES[i].free_distance + j];
            assert_near(term->paths, CODES[i].paths[j], 0);
            assert_near(term->wrong_bits, CODES[i].wrong_bits[j], 0);
        }
    }
}

TEST(the_last_term_of_7_5_follows_its_transfer_function) {
    const ws_conv_frame_t frame = frame_of(07, 05, "1/1", 1000);
    assert_true(ws_conv_spectrum(&spectrum, &frame, 1, &error));
    const int last = WS_SPECTRUM_DISTANCES - 1;
    assert_near(spectrum.terms[last][0].paths / ldexp(1000, last - 5), 1, 1e-12);
    assert_near(spectrum.terms[last][0].wrong_bits / ldexp(1000, last - 5), last - 4, 1e-10);
}

// Encodes one tail-biting frame, and enters it in `expected` unless it has several events.
static void enter_codeword(const ws_conv_frame_t *frame, uint32_t inputs, unsigned symbol_bits) {
    const unsigned memory = ws_conv_memory(&frame->code);
    unsigned state = inputs >> (frame->steps - memory), events = 0, sent = 0, weight = 0;
    uint64_t wrong_symbols = 0;
    for (size_t step = 0; step < frame->steps; step++) {
        const unsigned shift_register = state | (inputs >> step & 1) << memory;
        const unsigned label = ws_conv_label(&frame->code, shift_register);
        for (unsigned output = 0; output < frame->code.outputs; output++)
            if (frame->puncturing.sent[step % frame->puncturing.period] >> output & 1) {
                wrong_symbols |= (uint64_t)(label >> output & 1) << sent++ / symbol_bits;
                weight += label >> output & 1;
            }
        events += state == 0 && shift_register != 0;
        state = shift_register / 2;
    }
    const unsigned distance = (unsigned)__builtin_popcountll(wrong_symbols);
    ws_spectrum_term_t *term = &expected.terms[distance][events ? weight - distance : 0];
    term->paths += events <= 1;
    term->wrong_bits += events <= 1 ? __builtin_popcount(inputs) : 0;
}

// Beyond the lightest terms it also counts events that are longer than the frame. With symbols
// of 2 bits, it does not see that the two ends of an event as long as the frame may share one.
TEST(a_tail_biting_spectrum_covers_all_codewords_and_starts_with_just_those) {
    const ws_conv_frame_t frames[] = {frame_of(07, 05, "1/1", 12), frame_of(015, 017, "1/1", 9),
                                      frame_of(07, 05, "11/10", 15), frame_of(07, 05, "11/10", 14),
                                      frame_of(0133, 0171, "1/1", 12)};
    for (size_t i = 0; i < 2 * WS_COUNT_OF(frames); i++) {
        ws_conv_frame_t frame = frames[i / 2];
        const unsigned symbol_bits = 1 + i % 2;
        frame.is_tail_biting = true;
        memset(&expected, 0, sizeof expected);
        for (uint32_t inputs = 1; inputs < 1U << frame.steps; inputs++)
            enter_codeword(&frame, inputs, symbol_bits);
        assert_true(ws_conv_spectrum(&spectrum, &frame, symbol_bits, &error));
        const unsigned least = ws_spectrum_least_distance(&expected);
        assert_int_equal(ws_spectrum_least_distance(&spectrum), least);
        for (size_t d = least; d < least + (symbol_bits == 1 ? 10 : 3); d++)
            for (size_t j = 0; j < WS_SPECTRUM_DOUBLES; j++) {
                const ws_spectrum_term_t *found = &spectrum.terms[d][j],
                                         *all = &expected.terms[d][j];
                assert_between(found->paths, all->paths, d == least ? all->paths : INFINITY);
                assert_between(found->wrong_bits, all->wrong_bits,
                               d == least ? all->wrong_bits : INFINITY);
            }
    }
}

TEST(a_long_tail_biting_frame_gains_the_events_of_each_period_that_is_added) {
    ws_conv_frame_t frame = frame_of(0133, 0171, "110/101", 250);
    frame.is_tail_biting = true;
    assert_true(ws_conv_spectrum(&expected, &frame, 1, &error));
    frame.steps += 3000;
    assert_true(ws_conv_spectrum(&spectrum, &frame, 1, &error));
    assert_near(spectrum.terms[5][0].paths, expected.terms[5][0].paths + 1000 * 8, 0);
    assert_near(spectrum.terms[6][0].wrong_bits, expected.terms[6][0].wrong_bits + 1000 * 201, 0);
}

TEST(symbols_of_two_bits_only_sort_the_same_events_further) {
    const ws_conv_frame_t frame = frame_of(0133, 0171, "11/10", 101);
    assert_true(ws_conv_spectrum(&expected, &frame, 1, &error));
    assert_true(ws_conv_spectrum(&spectrum, &frame, 2, &error));
    assert_true(ws_spectrum_least_distance(&spectrum) < 6);
    for (size_t weight = 0; weight < 16; weight++) {
        double wrong_bits = 0;
        for (size_t j = 0; j <= weight; j++)
            wrong_bits += spectrum.terms[weight - j][j].wrong_bits;
        assert_near(wrong_bits, expected.terms[weight][0].wrong_bits, 0);
    }
}

TEST(a_catastrophic_code_has_no_spectrum) {
    const ws_conv_frame_t frames[] = {frame_of(06, 05, "1/1", 0), frame_of(07, 05, "0/1", 0)};
    for (size_t i = 0; i < 2 * WS_COUNT_OF(frames); i++) {
        assert_false(ws_conv_spectrum(&spectrum, &frames[i / 2], 1 + i % 2, &error));
        assert_contains(error.text, "catastrophic");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_spectra_are_the_published_ones),
        cmocka_unit_test(the_last_term_of_7_5_follows_its_transfer_function),
        cmocka_unit_test(a_tail_biting_spectrum_covers_all_codewords_and_starts_with_just_those),
        cmocka_unit_test(a_long_tail_biting_frame_gains_the_events_of_each_period_that_is_added),
        cmocka_unit_test(symbols_of_two_bits_only_sort_the_same_events_further),
        cmocka_unit_test(a_catastrophic_code_has_no_spectrum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
