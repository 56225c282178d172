#include "common/isa.h"
#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "waveform/dsp/binary_channel.h"

enum { WORDS = 4096 };

static uint32_t bits[WORDS], decided[WORDS];

// Reads the same digits, and compares each bit's number with the probability as a real number.
static void model_hits(double probability, ws_stream_t *stream, uint32_t hits[WS_ROW]) {
    static double rest[WS_ROW * WS_BATCH]; // the probability less the digits so far, scaled up
    for (size_t at = 0; at < WS_COUNT_OF(rest); at++)
        rest[at] = probability;
    bool is_open = true;
    for (size_t digit = 0; digit < 12 || digit % 4 != 0 || is_open; digit++) {
        uint32_t drawn[WS_ROW];
        ws_stream_words(stream, drawn, WS_ROW);
        is_open = false;
        for (size_t at = 0; at < WS_COUNT_OF(rest); at++) {
            if (rest[at] >= 0 && rest[at] < 1)
                rest[at] = 2 * rest[at] - (drawn[at / WS_BATCH] >> at % WS_BATCH & 1);
            is_open |= rest[at] >= 0 && rest[at] < 1;
        }
    }
    memset(hits, 0, WS_ROW * sizeof *hits);
    for (size_t at = 0; at < WS_COUNT_OF(rest); at++)
        hits[at / WS_BATCH] |= (uint32_t)(rest[at] >= 1) << at % WS_BATCH;
}

TEST(a_bit_is_hit_just_if_its_uniform_number_is_below_the_probability) {
    const double probabilities[] = {0.5, 0.3, 0.011, 1.7e-4, 1e-9, 1e-300, 0};
    for (int isa = WS_ISA_PORTABLE; isa <= WS_ISA_AVX512; isa++)
        for (size_t i = 0; i < WS_COUNT_OF(probabilities); i++) {
            ws_isa_cap((ws_isa_t)isa);
            const ws_binary_channel_t channel = ws_binary_symmetric_channel(probabilities[i]);
            ws_stream_t stream = stream_of_seed(i), same = stream;
            memset(bits, 0, sizeof bits);
            ws_binary_channel_decide(&channel, &stream, bits, 1024, decided);
            for (size_t first = 0; first < 1024; first += WS_ROW)
                model_hits(probabilities[i], &same, bits + first);
            assert_memory_equal(decided, bits, 1024 * sizeof *bits);
            assert_memory_equal(&stream, &same, sizeof stream);
        }
}

TEST(tiny_probabilities_keep_all_their_digits) {
    const double probabilities[] = {1e-9, 3e-17, 1e-300};
    for (size_t i = 0; i < WS_COUNT_OF(probabilities); i++) {
        const ws_binary_channel_t channel = ws_binary_erasure_channel(probabilities[i]);
        assert_true(ldexp((double)channel.digits, -64 - (int)channel.leading_zeros) ==
                    probabilities[i]);
    }
}

TEST(soft_bits_are_the_true_llrs_of_the_hard_decisions) {
    const struct {
        ws_binary_channel_t channel;
        int size;
    } cases[] = {{ws_binary_symmetric_channel(0.1), (int)lround(16 * log(9))},
                 {ws_binary_symmetric_channel(0.4999), 1},
                 {ws_binary_symmetric_channel(0.5), 0},
                 {ws_binary_symmetric_channel(1e-20), WS_LLR_MAX},
                 {ws_binary_symmetric_channel(0), WS_LLR_MAX},
                 {ws_binary_erasure_channel(0.3), WS_LLR_MAX},
                 {ws_binary_erasure_channel(1), WS_LLR_MAX}};
    enum { COUNT = 45 };
    for (size_t i = 0; i < 3 * WS_COUNT_OF(cases); i++) {
        ws_isa_cap((ws_isa_t)(i % 3));
        const ws_binary_channel_t *channel = &cases[i / 3].channel;
        ws_stream_t stream = stream_of_seed(i);
        ws_stream_words(&stream, bits, COUNT);
        ws_stream_t for_hard = stream, for_ones = stream;
        ws_llr_row_t llrs[COUNT];
        uint32_t ones[COUNT], unhit[COUNT];
        memset(ones, 0xFF, sizeof ones);
        ws_binary_channel_send(channel, &stream, bits, COUNT, llrs);
        ws_binary_channel_decide(channel, &for_hard, bits, COUNT, decided);
        ws_binary_channel_decide(channel, &for_ones, ones, COUNT, unhit);
        for (size_t word = 0; word < COUNT; word++) {
            assert_int_equal(decided[word], channel->erases ? bits[word] & unhit[word]
                                                            : bits[word] ^ ~unhit[word]);
            for (size_t frame = 0; frame < WS_BATCH; frame++) {
                const bool is_erased = channel->erases && !(unhit[word] >> frame & 1);
                const int sign = decided[word] >> frame & 1 ? -1 : 1;
                assert_int_equal(llrs[word].frames[frame],
                                 is_erased ? 0 : sign * cases[i / 3].size);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bit_is_hit_just_if_its_uniform_number_is_below_the_probability),
        cmocka_unit_test(tiny_probabilities_keep_all_their_digits),
        cmocka_unit_test(soft_bits_are_the_true_llrs_of_the_hard_decisions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
