// The construction, encoder and decoders of polar codes.
#include "common/isa.h"
#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "tests/support/polar_model.h"
#include "waveform/fec/polar/construction.h"
#include "waveform/fec/polar/gaussian_approximation.h"
#include "waveform/fec/polar/nr_code.h"

enum { MOST_BITS = 512, CODES = 6 };

static const ws_crc_t CRC_24 = {24, 0x864CFB, 0}, CRC_8 = {8, 0x9B, 0};

typedef struct {
    uint32_t messages[MOST_BITS], codewords[MOST_BITS];
    float llrs[MOST_BITS * WS_BATCH]; // the same as the rows
    ws_llr_row_t rows[MOST_BITS];
} batch_t;

static ws_polar_code_t *code_of(ws_polar_design_t design, bool is_systematic, ws_crc_t crc) {
    ws_polar_code_t *code = ws_polar_construct(&design);
    code->is_systematic = is_systematic;
    code->crc = crc;
    return code;
}

// Together they have every kind of node and of rate matching.
static ws_polar_code_t *sample_code(size_t index) {
    static const ws_polar_design_t DESIGNS[] = {{128, 256, WS_POLAR_GA, WS_POLAR_SHORTEN, 3},
                                                {130, 170, WS_POLAR_GA, WS_POLAR_SHORTEN, 6},
                                                {40, 100, WS_POLAR_NR, WS_POLAR_PUNCTURE, 0},
                                                {4, 8, WS_POLAR_RM, WS_POLAR_SHORTEN, 0}};
    if (index < WS_COUNT_OF(DESIGNS))
        return code_of(DESIGNS[index], index % 2 == 0,
                       index == 0   ? CRC_24
                       : index == 1 ? CRC_8
                                    : (ws_crc_t){0});
    const bool is_downlink = index % 2;
    const ws_crc_t crc = ws_nr_polar_crc(is_downlink, 16);
    ws_polar_code_t *code =
        ws_nr_polar_code_new(&(ws_nr_polar_block_t){is_downlink, 16 + crc.bits, 60, false});
    code->crc = crc;
    code->crc_mask = is_downlink ? 0x1234 : 0;
    return code;
}

// The noise is such that many frames fail. A `gain` above 1 spreads the soft bits, for fewer ties.
static void receive(const ws_polar_code_t *code, ws_stream_t *stream, float gain, batch_t *batch) {
    const double rate = (double)code->message_bits / (double)code->sent_bits;
    const float sigma = (float)sqrt(0.75 / (exp2(2 * rate) - 1));
    polar_draw_batch(code, stream, batch->messages, batch->codewords);
    memset(batch->llrs, 0, sizeof batch->llrs);
    for (size_t i = 0; i < code->sent_bits; i++) {
        const size_t bit = code->sent_positions[i];
        float *row = batch->llrs + bit * WS_BATCH;
        ws_stream_gaussian(stream, sigma, row, 1);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            row[frame] = (row[frame] + (batch->codewords[bit] >> frame & 1 ? -1.0F : 1.0F)) *
                         (gain > 1 ? gain : 2 / (sigma * sigma));
    }
    ws_batch_quantise(batch->llrs, code->length, batch->rows);
    for (size_t bit = 0; bit < code->length; bit++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            batch->llrs[bit * WS_BATCH + frame] =
                (float)batch->rows[bit].frames[frame] / WS_LLR_STEPS_PER_UNIT;
}

static void multiply_by_generator(const uint32_t *inputs, size_t length, uint32_t *codeword) {
    memset(codeword, 0, length * sizeof *codeword);
    for (size_t row = 0; row < length; row++)
        for (size_t column = 0; column <= row; column++)
            codeword[column] ^= (row & column) == column ? inputs[row] : 0;
}

static void assert_encodes(const ws_polar_code_t *code, ws_stream_t *stream) {
    static uint32_t messages[MOST_BITS], codewords[MOST_BITS], inputs[MOST_BITS];
    polar_draw_batch(code, stream, messages, codewords);
    multiply_by_generator(codewords, code->length, inputs);
    for (size_t i = 0; i < code->message_bits; i++)
        assert_int_equal((code->is_systematic ? codewords : inputs)[code->message_positions[i]],
                         messages[i]);
    for (size_t i = 0; i < code->length; i++) {
        assert_true(code->roles[i] == WS_POLAR_MESSAGE || inputs[i] == 0);
        assert_true(code->roles[i] != WS_POLAR_SHORTENED || codewords[i] == 0);
    }
}

TEST(codewords_hold_the_message_and_zeros_where_frozen_or_shortened) {
    ws_stream_t stream = stream_of_seed(1);
    for (size_t trial = 0; trial < 200; trial++) {
        uint32_t draws[2];
        ws_stream_words(&stream, draws, 2);
        const size_t sent_bits = 1 + draws[0] % (trial % 5 ? 150 : 9);
        const ws_polar_design_t design = {1 + draws[1] % sent_bits, sent_bits, trial % 3,
                                          trial / 3 % 2, 2};
        ws_polar_code_t *code = code_of(design, trial / 6 % 2, (ws_crc_t){0});
        assert_encodes(code, &stream);
        ws_polar_code_destroy(code);
    }
}

TEST(any_set_of_positions_can_be_systematic) {
    ws_stream_t stream = stream_of_seed(2);
    for (size_t trial = 0; trial < 20; trial++) {
        uint32_t chosen = 0;
        ws_stream_words(&stream, &chosen, 1);
        ws_polar_code_t *code = ws_polar_code_new(64, 2 * (size_t)__builtin_popcount(chosen), 64);
        for (size_t i = 0; i < 64; i++)
            code->roles[i] = chosen >> i * 7 % 32 & 1 ? WS_POLAR_MESSAGE : WS_POLAR_FROZEN;
        ws_polar_place_message(code);
        code->is_systematic = true;
        assert_encodes(code, &stream);
        ws_polar_code_destroy(code);
    }
}

TEST(the_gaussian_approximation_follows_its_formula) {
    // By Chung's fit, phi(4) = 0.23003, and 1 - (1 - phi(4))^2 = phi(2.2821).
    double means[4] = {4, 4};
    ws_polar_evolve_means(means, 2);
    assert_near(means[0], 2.2821, 1e-3);
    assert_near(means[1], 8, 0);

    memcpy(means, (double[]){0, 4, 4, WS_POLAR_KNOWN_MEAN}, sizeof means);
    ws_polar_evolve_means(means, 4);
    assert_near(means[0], 0, 1e-12);
    assert_near(means[1], 4, 1e-9);
    assert_near(means[2], 4, 1e-9);
    assert_true(means[3] >= WS_POLAR_KNOWN_MEAN);
}

TEST(fading_and_dense_constellations_lower_the_mean_llr) {
    assert_near(ws_polar_channel_mean(&(ws_polar_channel_t){1.5, 1, 0}), 6, 0);
    assert_near(ws_polar_channel_mean(&(ws_polar_channel_t){3, 2, 0}), 6, 0);
    assert_near(ws_polar_channel_mean(&(ws_polar_channel_t){15, 4, 0}), 6, 1e-9);
    assert_near(ws_polar_channel_mean(&(ws_polar_channel_t){3, 2, 1e-6}), 6, 1e-3);
    const double rayleigh = ws_polar_channel_mean(&(ws_polar_channel_t){3, 2, 1});
    assert_between(rayleigh, 3, 4);
    assert_between(ws_polar_channel_mean(&(ws_polar_channel_t){3, 2, 0.2}), rayleigh + 0.5, 5.5);
}

TEST(reed_muller_codes_have_the_heaviest_rows) {
    ws_polar_code_t *code =
        code_of((ws_polar_design_t){64, 128, WS_POLAR_RM, 0, 0}, false, (ws_crc_t){0});
    for (unsigned i = 0; i < 128; i++)
        assert_int_equal(code->roles[i] == WS_POLAR_MESSAGE, __builtin_popcount(i) >= 4);
    ws_polar_code_destroy(code);
}

// Wrong frames must be wrong alike. Only ties may differ, and with the exact rule, the frames in
// which a whole node is decided otherwise than its bits one by one.
static void assert_follows_model(bool is_exact, size_t most_differing) {
    static const size_t LISTS[] = {1, 2, 3, 8, 32};
    static batch_t batch;
    ws_stream_t stream = stream_of_seed(3);
    size_t differing = 0, wrong = 0;
    for (size_t trial = 0; trial < CODES * WS_COUNT_OF(LISTS); trial++) {
        ws_polar_code_t *code = sample_code(trial % CODES);
        const ws_polar_options_t options = {LISTS[trial / CODES], is_exact, 0};
        uint32_t ours[MOST_BITS], plain[MOST_BITS];
        receive(code, &stream, is_exact ? 1 : 7, &batch);
        polar_decode_batch(code, options, batch.rows, WS_ALL_FRAMES, ours);
        polar_model_decode_batch(code, options, batch.llrs, plain);
        const size_t bits = code->message_bits;
        const int count = __builtin_popcount(polar_differing_frames(ours, plain, bits));
        assert_in_range(count, 0, most_differing / 3);
        differing += (size_t)count;
        wrong += (size_t)__builtin_popcount(polar_differing_frames(ours, batch.messages, bits));
        ws_polar_code_destroy(code);
    }
    assert_in_range(differing, 0, most_differing);
    assert_in_range(wrong, 100, 300);
}

TEST(min_sum_decides_as_the_plain_decoder_does) {
    assert_follows_model(false, 6);
}

TEST(sum_product_decides_as_the_plain_decoder_does) {
    assert_follows_model(true, 18);
}

static double correlation(const batch_t *batch, const uint32_t *codewords, size_t of_frame,
                          size_t with_frame, size_t length) {
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += batch->llrs[i * WS_BATCH + with_frame] * (codewords[i] >> of_frame & 1 ? -1.0 : 1.0);
    return sum;
}

TEST(a_list_of_all_codewords_finds_the_likeliest) {
    static const uint32_t ALL_MESSAGES[5] = {0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00,
                                             0xFFFF0000};
    static batch_t batch;
    ws_stream_t stream = stream_of_seed(4);
    for (size_t length = 8, trial = 0; length <= 128; length <<= ++trial % 2 == 0) {
        ws_polar_code_t *code =
            code_of((ws_polar_design_t){5, length, WS_POLAR_GA, 0, 0.5}, false, (ws_crc_t){0});
        uint32_t messages[5], inputs[2][128] = {{0}}, all[128], decoded[128];
        receive(code, &stream, 1, &batch);
        polar_decode_batch(code, (ws_polar_options_t){32, trial % 2, 0}, batch.rows, WS_ALL_FRAMES,
                           messages);
        for (size_t i = 0; i < 5; i++) {
            inputs[0][code->message_positions[i]] = ALL_MESSAGES[i];
            inputs[1][code->message_positions[i]] = messages[i];
        }
        multiply_by_generator(inputs[0], length, all);
        multiply_by_generator(inputs[1], length, decoded);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            for (size_t other = 0; other < 32; other++)
                assert_true(correlation(&batch, decoded, frame, frame, length) >=
                            correlation(&batch, all, other, frame, length));
        ws_polar_code_destroy(code);
    }
}

TEST(fewer_crc_attempts_lose_frames_and_one_ignores_the_crc) {
    static batch_t batch;
    ws_stream_t stream = stream_of_seed(8);
    ws_polar_code_t *code = sample_code(5), unchecked = *code;
    unchecked.crc = (ws_crc_t){0};
    int errors[3] = {0};
    for (size_t trial = 0; trial < 20; trial++) {
        static const size_t ATTEMPTS[] = {32, 4, 1};
        uint32_t decoded[MOST_BITS], likeliest[MOST_BITS], earlier = 0;
        receive(code, &stream, 1, &batch);
        for (size_t i = 0; i < 3; i++) {
            polar_decode_batch(code, (ws_polar_options_t){32, false, ATTEMPTS[i]}, batch.rows,
                               WS_ALL_FRAMES, decoded);
            const uint32_t wrong = polar_differing_frames(decoded, batch.messages, 40);
            assert_int_equal(earlier & ~wrong, 0);
            errors[i] += __builtin_popcount(earlier = wrong);
        }
        polar_decode_batch(&unchecked, (ws_polar_options_t){32, false, 0}, batch.rows,
                           WS_ALL_FRAMES, likeliest);
        assert_int_equal(polar_differing_frames(decoded, likeliest, 40), 0);
    }
    assert_true(errors[0] < errors[1] && errors[1] < errors[2]);
    ws_polar_code_destroy(code);
}

// Several batches are under way at once, with some of their frames left out.
static void assert_same_in_company(const ws_polar_code_t *code, ws_polar_options_t options) {
    enum { BATCHES = 3 };
    static const uint32_t FRAMES[BATCHES] = {0x00010000, 0xB6DB6DB6, 0x7FFFFFFF};
    static batch_t batches[BATCHES];
    static uint32_t alone[MOST_BITS], together[BATCHES][MOST_BITS];
    ws_stream_t stream = stream_of_seed(5);
    ws_polar_decoder_t *decoder = ws_polar_decoder_new(code, options);
    ws_decoding_t decodings[BATCHES];
    for (size_t i = 0; i < BATCHES; i++) {
        receive(code, &stream, 1, &batches[i]);
        decodings[i].bits = together[i];
        ws_polar_decoder_submit(decoder, batches[i].rows, FRAMES[i], &decodings[i]);
    }
    for (size_t i = 0; i < BATCHES; i++) {
        ws_polar_decoder_finish(decoder, &decodings[i]);
        assert_int_equal(decodings[i].pending, 0);
        polar_decode_batch(code, options, batches[i].rows, WS_ALL_FRAMES, alone);
        assert_int_equal(polar_differing_frames(alone, together[i], code->message_bits) & FRAMES[i],
                         0);
    }
    ws_polar_decoder_destroy(decoder);
}

TEST(a_frame_does_not_depend_on_those_beside_it) {
    for (size_t index = 0; index < CODES; index++) {
        ws_polar_code_t *code = sample_code(index);
        assert_same_in_company(code, (ws_polar_options_t){2, index % 2, 0});
        assert_same_in_company(code, (ws_polar_options_t){6, index % 2 == 0, 0});
        assert_same_in_company(code, (ws_polar_options_t){32, false, 0});
        ws_polar_code_destroy(code);
    }
}

// Odd trials have soft bits of full size, so that sums are clipped and tie.
TEST(every_instruction_set_gives_the_same_bits) {
    static const size_t LISTS[] = {1, 2, 4, 7, 16, 32};
    static batch_t batch;
    ws_stream_t stream = stream_of_seed(6);
    for (size_t trial = 0; trial < WS_COUNT_OF(LISTS) * CODES * 4; trial++) {
        ws_polar_code_t *code = sample_code(trial / 4 % CODES);
        const ws_polar_options_t options = {LISTS[trial / 4 / CODES], trial / 2 % 2, 0};
        uint32_t decoded[WS_ISA_COUNT][MOST_BITS];
        receive(code, &stream, trial % 2 ? 1000 : 1, &batch);
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
            ws_isa_cap(isa);
            polar_decode_batch(code, options, batch.rows, 0xFF, decoded[isa]);
            assert_int_equal(
                polar_differing_frames(decoded[0], decoded[isa], code->message_bits) & 0xFF, 0);
        }
        ws_polar_code_destroy(code);
    }
}

TEST(an_abandoned_decoder_leaves_nothing_pending_and_works_again) {
    static batch_t batch;
    ws_stream_t stream = stream_of_seed(7);
    ws_polar_code_t *code = code_of((ws_polar_design_t){256, 512, WS_POLAR_GA, 0, 3}, true, CRC_24);
    const ws_polar_options_t options = {32, false, 0};
    ws_polar_decoder_t *decoder = ws_polar_decoder_new(code, options);
    uint32_t fresh[MOST_BITS], again[MOST_BITS];
    receive(code, &stream, 1, &batch);
    polar_decode_batch(code, options, batch.rows, WS_ALL_FRAMES, fresh);
    for (int round = 0; round < 2; round++) {
        const atomic_bool is_abandoned = round == 0;
        ws_decoding_t decoding = {.bits = again};
        ws_polar_decoder_watch(decoder, &is_abandoned);
        ws_polar_decoder_submit(decoder, batch.rows, WS_ALL_FRAMES, &decoding);
        ws_polar_decoder_finish(decoder, &decoding);
        assert_int_equal(decoding.pending, 0);
        assert_int_equal(polar_differing_frames(fresh, again, 256) != 0, is_abandoned);
    }
    ws_polar_decoder_destroy(decoder);
    ws_polar_code_destroy(code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(codewords_hold_the_message_and_zeros_where_frozen_or_shortened),
        cmocka_unit_test(any_set_of_positions_can_be_systematic),
        cmocka_unit_test(the_gaussian_approximation_follows_its_formula),
        cmocka_unit_test(fading_and_dense_constellations_lower_the_mean_llr),
        cmocka_unit_test(reed_muller_codes_have_the_heaviest_rows),
        cmocka_unit_test(min_sum_decides_as_the_plain_decoder_does),
        cmocka_unit_test(sum_product_decides_as_the_plain_decoder_does),
        cmocka_unit_test(a_list_of_all_codewords_finds_the_likeliest),
        cmocka_unit_test(fewer_crc_attempts_lose_frames_and_one_ignores_the_crc),
        cmocka_unit_test(a_frame_does_not_depend_on_those_beside_it),
        cmocka_unit_test(every_instruction_set_gives_the_same_bits),
        cmocka_unit_test(an_abandoned_decoder_leaves_nothing_pending_and_works_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
