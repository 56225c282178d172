#include "common/isa.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/codec_tools.h"
#include "tests/support/simulate.h"
#include "waveform/coding/settings.h"
#include "waveform/ldpc/ccsds/codes.h"

#define CCSDS "code=ccsds-ldpc ebn0_db=3 "

static ws_codec_t *codec_of(size_t coded_bits) {
    ws_point_t *point = point_of("link", 1, CCSDS "coded_bits=%zu", coded_bits);
    ws_error_t error;
    ws_codec_t *codec = ws_coding_codec(point->params, &error);
    assert_non_null(codec);
    ws_point_destroy(point);
    return codec;
}

static void check_code(const ws_ccsds_code_t *code, ws_xoshiro_t *random) {
    ws_codec_t *codec = codec_of(code->coded_bits);
    ws_ldpc_matrix_t *matrix = ws_ccsds_code_matrix(code);
    assert_int_equal(codec->framing.payload_bits, code->info_bits);
    assert_int_equal(ws_codec_sent_bits(codec), code->coded_bits);
    uint32_t *info = ws_alloc(code->info_bits, sizeof *info),
             *bits = ws_alloc(matrix->columns, sizeof *bits);
    for (size_t i = 0; i < code->info_bits; i++)
        info[i] = (uint32_t)ws_xoshiro_next(random);
    memset(bits, 0xA5, matrix->columns * sizeof *bits);
    codec->code->encode(codec->state, info, bits);
    assert_memory_equal(bits, info, ws_ccsds_code_leading_bits(code) * sizeof *info);
    for (size_t row = 0; row < matrix->rows; row++)
        assert_int_equal(ws_ldpc_row_parity(matrix, row, bits), 0);

    ws_llr_row_t *llrs = ws_alloc(code->coded_bits, sizeof *llrs);
    for (size_t i = 0; i < code->coded_bits; i++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[i].frames[frame] = bits[i] >> frame & 1 ? -WS_LLR_MAX : WS_LLR_MAX;
    decode_with(codec, llrs, bits);
    assert_memory_equal(bits, info, code->info_bits * sizeof *info);
    free(llrs);
    free(bits);
    free(info);
    ws_ldpc_matrix_destroy(matrix);
    ws_codec_destroy(codec);
}

TEST(every_code_is_systematic_meets_its_checks_and_decodes_without_noise) {
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (size_t i = 0; i < WS_CCSDS_CODE_COUNT; i++)
        check_code(&ws_ccsds_codes[i], &random);
}

// The start of a row's parity in the generator matrices of CCSDS 131.1-O-2 and 231.1-O-1. Those of
// AR4JA and telecommand are as adamgreig/labrador-ldpc lists them.
TEST(the_encoders_give_rows_of_the_published_generator_matrices) {
    static const struct {
        size_t coded_bits, info_bit, first_bit;
        uint64_t parity;
    } ROWS[] = {{128, 0, 64, 0x0E69166BEF4C0BC2},
                {256, 0, 128, 0x73F5E8390220CE51},
                {512, 0, 256, 0x1D21794A22761FAE},
                {1280, 0, 1024, 0x678ECB51FE821D5C},
                {1536, 0, 1024, 0x51236781781D416A},
                {2048, 0, 1024, 0xCFA794F49FA5A0D8},
                {8192, 0, 4096, 0x616DB583006DB999},
                // B(2, 1), whose 511 bits are printed with a zero before them.
                {8160, 511 - 18, 7136 - 1, 0x62B21CF0AEE0649F}};
    static uint32_t info[7136], sent[8192];
    for (size_t i = 0; i < WS_COUNT_OF(ROWS); i++) {
        ws_codec_t *codec = codec_of(ROWS[i].coded_bits);
        memset(info, 0, sizeof info);
        info[ROWS[i].info_bit] = 1;
        encode_with(codec, info, sent);
        uint64_t parity = 0;
        for (size_t bit = 0; bit < 64; bit++)
            parity = parity << 1 | sent[ROWS[i].first_bit + bit];
        assert_int_equal(parity, ROWS[i].parity);
        ws_codec_destroy(codec);
    }
}

// The standard makes the last bit of each circulant's first row a zero. A block's last row is that
// row rotated to the left by one, which puts the zero last but one.
TEST(shortened_c2_is_the_standards_subcode_and_ends_with_two_zeros) {
    enum { SIZE = 511, SHORTENED = 18, INFO_BITS = 7136, CODED_BITS = 8160 };
    static uint32_t info[INFO_BITS], sent[CODED_BITS];
    for (size_t block = 0; block < 14; block++)
        info[(block + 1) * SIZE - 1 - SHORTENED] = 1U << block;
    ws_codec_t *codec = codec_of(CODED_BITS);
    encode_with(codec, info, sent);
    assert_int_equal(sent[INFO_BITS + SIZE - 2], 0);
    assert_int_equal(sent[INFO_BITS + 2 * SIZE - 2], 0);
    assert_int_equal(sent[CODED_BITS - 2] | sent[CODED_BITS - 1], 0);
    ws_codec_destroy(codec);
}

TEST(any_sizes_that_fit_a_code_choose_it) {
    static const struct {
        const char *keys;
        size_t info_bits, coded_bits;
    } CASES[] = {{"", 1024, 2048},
                 {"rate=0.8", 1024, 1280},
                 {"info_bits=4096", 4096, 8192},
                 {"info_bits=16384 rate=2/3", 16384, 24576},
                 {"rate=7/8", 7136, 8160},
                 {"rate=223/255", 7136, 8160},
                 {"info_bits=7156 rate=7/8", 7156, 8176},
                 {"coded_bits=256", 128, 256},
                 {"info_bits=128 code_blocks=2", 128, 256}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        ws_point_t *point = point_of("link", 1, CCSDS "%s", CASES[i].keys);
        assert_int_equal(ws_coding_size(point->params, WS_CODING_INFO_BITS), CASES[i].info_bits);
        assert_int_equal(ws_coding_size(point->params, WS_CODING_CODED_BITS), CASES[i].coded_bits);
        ws_point_destroy(point);
    }
    assert_contains(refusal_of("link", CCSDS "info_bits=1000"), "info_bits = 1000; it has");
    assert_contains(refusal_of("link", CCSDS "info_bits=64 rate=2/3"), "at rate 1/2 (telecommand)");
}

TEST(blocks_harq_and_the_interleaver_work_with_punctured_and_scattered_bits) {
    const char *const codes[] = {"info_bits=2048 rate=4/5", "info_bits=14312"};
    for (size_t i = 0; i < 2 * WS_COUNT_OF(codes); i++) {
        const outcome_t outcome =
            simulate(point_of("link", 1,
                              "code=ccsds-ldpc %s code_blocks=2 interleaver=random ebn0_db=1.5 "
                              "iterations=10 block_frames=32 transmissions=%zu",
                              codes[i / 2], 1 + i % 2),
                     1);
        assert_near(fer_of(&outcome), i % 2 == 0, 0);
    }
}

// In this block min-sum gets stuck in a trapping set. With a low limit, too few iterations are left
// for sum-product to take the frame over.
TEST(sum_product_frees_a_frame_from_a_trapping_set_on_each_instruction_set) {
    enum { SEED = 1, BLOCK = 25 };
    ws_error_t error;
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++)
        for (int iterations = 14; iterations <= 100; iterations += 86) {
            ws_isa_cap(isa);
            ws_point_t *point = point_of("link", SEED,
                                         "code=ccsds-ldpc rate=4/5 ebn0_db=4.2 "
                                         "block_frames=128 iterations=%d",
                                         iterations);
            ws_runner_t *runner = ws_runner_new(point, &error);
            assert_int_equal(frame_errors_of_block(runner, SEED, BLOCK), iterations == 14);
            ws_runner_destroy(runner);
            ws_point_destroy(point);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_code_is_systematic_meets_its_checks_and_decodes_without_noise),
        cmocka_unit_test(the_encoders_give_rows_of_the_published_generator_matrices),
        cmocka_unit_test(shortened_c2_is_the_standards_subcode_and_ends_with_two_zeros),
        cmocka_unit_test(any_sizes_that_fit_a_code_choose_it),
        cmocka_unit_test(blocks_harq_and_the_interleaver_work_with_punctured_and_scattered_bits),
        cmocka_unit_test(sum_product_frees_a_frame_from_a_trapping_set_on_each_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
