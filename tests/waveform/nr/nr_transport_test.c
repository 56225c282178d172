#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/codec_tools.h"
#include "tests/support/reference.h"
#include "waveform/coding/codes/ldpc/nr_ldpc.h"
#include "waveform/nr/mcs.h"

static ws_codec_t *codec_of(const ws_nr_code_t *code, size_t coded_bits, size_t symbol_bits) {
    ws_error_t error;
    ws_codec_t *codec =
        ws_nr_codec_new(code, &(ws_nr_allocation_t){coded_bits, symbol_bits, true, 1, {0}},
                        (ws_ldpc_options_t){.max_iterations = 1}, &error);
    assert_non_null(codec);
    return codec;
}

// The same bit in all frames.
static uint32_t hex_bit(const char *hex, size_t bit) {
    return -(uint32_t)(strtoul((const char[]){hex[bit / 4], 0}, NULL, 16) >> (3 - bit % 4) & 1);
}

TEST(the_outside_encoder_vectors_come_out_bit_for_bit) {
    enum { PAYLOAD, RATE, CODED, QM, LAYERS, GRAPH, BLOCKS, BLOCK_BITS, Z, FILLERS, IN, OUT };
    static uint32_t frame[16384];
    size_t count = 0;
    const reference_row_t *rows = read_reference("reference/nr-ldpc-encoder-vectors.csv", &count);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        const size_t payload = (size_t)row->numbers[PAYLOAD];
        const size_t graph = ws_nr_base_graph(payload, (size_t)(1000 * row->numbers[RATE]), 1000);
        const ws_nr_code_t code = ws_nr_code(payload, graph, true);
        assert_int_equal(graph, row->numbers[GRAPH]);
        assert_int_equal(code.framing.blocks, row->numbers[BLOCKS]);
        assert_int_equal(code.framing.block_bits, row->numbers[BLOCK_BITS]);
        assert_int_equal(code.lifting, row->numbers[Z]);
        ws_codec_t *codec = codec_of(&code, (size_t)row->numbers[CODED], (size_t)row->numbers[QM]);
        for (size_t bit = 0; bit < payload; bit++)
            frame[bit] = hex_bit(row->texts[IN], bit);
        assert_int_equal(ws_codec_sent_bits(codec), row->numbers[CODED]);
        uint32_t *words = ws_alloc(ws_codec_sent_bits(codec), sizeof *words);
        encode_with(codec, frame, words);
        for (size_t bit = 0; bit < ws_codec_sent_bits(codec); bit++)
            assert_int_equal(words[bit], hex_bit(row->texts[OUT], bit));
        free(words);
        ws_codec_destroy(codec);
    }
}

// Straight from the graph, fillers and all.
static void check_syndrome(const ws_nr_code_t *code, ws_xoshiro_t *random) {
    static uint32_t block[8448];
    const size_t z = code->lifting;
    ws_codec_t *codec = codec_of(code, ws_nr_columns(code), 1);
    assert_int_equal(codec->codeword_bits, ws_nr_columns(code));
    uint32_t *words = ws_alloc(codec->codeword_bits, sizeof *words),
             *syndrome = ws_alloc(code->graph->rows * z, sizeof *words);
    for (size_t bit = 0; bit < code->framing.block_bits; bit++)
        block[bit] = (uint32_t)ws_xoshiro_next(random);
    codec->code->encode(codec->state, block, words);
    assert_memory_equal(words, block, code->framing.block_bits * sizeof *words);
    for (size_t i = 0; i < code->graph->entry_count; i++) {
        const ws_nr_entry_t *entry = &code->graph->entries[i];
        for (size_t t = 0; t < z; t++)
            syndrome[entry->row * z + t] ^=
                words[entry->column * z + (t + entry->shifts[code->lifting_set]) % z];
    }
    for (size_t row = 0; row < code->graph->rows * z; row++)
        assert_int_equal(syndrome[row], 0);
    free(words);
    free(syndrome);
    ws_codec_destroy(codec);
}

TEST(both_graphs_have_a_zero_syndrome_at_every_lifting_size) {
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (size_t graph = 1; graph <= 2; graph++) {
        size_t sizes = 0;
        for (size_t bits = 1, lifting = 0; bits <= ws_nr_max_block_bits(graph); bits++) {
            const ws_nr_code_t code = ws_nr_code(bits, graph, false);
            if (code.lifting != lifting || bits == ws_nr_max_block_bits(graph))
                check_syndrome(&code, &random);
            static bool is_seen[3][385];
            sizes += !is_seen[graph][code.lifting];
            is_seen[graph][lifting = code.lifting] = true;
        }
        assert_int_equal(sizes, 51);
    }
}

TEST(the_graphs_have_the_standards_sums) {
    const size_t sums[2][WS_NR_LIFTING_SETS] = {
        {34730, 49099, 42436, 29665, 31271, 47538, 20577, 34191},
        {18025, 14069, 7888, 15505, 11140, 13530, 16802, 17943}};
    for (size_t graph = 0; graph < 2; graph++)
        for (size_t set = 0; set < WS_NR_LIFTING_SETS; set++) {
            size_t sum = 0;
            for (size_t i = 0; i < ws_nr_graphs[graph].entry_count; i++)
                sum += ws_nr_graphs[graph].entries[i].shifts[set];
            assert_int_equal(sum, sums[graph][set]);
        }
}

TEST(graphs_blocks_and_lifting_sizes_change_at_the_standards_bounds) {
    assert_int_equal(ws_nr_base_graph(292, 9, 10), 2);
    assert_int_equal(ws_nr_base_graph(293, 9, 10), 1);
    assert_int_equal(ws_nr_base_graph(3824, 67, 100), 2);
    assert_int_equal(ws_nr_base_graph(3824, 68, 100), 1);
    assert_int_equal(ws_nr_base_graph(3825, 1, 4), 2);
    assert_int_equal(ws_nr_base_graph(3825, 26, 100), 1);
    const struct {
        size_t payload, graph, blocks, block_bits, lifting;
    } cases[] = {{176, 2, 1, 192, 32},    {177, 2, 1, 193, 26},    {544, 2, 1, 560, 72},
                 {545, 2, 1, 561, 64},    {624, 2, 1, 640, 72},    {3824, 2, 1, 3840, 384},
                 {3840, 2, 2, 1956, 208}, {8424, 1, 1, 8448, 384}, {8425, 1, 2, 4249, 208}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const ws_nr_code_t code = ws_nr_code(cases[i].payload, cases[i].graph, true);
        assert_int_equal(code.framing.blocks, cases[i].blocks);
        assert_int_equal(code.framing.block_bits, cases[i].block_bits);
        assert_int_equal(code.lifting, cases[i].lifting);
    }
}

TEST(redundancy_versions_start_at_their_positions_skip_fillers_and_wrap) {
    const size_t starts[2][WS_NR_VERSIONS] = {{0, 17, 33, 56}, {0, 13, 25, 43}};
    uint32_t columns[700];
    for (size_t graph = 1; graph <= 2; graph++)
        for (size_t version = 0; version < WS_NR_VERSIONS; version++) {
            const ws_nr_code_t code = ws_nr_code(graph == 1 ? 215 : 58, graph, false);
            assert_int_equal(code.lifting, 10);
            ws_nr_sent_columns(&code, version, WS_COUNT_OF(columns), 1, columns);
            assert_int_equal(columns[0], 20 + 10 * starts[graph - 1][version]);
            for (size_t i = 1; i < WS_COUNT_OF(columns); i++) {
                const size_t next = columns[i - 1] + 1;
                assert_int_equal(columns[i], next == code.framing.block_bits
                                                 ? 10 * code.graph->info_columns
                                             : next == ws_nr_columns(&code) ? 20
                                                                            : next);
            }
        }
}

TEST(crcs_give_their_check_values_and_catch_a_wrong_bit) {
    const ws_framing_t small = ws_nr_code(100, 2, true).framing,
                       large = ws_nr_code(9001, 1, true).framing;
    const ws_crc_t crcs[] = {small.frame_crc, large.frame_crc, large.block_crc};
    const char *const checks[] = {"31C3", "CDE703", "23EF52"};
    static uint32_t frame[9100], blocks[9100];
    for (size_t bit = 0; bit < 72; bit++)
        frame[bit] = hex_bit("313233343536373839", bit);
    for (size_t i = 0; i < WS_COUNT_OF(crcs); i++) {
        ws_crc_compute(&crcs[i], frame, 72, blocks);
        for (size_t bit = 0; bit < crcs[i].bits; bit++)
            assert_int_equal(blocks[bit], hex_bit(checks[i], bit));
    }
    ws_framing_split(&large, frame, blocks);
    blocks[large.block_bits + 5] ^= 8;
    assert_int_equal(ws_framing_check_block(&large, blocks), 0);
    assert_int_equal(ws_framing_check_block(&large, blocks + large.block_bits), 8);
    assert_int_equal(ws_framing_join(&large, blocks, frame), 8);
}

TEST(the_mcs_tables_and_block_sizes_are_the_standards) {
    size_t count = 0;
    const reference_row_t *rows = read_reference("standards/nr/ts38214-mcs.csv", &count);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        const double *values = row->numbers;
        const ws_nr_mcs_t *mcs =
            values[1] <= WS_NR_MAX_MCS ? ws_nr_mcs((size_t)values[0], (size_t)values[1]) : NULL;
        assert_true(mcs ? mcs->symbol_bits == values[2] && mcs->rate_x2048 == 2 * values[3]
                        : values[3] == 0);
    }
    enum { SYMBOLS, DMRS, OVERHEAD, QM, RATE, LAYERS, SCALING, PRBS, BITS };
    rows = read_reference("reference/nr-tbs-checks.csv", &count);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        const double *values = row->numbers;
        const double coded_bits =
            fmin(156, 12 * values[SYMBOLS] - values[DMRS] - values[OVERHEAD]) * values[PRBS] *
            values[QM] * values[LAYERS];
        assert_int_equal(ws_nr_transport_block_bits_at((uint64_t)coded_bits,
                                                       (unsigned)round(10 * values[RATE]), 10240,
                                                       (unsigned)(1 / values[SCALING])),
                         values[BITS]);
    }
    print_message("%zu sizes checked\n", count);
    assert_true(count >= 256);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_outside_encoder_vectors_come_out_bit_for_bit),
        cmocka_unit_test(both_graphs_have_a_zero_syndrome_at_every_lifting_size),
        cmocka_unit_test(the_graphs_have_the_standards_sums),
        cmocka_unit_test(graphs_blocks_and_lifting_sizes_change_at_the_standards_bounds),
        cmocka_unit_test(redundancy_versions_start_at_their_positions_skip_fillers_and_wrap),
        cmocka_unit_test(crcs_give_their_check_values_and_catch_a_wrong_bit),
        cmocka_unit_test(the_mcs_tables_and_block_sizes_are_the_standards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
