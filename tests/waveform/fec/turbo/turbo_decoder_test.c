#include "common/isa.h"
#include "tests/support/lanes.h"
#include "tests/support/turbo_model.h"
#include "waveform/fec/turbo/decoder_kernels.h"
#include "waveform/fec/turbo/lte_transport.h"

enum { BATCHES = 7, MAX_BLOCK_BITS = 256, MAX_CODEWORD_BITS = 6 * (MAX_BLOCK_BITS + 4) };

// A step of the decoder in bytes, in those of a soft bit.
enum { BYTE_STEP = 3 };

static uint32_t info[BATCHES][MAX_BLOCK_BITS];
static ws_llr_row_t llrs[BATCHES][MAX_CODEWORD_BITS];
static turbo_model_t model;

typedef struct {
    uint32_t bits[BATCHES][MAX_BLOCK_BITS];
    uint16_t iterations[BATCHES][WS_BATCH];
} outcomes_t;

// Short codes that between them have every trellis, and a last window of each length.
enum { CODES = 4 };

static ws_turbo_code_t *code_of(size_t index) {
    static const ws_constituent_name_t OTHERS[][2] = {
        {WS_CONSTITUENT_CCSDS_1, WS_CONSTITUENT_CCSDS_1},
        {WS_CONSTITUENT_CCSDS_23, WS_CONSTITUENT_CCSDS_1},
        {WS_CONSTITUENT_CCSDS_123, WS_CONSTITUENT_CCSDS_13}};
    ws_turbo_code_t *code = ws_lte_turbo_code_new(72 + 8 * index);
    if (index > 0) {
        memcpy(code->constituents, OTHERS[index - 1], sizeof code->constituents);
        code->are_tails_apart = false;
    }
    return code;
}

// Sends BPSK, with the CRC at the end of each block.
static void receive(const ws_turbo_code_t *code, ws_crc_t crc, double ebn0_db) {
    static float samples[MAX_CODEWORD_BITS * WS_BATCH];
    static uint32_t codeword[MAX_CODEWORD_BITS];
    const size_t count = ws_turbo_codeword_bits(code), data_bits = code->block_bits - crc.bits;
    const float mean =
        (float)(4 * pow(10, ebn0_db / 10) * (double)code->block_bits / (double)count);
    ws_stream_t stream = stream_of_seed(1);
    for (size_t batch = 0; batch < BATCHES; batch++) {
        ws_stream_words(&stream, info[batch], data_bits);
        ws_crc_compute(&crc, info[batch], data_bits, info[batch] + data_bits);
        ws_turbo_encode(code, 0, info[batch], codeword);
        ws_stream_gaussian(&stream, sqrtf(2 * mean), samples, count);
        for (size_t i = 0; i < count * WS_BATCH; i++)
            samples[i] += codeword[i / WS_BATCH] >> i % WS_BATCH & 1 ? -mean : mean;
        ws_batch_quantise(samples, count, llrs[batch]);
    }
}

// Submits these frames of each batch, and only then waits for them.
static void decode_frames(ws_turbo_decoder_t *decoder, size_t batches, uint32_t frames,
                          outcomes_t *outcomes) {
    ws_decoding_t decodings[BATCHES];
    for (size_t batch = 0; batch < batches; batch++) {
        decodings[batch] = (ws_decoding_t){.bits = outcomes->bits[batch]};
        ws_turbo_decoder_submit(decoder, &(ws_turbo_batch_t){.llrs = llrs[batch], .frames = frames},
                                &decodings[batch]);
    }
    for (size_t batch = 0; batch < batches; batch++) {
        ws_turbo_decoder_finish(decoder, &decodings[batch]);
        assert_int_equal(decodings[batch].pending, 0);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            if (frames >> frame & 1)
                outcomes->iterations[batch][frame] = decodings[batch].iterations[frame];
    }
}

static void decode(const ws_turbo_code_t *code, ws_turbo_options_t options, size_t batches,
                   outcomes_t *outcomes) {
    ws_turbo_decoder_t *decoder = ws_turbo_decoder_new(code, options);
    memset(outcomes, 0, sizeof *outcomes);
    decode_frames(decoder, batches, WS_ALL_FRAMES, outcomes);
    ws_turbo_decoder_destroy(decoder);
}

static size_t wrong_frames(const ws_turbo_code_t *code, const outcomes_t *outcomes) {
    size_t count = 0;
    for (size_t batch = 0; batch < BATCHES; batch++) {
        uint32_t wrong = 0;
        for (size_t bit = 0; bit < code->block_bits; bit++)
            wrong |= outcomes->bits[batch][bit] ^ info[batch][bit];
        count += (size_t)__builtin_popcount(wrong);
    }
    return count;
}

static double mean_iterations(const outcomes_t *outcomes) {
    unsigned sum = 0;
    for (size_t i = 0; i < (size_t)BATCHES * WS_BATCH; i++)
        sum += outcomes->iterations[i / WS_BATCH][i % WS_BATCH];
    return (double)sum / BATCHES / WS_BATCH;
}

// Compares the first batch's decisions wherever the model's LLR is at least `margin`.
static void compare_with_model(size_t frames, double step, double margin) {
    static outcomes_t outcomes;
    decode(model.code, model.options, 1, &outcomes);
    size_t errors = 0;
    for (size_t frame = 0; frame < frames; frame++) {
        model_decode(&model, llrs[0], frame, step);
        for (size_t bit = 0; bit < model.code->block_bits; bit++) {
            const bool is_one = outcomes.bits[0][bit] >> frame & 1;
            assert_true(fabs(model.llrs[bit]) < margin || is_one == (model.llrs[bit] < 0));
            errors += is_one != (info[0][bit] >> frame & 1);
        }
    }
    assert_true(errors > 20); // so these are not just the bits that were sent
}

// The soft bits are so weak that no byte saturates.
TEST(max_log_map_decides_as_the_plain_decoder_does) {
    const float scales[] = {WS_TURBO_RISING_SCALE, 0.7F, 1};
    for (size_t i = 0; i < CODES * WS_COUNT_OF(scales); i++) {
        ws_turbo_code_t *code = code_of(i % CODES);
        receive(code, (ws_crc_t){0}, -1);
        for (size_t bit = 0; bit < ws_turbo_codeword_bits(code); bit++)
            for (int16_t *llr = llrs[0][bit].frames; llr < llrs[0][bit].frames + WS_BATCH; llr++)
                *llr = (int16_t)(*llr / 12 * BYTE_STEP);
        model.code = code;
        model.options = (ws_turbo_options_t){.rule = WS_TURBO_MAX_LOG_MAP,
                                             .max_iterations = 3,
                                             .extrinsic_scale = scales[i / CODES],
                                             .never_stops_early = true};
        model.rounds = true;
        compare_with_model(WS_BATCH, 1.0 / BYTE_STEP, 0);
        ws_turbo_code_destroy(code);
    }
}

TEST(log_map_decides_as_the_plain_decoder_does) {
    for (size_t i = 0; i < (size_t)2 * CODES; i++) {
        ws_turbo_code_t *code = code_of(i % CODES);
        receive(code, (ws_crc_t){0}, -1);
        model.code = code;
        model.options = (ws_turbo_options_t){.rule = WS_TURBO_LOG_MAP,
                                             .max_iterations = 2,
                                             .extrinsic_scale = i < CODES ? 1 : 0.6F,
                                             .never_stops_early = true};
        model.rounds = false;
        compare_with_model(12, 1.0 / WS_LLR_STEPS_PER_UNIT, 1e-3);
        ws_turbo_code_destroy(code);
    }
}

static ws_turbo_options_t options_of(ws_turbo_rule_t rule, ws_crc_t crc) {
    return (ws_turbo_options_t){.rule = rule,
                                .max_iterations = 6,
                                .extrinsic_scale =
                                    rule == WS_TURBO_LOG_MAP ? 1 : WS_TURBO_RISING_SCALE,
                                .crc = crc};
}

TEST(a_frames_outcome_depends_on_neither_its_neighbours_nor_the_instruction_set) {
    static outcomes_t apart, together;
    for (size_t i = 0; i < (size_t)2 * CODES; i++) {
        ws_turbo_code_t *code = code_of(i / 2);
        const ws_turbo_options_t options = options_of(i % 2, i % 3 ? (ws_crc_t){0} : ws_lte_crc24a);
        receive(code, options.crc, 1);
        ws_turbo_decoder_t *decoder = ws_turbo_decoder_new(code, options);
        memset(&apart, 0, sizeof apart);
        for (unsigned part = 0; part < 8; part++)
            decode_frames(decoder, BATCHES, 0x01010101U << part, &apart);
        ws_turbo_decoder_destroy(decoder);
        assert_in_range(wrong_frames(code, &apart), 5, 60);
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
            ws_isa_cap(isa);
            decode(code, options, BATCHES, &together);
            assert_memory_equal(&apart, &together, sizeof apart);
        }
        ws_turbo_code_destroy(code);
    }
}

TEST(stopping_early_saves_iterations_and_loses_no_frame) {
    static outcomes_t all, agreed, checked, weakly_checked;
    ws_turbo_code_t *code = ws_lte_turbo_code_new(MAX_BLOCK_BITS);
    receive(code, ws_lte_crc24b, 1);
    for (ws_turbo_rule_t rule = WS_TURBO_MAX_LOG_MAP; rule <= WS_TURBO_LOG_MAP; rule++) {
        ws_turbo_options_t options = options_of(rule, (ws_crc_t){0});
        decode(code, options, BATCHES, &agreed);
        options.never_stops_early = true;
        decode(code, options, BATCHES, &all);
        decode(code, options_of(rule, ws_lte_crc24b), BATCHES, &checked);
        // The parity of a block is a CRC too, which every block with CRC24B meets.
        decode(code, options_of(rule, (ws_crc_t){.bits = 1, .polynomial = 1}), BATCHES,
               &weakly_checked);
        assert_near(mean_iterations(&all), 6, 0);
        assert_between(mean_iterations(&agreed), 2, 4.5);
        assert_between(mean_iterations(&checked), 1.5, mean_iterations(&agreed) - 0.3);
        assert_in_range(wrong_frames(code, &agreed), 1, wrong_frames(code, &all));
        assert_in_range(wrong_frames(code, &checked), 1, wrong_frames(code, &all));
        assert_memory_equal(&weakly_checked, &agreed, sizeof agreed);
    }
    ws_turbo_code_destroy(code);
}

TEST(the_vector_crc_fails_just_the_spoilt_frames) {
    enum { MOST = 1500 };
    static uint32_t bits[MOST], room[MOST + WS_TURBO_CRC_SPARE_WORDS];
    const ws_crc_t crcs[] = {ws_lte_crc24a, ws_lte_crc24b, {.bits = 32, .polynomial = 0x04C11DB7}};
    ws_stream_t stream = stream_of_seed(2);
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++)
        for (size_t count = 40; count < MOST; count += 56) {
            ws_isa_cap(isa);
            const ws_crc_t *crc = &crcs[count % WS_COUNT_OF(crcs)];
            ws_stream_words(&stream, bits, count);
            ws_crc_compute(crc, bits, count - crc->bits, bits + count - crc->bits);
            for (size_t frame = 0; frame < WS_BATCH; frame += 2)
                bits[frame * (count - 1) / (WS_BATCH - 2)] ^= 1U << frame;
            assert_int_equal(ws_turbo_lane_kernels()->check_crc(crc, bits, count, room),
                             0x55555555);
        }
}

// Soft bits at full scale that fit no codeword drive every metric to its limit.
TEST(saturated_soft_bits_do_no_harm) {
    static outcomes_t outcomes, first;
    for (size_t i = 0; i < (size_t)2 * CODES; i++) {
        ws_turbo_code_t *code = code_of(i / 2);
        receive(code, (ws_crc_t){0}, 40);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[0][frame * 7].frames[frame] = (int16_t)-llrs[0][frame * 7].frames[frame];
        decode(code, options_of(i % 2, (ws_crc_t){0}), BATCHES, &outcomes);
        assert_int_equal(wrong_frames(code, &outcomes), 0);
        for (size_t bit = 0; bit < ws_turbo_codeword_bits(code); bit += 3)
            llrs[0][bit] = llrs[1][bit];
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
            ws_isa_cap(isa);
            decode(code, options_of(i % 2, (ws_crc_t){0}), 1,
                   isa == WS_ISA_PORTABLE ? &first : &outcomes);
            assert_true(isa == WS_ISA_PORTABLE || memcmp(&first, &outcomes, sizeof first) == 0);
        }
        ws_turbo_code_destroy(code);
    }
}

TEST(an_abandoned_decoder_ends_its_frames_after_one_pass) {
    static outcomes_t outcomes;
    const atomic_bool is_abandoned = true;
    ws_turbo_code_t *code = code_of(0);
    receive(code, (ws_crc_t){0}, -10);
    ws_turbo_decoder_t *decoder =
        ws_turbo_decoder_new(code, (ws_turbo_options_t){.max_iterations = 1000});
    ws_turbo_decoder_watch(decoder, &is_abandoned);
    decode_frames(decoder, BATCHES, WS_ALL_FRAMES, &outcomes);
    assert_near(mean_iterations(&outcomes), 1, 0);
    ws_turbo_decoder_destroy(decoder);
    ws_turbo_code_destroy(code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(max_log_map_decides_as_the_plain_decoder_does),
        cmocka_unit_test(log_map_decides_as_the_plain_decoder_does),
        cmocka_unit_test(
            a_frames_outcome_depends_on_neither_its_neighbours_nor_the_instruction_set),
        cmocka_unit_test(stopping_early_saves_iterations_and_loses_no_frame),
        cmocka_unit_test(the_vector_crc_fails_just_the_spoilt_frames),
        cmocka_unit_test(saturated_soft_bits_do_no_harm),
        cmocka_unit_test(an_abandoned_decoder_ends_its_frames_after_one_pass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
