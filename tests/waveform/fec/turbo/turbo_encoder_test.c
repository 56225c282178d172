#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "tests/support/reference.h"
#include "waveform/fec/turbo/ccsds.h"
#include "waveform/fec/turbo/lte_transport.h"

enum { MAX_BITS = 6 * 9000, NOTHING = -1 };

static uint32_t info[MAX_BITS], codeword[MAX_BITS];

static uint32_t hex_bit(const char *text, size_t bit) {
    return strtoul((char[]){text[bit / 4], '\0'}, NULL, 16) >> (3 - bit % 4) & 1;
}

TEST(lte_gives_the_reference_codewords) {
    size_t count = 0, checked = 0;
    const reference_row_t *rows = read_reference("reference/lte-encoder-vectors.csv", &count);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        if (strcmp(row->texts[0], "turbo") != 0)
            continue;
        ws_turbo_code_t *code = ws_lte_turbo_code_new((size_t)row->numbers[2]);
        assert_int_equal(ws_turbo_codeword_bits(code), row->numbers[3]);
        for (size_t bit = 0; bit < code->block_bits; bit++)
            info[bit] = -hex_bit(row->texts[4], bit);
        ws_turbo_encode(code, 0, info, codeword);
        for (size_t bit = 0; bit < ws_turbo_codeword_bits(code); bit++)
            assert_int_equal(codeword[bit], -hex_bit(row->texts[5], bit));
        ws_turbo_code_destroy(code);
        checked++;
    }
    assert_int_equal(checked, 5);
}

static void check_permutation(ws_turbo_code_t *code) {
    static bool is_read[MAX_BITS];
    memset(is_read, 0, code->block_bits);
    for (size_t step = 0; step < code->block_bits; step++) {
        const size_t bit = code->orders[1][step];
        assert_true(bit < code->block_bits && !is_read[bit]);
        is_read[bit] = true;
    }
    ws_turbo_code_destroy(code);
}

TEST(every_interleaver_is_a_permutation) {
    size_t index = 0;
    for (size_t bits = 40; bits <= WS_LTE_MAX_BLOCK_BITS; index++) {
        assert_int_equal(ws_lte_turbo_size(index), bits);
        check_permutation(ws_lte_turbo_code_new(bits));
        bits += bits < 512 ? 8 : bits < 1024 ? 16 : bits < 2048 ? 32 : 64;
    }
    assert_int_equal(index, WS_LTE_TURBO_SIZES);
    for (size_t i = 0; i < WS_CCSDS_TURBO_SIZES; i++)
        check_permutation(ws_ccsds_turbo_code_new(ws_ccsds_turbo_sizes[i], 3));
}

// The permutation as CCSDS 131.0-B writes it, counted from 1.
static size_t ccsds_permutation(size_t k, size_t s) {
    const size_t primes[] = {31, 37, 43, 47, 53, 59, 61, 67}, k1 = 8, k2 = k / k1;
    const size_t m = (s - 1) % 2, i = (s - 1) / (2 * k2), j = (s - 1) / 2 - i * k2;
    const size_t t = (19 * i + 1) % (k1 / 2), q = t % 8 + 1, c = (primes[q - 1] * j + 21 * m) % k2;
    return 2 * (t + c * k1 / 2 + 1) - m;
}

// One step of a shift register of the standard's figure. It gives the input and G1 to G3.
static void clock_ccsds(uint32_t d[4], const uint32_t *input, uint32_t outputs[4]) {
    outputs[0] = input ? *input : d[2] ^ d[3];
    const uint32_t a = outputs[0] ^ d[2] ^ d[3];
    outputs[1] = a ^ d[0] ^ d[2] ^ d[3];
    outputs[2] = a ^ d[1] ^ d[3];
    outputs[3] = a ^ d[0] ^ d[1] ^ d[2] ^ d[3];
    memmove(d + 1, d, 3 * sizeof *d);
    d[0] = a;
}

TEST(ccsds_gives_the_outputs_of_the_standards_figure) {
    const char *const outputs[] = {"0a1a1b", "0a2a3a1b", "0a1a2a3a1b3b"};
    ws_stream_t stream = stream_of_seed(1);
    for (size_t i = 0; i < WS_CCSDS_TURBO_SIZES * WS_COUNT_OF(outputs); i++) {
        const char *names = outputs[i / WS_CCSDS_TURBO_SIZES];
        const size_t k = ws_ccsds_turbo_sizes[i % WS_CCSDS_TURBO_SIZES], n = strlen(names) / 2;
        ws_turbo_code_t *code = ws_ccsds_turbo_code_new(k, n);
        assert_int_equal(ws_turbo_codeword_bits(code), (k + 4) * n);
        ws_stream_words(&stream, info, k);
        ws_turbo_encode(code, 0, info, codeword);
        uint32_t cells[2][4] = {{0}}, bits[2][4], wrong = 0;
        for (size_t s = 1; s <= k + 4; s++) {
            clock_ccsds(cells[0], s <= k ? &info[s - 1] : NULL, bits[0]);
            clock_ccsds(cells[1], s <= k ? &info[ccsds_permutation(k, s) - 1] : NULL, bits[1]);
            for (size_t j = 0; j < n; j++)
                wrong |=
                    codeword[(s - 1) * n + j] ^ bits[names[2 * j + 1] - 'a'][names[2 * j] - '0'];
        }
        assert_int_equal(wrong, 0);
        ws_turbo_code_destroy(code);
    }
}

TEST(segmentation_follows_the_standard) {
    const size_t cases[][6] = {// B, C, C-, K+, K-, F
                               {25, 1, 0, 40, 0, 15},        {156, 1, 0, 160, 0, 4},
                               {6144, 1, 0, 6144, 0, 0},     {6145, 2, 1, 3136, 3072, 15},
                               {12240, 2, 0, 6144, 6080, 0}, {12241, 3, 2, 4160, 4096, 39},
                               {75400, 13, 0, 5824, 5760, 0}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const ws_lte_segments_t s = ws_lte_segments(cases[i][0]);
        const size_t found[] = {s.blocks, s.short_blocks, s.long_bits, s.short_bits, s.filler_bits};
        assert_memory_equal(found, cases[i] + 1, sizeof found);
    }
    // 1000 symbols go to three blocks as 333, 333 and 334.
    const ws_lte_segments_t three = ws_lte_segments(12241);
    for (size_t block = 0; block < 3; block++)
        assert_int_equal(ws_lte_block_sent_bits(&three, 6000, 6, block), block < 2 ? 1998 : 2004);
}

// Builds the circular buffer w step by step, as clause 5.1.4.1 does, and returns its rows.
static size_t fill_circular_buffer(size_t block_bits, size_t filler_bits, int *w) {
    static const size_t P[32] = {0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30,
                                 1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31};
    static int y[MAX_BITS];
    const size_t d = block_bits + 4, rows = (d + 31) / 32, size = 32 * rows;
    for (size_t stream = 0; stream < 3; stream++) {
        for (size_t k = 0; k < size - d; k++)
            y[k] = NOTHING;
        for (size_t k = 0; k < d; k++)
            y[size - d + k] = stream < 2 && k < filler_bits ? NOTHING : (int)(3 * k + stream);
        for (size_t column = 0, k = 0; column < 32; column++)
            for (size_t row = 0; row < rows; row++, k++)
                w[stream == 0 ? k : size + 2 * k + stream - 1] =
                    y[stream < 2 ? 32 * row + P[column] : (P[column] + 32 * row + 1) % size];
    }
    return rows;
}

TEST(rate_matching_reads_the_standards_circular_buffer) {
    static int w[MAX_BITS];
    const size_t cases[][2] = {{40, 0}, {40, 15}, {504, 0}, {1056, 31}, {6144, 0}};
    for (size_t i = 0; i < WS_COUNT_OF(cases) * WS_LTE_VERSIONS; i++) {
        const size_t *sizes = cases[i / WS_LTE_VERSIONS], version = i % WS_LTE_VERSIONS;
        const size_t rows = fill_circular_buffer(sizes[0], sizes[1], w), length = 96 * rows;
        const size_t start = rows * (2 * WS_DIVIDE_UP(length, 8 * rows) * version + 2);
        const size_t count = 4 * sizes[0];
        ws_lte_sent_positions(sizes[0], sizes[1], version, count, codeword);
        for (size_t k = 0, j = start; k < count; j++)
            if (w[j % length] != NOTHING)
                assert_true((int)codeword[k++] == w[j % length]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lte_gives_the_reference_codewords),
        cmocka_unit_test(every_interleaver_is_a_permutation),
        cmocka_unit_test(ccsds_gives_the_outputs_of_the_standards_figure),
        cmocka_unit_test(segmentation_follows_the_standard),
        cmocka_unit_test(rate_matching_reads_the_standards_circular_buffer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
