// The coding of one transport block at a time, against the batch codec and the standard's steps.
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "waveform/coding/codes/ldpc/nr_ldpc.h"
#include "waveform/coding/harq_process.h"
#include "waveform/fec/byte_crc.h"
#include "waveform/nr/sch/rate_matching.h"
#include "waveform/nr/sequences.h"

enum { MAX_SYMBOLS = 12000, PLANE_BYTES = MAX_SYMBOLS + WS_LIFTED_SPARE_BYTES, C_INIT = 0x1234567 };

static int8_t planes[10 * PLANE_BYTES];
static uint8_t payload[10 * MAX_SYMBOLS / 8 + 8];

// TS 38.211 clause 5.2.1, a bit at a time.
static const uint8_t *scrambling_bits(void) {
    enum { COUNT = 10 * MAX_SYMBOLS + 1600 };
    static uint8_t x1[COUNT + 31] = {1}, x2[COUNT + 31], c[COUNT];
    for (size_t n = 0; n < 31; n++)
        x2[n] = C_INIT >> n & 1;
    for (size_t n = 0; n < COUNT; n++) {
        x1[n + 31] = x1[n + 3] ^ x1[n];
        x2[n + 31] = x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n];
        c[n] = x1[n] ^ x2[n];
    }
    return c + 1600;
}

// Draws a format and its payload, with sizes from one PRB to several code blocks.
static ws_sch_format_t draw_format(ws_xoshiro_t *random, size_t *symbols) {
    const ws_nr_mcs_t mcs =
        *ws_nr_mcs(1 + ws_xoshiro_next(random) % 4, ws_xoshiro_next(random) % 27);
    const size_t layers = 1 + ws_xoshiro_next(random) % 4,
                 most = 3000 >> ws_xoshiro_next(random) % 7;
    *symbols = layers * (36 + ws_xoshiro_next(random) % (most - 36));
    for (size_t i = 0; i < *symbols * mcs.symbol_bits / 8 + 4; i++)
        payload[i] = (uint8_t)ws_xoshiro_next(random);
    return (ws_sch_format_t){ws_nr_transport_block_bits(*symbols * mcs.symbol_bits, mcs.rate_x2048),
                             mcs, layers, 0};
}

TEST(the_crcs_of_bytes_have_their_check_values) {
    static ws_byte_crc_t table;
    const ws_crc_t *crcs[] = {&ws_nr_crc_24a, &ws_nr_crc_24b, &ws_nr_crc_16};
    static const uint32_t CHECKS[] = {0xCDE703, 0x23EF52, 0x31C3};
    for (size_t i = 0; i < 3; i++) {
        uint8_t message[12] = {0};
        for (size_t bit = 0; bit < 72; bit++)
            message[bit / 8] |= ("123456789"[bit / 8] >> (7 - bit % 8) & 1) << bit % 8;
        ws_byte_crc_init(&table, crcs[i]);
        ws_byte_crc_append(&table, message, 9);
        for (size_t bit = 0; bit < crcs[i]->bits; bit++)
            assert_int_equal(message[9 + bit / 8] >> bit % 8 & 1,
                             CHECKS[i] >> (crcs[i]->bits - 1 - bit) & 1);
        assert_int_equal(ws_byte_crc(&table, message, 9 + table.check_bytes), 0);
    }
}

TEST(every_redundancy_version_is_that_of_the_batch_codec_scrambled) {
    static uint32_t sent[10 * MAX_SYMBOLS];
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    const uint8_t *flips = scrambling_bits();
    ws_sch_t *sch = ws_sch_new(MAX_SYMBOLS, C_INIT, 20);
    ws_sch_process_t *process = ws_sch_process_new();
    for (int trial = 0; trial < 40; trial++) {
        ws_sch_transmission_t bits = {.planes = planes, .plane_bytes = PLANE_BYTES};
        ws_sch_format_t format = draw_format(&random, &bits.symbols);
        const size_t qm = format.mcs.symbol_bits;
        const ws_nr_code_t code = ws_sch_code(&format);
        format.layers = 1; // as the batch codec has
        ws_error_t error;
        ws_codec_t *codec = ws_nr_codec_new(
            &code, &(ws_nr_allocation_t){bits.symbols * qm, qm, true, 4, {0, 1, 2, 3}},
            (ws_ldpc_options_t){.max_iterations = 1}, &error);
        ws_harq_process_t *batch = ws_harq_new(codec);
        for (size_t i = 0; i < format.payload_bits; i++)
            batch->payload[i] = payload[i / 8] >> i % 8 & 1;
        ws_harq_start(batch, 1);
        ws_sch_start(sch, process, &format, payload);
        for (size_t version = 0; version < 4; version++) {
            batch->transmission = bits.redundancy_version = version;
            ws_harq_send(batch, sent);
            ws_sch_send(sch, process, &bits);
            size_t wrong = 0;
            for (size_t i = 0; i < bits.symbols * qm; i++)
                wrong += planes[i % qm * PLANE_BYTES + i / qm] != -(int)((sent[i] & 1) ^ flips[i]);
            assert_int_equal(wrong, 0);
        }
        ws_harq_destroy(batch);
        ws_codec_destroy(codec);
    }
    ws_sch_process_destroy(process);
    ws_sch_destroy(sch);
}

// TS 38.212 clause 5.4.2.1, a bit at a time. Returns the block's symbols.
static size_t check_block(const ws_sch_format_t *format, const ws_sch_transmission_t *bits,
                          size_t block, size_t first) {
    const ws_nr_code_t code = ws_sch_code(format);
    const size_t z = code.lifting, blocks = code.framing.blocks,
                 shares = bits->symbols / format->layers;
    const size_t full = ws_nr_columns(&code) - 2 * z;
    const size_t buffer =
        (size_t)fmin((double)full, floor((double)format->limit_bits / (double)blocks * 1.5));
    const size_t symbols =
        format->layers * (block + shares % blocks < blocks ? shares / blocks : shares / blocks + 1);
    size_t j = code.graph->rv_starts[bits->redundancy_version] * buffer / full * z, k = 0;
    ws_rate_matcher_t matcher = ws_rate_matcher(&code, format, bits, block);
    for (ws_bit_run_t run; ws_rate_matcher_next(&matcher, &run);)
        for (size_t i = 0; i < run.count; i++, j++, k++) {
            while (2 * z + j % buffer >= code.framing.block_bits &&
                   2 * z + j % buffer < code.graph->info_columns * z)
                j++;
            assert_true(run.column + i == 2 * z + j % buffer && run.plane == k / symbols &&
                        run.symbol + i == first + k % symbols);
        }
    assert_int_equal(k, symbols * format->mcs.symbol_bits);
    return symbols;
}

TEST(a_limited_buffer_wraps_early_and_layers_share_whole_elements) {
    ws_xoshiro_t random = ws_seed_entry(2, 0);
    for (size_t trial = 0; trial < 100; trial++) {
        ws_sch_transmission_t bits = {.redundancy_version = trial % 4};
        ws_sch_format_t format = draw_format(&random, &bits.symbols);
        format.limit_bits = 4000 + format.payload_bits * (4 + trial % 5) / 4;
        size_t first = 0;
        for (size_t block = 0; block < ws_sch_code(&format).framing.blocks; block++)
            first += check_block(&format, &bits, block, first);
        assert_int_equal(first, bits.symbols);
    }
    assert_int_equal(ws_sch_limit_bits(273, 4, 8), 1277992); // the largest block of Release 15
    assert_int_equal(ws_sch_limit_bits(52, 2, 6), ws_sch_limit_bits(66, 2, 6));
    assert_true(ws_sch_limit_bits(67, 2, 6) > ws_sch_limit_bits(66, 2, 6));
}

// Sends a redundancy version over a channel that erases this share of the bits.
static ws_sch_outcome_t erase(ws_sch_t *sch, ws_sch_process_t *process,
                              const ws_sch_transmission_t *bits, double share,
                              ws_xoshiro_t *random) {
    ws_sch_send(sch, process, bits);
    for (size_t plane = 0; plane < 10; plane++)
        for (int8_t *bit = planes + plane * PLANE_BYTES, *end = bit + bits->symbols; bit < end;
             bit++)
            *bit = (int8_t)((double)ws_xoshiro_next(random) * 0x1p-64 < share ? 0
                            : *bit                                            ? -40
                                                                              : 40);
    return ws_sch_receive(sch, process, bits, NULL);
}

TEST(any_block_fails_on_silence_and_arrives_with_retransmissions) {
    static const size_t VERSIONS[] = {0, 2, 3, 1};
    ws_xoshiro_t random = ws_seed_entry(3, 0);
    ws_sch_t *sch = ws_sch_new(MAX_SYMBOLS, C_INIT, 20);
    ws_sch_process_t *process = ws_sch_process_new();
    for (size_t trial = 0; trial < 150; trial++) {
        ws_sch_transmission_t bits = {.planes = planes, .plane_bytes = PLANE_BYTES};
        ws_sch_format_t format = draw_format(&random, &bits.symbols);
        format.limit_bits = trial % 2 ? 4000 + format.payload_bits : 0;
        ws_sch_start(sch, process, &format, payload);
        ws_sch_outcome_t outcome = erase(sch, process, &bits, 1, &random);
        assert_false(outcome.is_acknowledged);
        assert_true(outcome.bit_errors > 0);
        // No one transmission has as many bits as the payload.
        const double kept =
            0.9 * (double)format.payload_bits / (double)(bits.symbols * format.mcs.symbol_bits);
        size_t sent = 0;
        for (; !outcome.is_acknowledged && sent < 8; sent++) {
            bits.redundancy_version = VERSIONS[sent % 4];
            outcome = erase(sch, process, &bits, 1 - kept, &random);
        }
        assert_true(outcome.is_acknowledged && sent >= 2);
        assert_int_equal(outcome.bit_errors, 0);
    }
    ws_sch_process_destroy(process);
    ws_sch_destroy(sch);
}

TEST(a_low_papr_sequence_is_a_zadoff_chu_sequence_cyclically_extended) {
    enum { LENGTH = 150, PRIME = 149, ROOT = 5 };
    float re[LENGTH], im[LENGTH];
    ws_low_papr_sequence(LENGTH, re, im);
    for (int n = 0; n < LENGTH; n++) {
        const double angle = -M_PI * ROOT * (n % PRIME) * (n % PRIME + 1) / PRIME;
        assert_near(hypot(re[n] - cos(angle), im[n] - sin(angle)), 0, 1e-6);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_crcs_of_bytes_have_their_check_values),
        cmocka_unit_test(every_redundancy_version_is_that_of_the_batch_codec_scrambled),
        cmocka_unit_test(a_limited_buffer_wraps_early_and_layers_share_whole_elements),
        cmocka_unit_test(any_block_fails_on_silence_and_arrives_with_retransmissions),
        cmocka_unit_test(a_low_papr_sequence_is_a_zadoff_chu_sequence_cyclically_extended),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
