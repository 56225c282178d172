#include "common/isa.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "waveform/fec/tail_biting/tail_biting.h"

enum { MAX_BITS = 3 * WS_MAX_TAIL_BITING_BITS };

static uint32_t info[MAX_BITS], coded[MAX_BITS], decoded[MAX_BITS];
static ws_llr_row_t llrs[MAX_BITS];

typedef struct {
    ws_tail_biting_t *codec;
    size_t info_bits, sent_bits;
} code_t;

static code_t code_of(const unsigned generators[3], const char *pattern, size_t info_bits) {
    const ws_conv_code_t code = ws_conv_code(generators, generators[2] ? 3 : 2);
    ws_puncturing_t puncturing;
    assert_true(ws_puncturing_parse(&puncturing, code.outputs, pattern));
    return (code_t){ws_tail_biting_new(&code, &puncturing, info_bits), info_bits,
                    ws_puncturing_sent_bits(&puncturing, info_bits)};
}

static int cost_of(const code_t *code, size_t coded_frame, size_t received_frame) {
    int cost = 0;
    for (size_t bit = 0; bit < code->sent_bits; bit++) {
        const int llr = llrs[bit].frames[received_frame];
        cost += (coded[bit] >> coded_frame & 1) != (llr < 0) ? abs(llr) : 0;
    }
    return cost;
}

// Noise alone, so that the best path seldom bites its tail.
static void draw_noise(const code_t *code, int limit, ws_xoshiro_t *random) {
    for (size_t bit = 0; bit < code->sent_bits; bit++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[bit].frames[frame] =
                (int16_t)((int)(ws_xoshiro_next(random) % (2U * (unsigned)limit + 1)) - limit);
}

static void find_least_costs(const code_t *code, int least[WS_BATCH]) {
    for (uint32_t first = 0; first < WS_MAX(1U << code->info_bits, WS_BATCH); first += WS_BATCH) {
        memset(info, 0, code->info_bits * sizeof *info);
        for (size_t bit = 0; bit < code->info_bits; bit++)
            for (uint32_t frame = 0; frame < WS_BATCH; frame++)
                info[bit] |= ((first + frame) >> bit & 1) << frame;
        ws_tail_biting_encode(code->codec, info, coded);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            for (size_t word = 0; word < WS_BATCH; word++) {
                const int cost = cost_of(code, word, frame);
                least[frame] = first + word == 0 ? cost : WS_MIN(least[frame], cost);
            }
    }
}

TEST(it_finds_the_most_likely_of_all_codewords) {
    static const struct {
        unsigned generators[3];
        const char *pattern;
        size_t info_bits;
    } CODES[] = {{{3, 1}, "1/1", 1},          {{7, 5}, "110/101", 11},
                 {{0133, 0171}, "1/1", 6},    {{0133, 0171, 0165}, "1/1/1", 10},
                 {{0515, 0677}, "11/10", 10}, {{0557, 0663, 0711}, "10/11/10", 9}};
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (size_t i = 0; i < 2 * WS_COUNT_OF(CODES); i++) {
        const code_t code =
            code_of(CODES[i / 2].generators, CODES[i / 2].pattern, CODES[i / 2].info_bits);
        draw_noise(&code, i % 2 ? WS_LLR_MAX : 2, &random);
        int least[WS_BATCH] = {0};
        find_least_costs(&code, least);
        ws_tail_biting_decode(code.codec, llrs, WS_ALL_FRAMES, decoded);
        ws_tail_biting_encode(code.codec, decoded, coded);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            assert_int_equal(cost_of(&code, frame, frame), least[frame]);
        ws_tail_biting_destroy(code.codec);
    }
}

TEST(ties_do_not_depend_on_the_other_frames_or_the_instruction_set) {
    const code_t code = code_of((const unsigned[3]){0133, 0171}, "1/1", 30);
    ws_xoshiro_t random = ws_seed_entry(2, 0);
    draw_noise(&code, 1, &random);
    ws_tail_biting_decode(code.codec, llrs, WS_ALL_FRAMES, info);
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
        ws_isa_cap(isa);
        for (size_t frame = 0; frame < WS_BATCH; frame++) {
            ws_tail_biting_decode(code.codec, llrs, 1U << frame, decoded);
            for (size_t bit = 0; bit < code.info_bits; bit++)
                assert_int_equal(decoded[bit] >> frame & 1, info[bit] >> frame & 1);
        }
    }
    ws_tail_biting_destroy(code.codec);
}

TEST(the_longest_frame_decodes_from_the_surest_soft_bits) {
    const code_t code = code_of((const unsigned[3]){7, 7, 5}, "1/1/1", WS_MAX_TAIL_BITING_BITS);
    ws_xoshiro_t random = ws_seed_entry(3, 0);
    for (size_t bit = 0; bit < code.info_bits; bit++)
        info[bit] = (uint32_t)ws_xoshiro_next(&random);
    ws_tail_biting_encode(code.codec, info, coded);
    for (size_t bit = 0; bit < code.sent_bits; bit++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[bit].frames[frame] =
                (coded[bit] >> frame & 1) != (bit % 20 == frame) ? -WS_LLR_MAX : WS_LLR_MAX;
    ws_tail_biting_decode(code.codec, llrs, WS_ALL_FRAMES, decoded);
    assert_memory_equal(decoded, info, code.info_bits * sizeof *info);
    ws_tail_biting_destroy(code.codec);
}

static uint32_t hex_bit(const char *hex, size_t bit) {
    const char digit[] = {hex[bit / 4], '\0'};
    return (uint32_t)strtoul(digit, NULL, 16) >> (3 - bit % 4) & 1;
}

TEST(it_encodes_the_vectors_of_lte) {
    enum { CODE, INFO_BITS = 2, INPUT = 4, OUTPUT };
    size_t count = 0, checked = 0;
    const reference_row_t *rows = read_reference("reference/lte-encoder-vectors.csv", &count);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        if (strcmp(row->texts[CODE], "tbcc") != 0)
            continue;
        const code_t code = code_of((const unsigned[3]){0133, 0171, 0165}, "1/1/1",
                                    (size_t)row->numbers[INFO_BITS]);
        for (size_t bit = 0; bit < code.info_bits; bit++)
            info[bit] = hex_bit(row->texts[INPUT], bit);
        ws_tail_biting_encode(code.codec, info, coded);
        for (size_t bit = 0; bit < code.sent_bits; bit++)
            assert_int_equal(coded[bit], hex_bit(row->texts[OUTPUT], bit));
        ws_tail_biting_destroy(code.codec);
        checked++;
    }
    assert_int_equal(checked, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_the_most_likely_of_all_codewords),
        cmocka_unit_test(ties_do_not_depend_on_the_other_frames_or_the_instruction_set),
        cmocka_unit_test(the_longest_frame_decodes_from_the_surest_soft_bits),
        cmocka_unit_test(it_encodes_the_vectors_of_lte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
