// From the payload to the constellation points, against IEEE Std 802.11ax-2021.
#include "tests/support/check.h"
#include "tests/support/codec_tools.h"
#include "tests/support/lanes.h"
#include "waveform/models/wifi/full_phy/transceiver.h"
#include "waveform/models/wifi/ppdu/bit_order.h"
#include "waveform/models/wifi/ppdu/codec.h"
#include "waveform/models/wifi/ppdu/scrambler.h"

static ws_wifi_mode_t mode_of(ws_wifi_ru_size_t size, size_t mcs, size_t streams, bool is_ldpc,
                              size_t payload_bytes) {
    return (ws_wifi_mode_t){size, ws_wifi_mcs[mcs], streams, is_ldpc, payload_bytes};
}

static ws_wifi_packet_t packet_of(ws_wifi_mode_t mode) {
    return ws_wifi_packet(&mode, 0);
}

TEST(the_scrambler_gives_the_standards_sequence_and_undoes_itself) {
    const char *sequence = "00001110111100101100100100000010";
    uint32_t seed[WS_SCRAMBLER_SEED_BITS] = {0, 0, 0, 0, 1, 1, 1}, bits[300] = {[200] = 5};
    ws_scrambler_make_seed_nonzero(seed);
    ws_scramble(seed, bits, WS_COUNT_OF(bits));
    for (size_t i = 0; sequence[i]; i++) {
        assert_int_equal(bits[i] & 1, sequence[i] - '0');
        assert_int_equal(bits[i + 127], bits[i]);
    }
    assert_int_equal(bits[0], ~1U); // the other frames had no seed
    ws_scramble(bits, bits, WS_COUNT_OF(bits));
    for (size_t i = 0; i < WS_COUNT_OF(bits); i++)
        assert_int_equal(bits[i], i == 200 ? 5 : 0);
}

TEST(packets_of_1000_bytes_have_the_worked_sizes) {
    const struct {
        ws_wifi_ru_size_t size;
        size_t mcs, streams, data, codewords, shortened, has_extra, coded, punctured, repeated,
            symbols;
    } cases[] = {
        {WS_TONES_242, 0, 1, 8016, 9, 732, false, 16032, 732, 0, 69},
        {WS_TONES_242, 4, 1, 8082, 6, 666, false, 10776, 222, 0, 12},
        {WS_TONES_242, 4, 2, 8100, 6, 648, false, 10800, 216, 0, 6},
        {WS_TONES_106, 4, 2, 8100, 6, 648, false, 10800, 216, 0, 14},
        {WS_TONES_52, 4, 2, 8064, 6, 684, false, 10752, 228, 0, 28},
        {WS_TONES_242, 7, 1, 8190, 6, 1530, true, 10188, 0, 54, 8},
        {WS_TONES_242, 11, 1, 8300, 6, 1420, true, 10560, 0, 316, 5},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const ws_wifi_packet_t packet =
            packet_of(mode_of(cases[i].size, cases[i].mcs, cases[i].streams, true, 1000));
        assert_int_equal(packet.code->coded_bits, 1944);
        assert_int_equal(packet.data_bits, cases[i].data);
        assert_int_equal(packet.codewords, cases[i].codewords);
        assert_int_equal(packet.shortened_bits, cases[i].shortened);
        assert_int_equal(packet.has_extra_segment, cases[i].has_extra);
        assert_int_equal(packet.coded_bits, cases[i].coded);
        assert_int_equal(packet.punctured_bits, cases[i].punctured);
        assert_int_equal(packet.repeated_bits, cases[i].repeated);
        assert_int_equal(packet.symbols, cases[i].symbols);
    }
}

TEST(short_packets_take_the_shorter_codes) {
    // At MCS 1 on 26 tones a byte is 16 coded bits, and SERVICE is 32.
    const size_t cases[][3] = {
        {20, 1, 648}, {60, 1, 1296}, {100, 1, 1944}, {140, 2, 1296}, {170, 2, 1944}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const ws_wifi_packet_t packet = packet_of(mode_of(WS_TONES_26, 1, 1, true, cases[i][0]));
        assert_int_equal(packet.codewords, cases[i][1]);
        assert_int_equal(packet.code->coded_bits, cases[i][2]);
    }
}

TEST(all_users_are_padded_to_the_longest_and_share_its_extra_segment) {
    for (size_t bytes = 1; bytes < 600; bytes++) {
        const ws_wifi_mode_t wide = mode_of(WS_TONES_106, 4, 1, true, bytes);
        const ws_wifi_mode_t narrow = mode_of(WS_TONES_52, 4, 1, true, bytes);
        const ws_wifi_packet_t first = ws_wifi_packet(&wide, 1 << WS_TONES_52);
        const ws_wifi_packet_t second = ws_wifi_packet(&narrow, 1 << WS_TONES_106);
        assert_int_equal(first.symbols, second.symbols);
        assert_int_equal(first.has_extra_segment, second.has_extra_segment);
        assert_true(second.has_extra_segment || !packet_of(narrow).has_extra_segment);
        assert_int_equal(second.data_bits, packet_of(narrow).data_bits);
    }
}

TEST(codewords_carry_exactly_the_packets_bits_in_any_mode) {
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (size_t attempt = 0; attempt < 50000; attempt++) {
        const uint64_t draw = ws_xoshiro_next(&random);
        const size_t bytes = 1 + (draw >> 32) % (attempt % 2 ? 300 : 20000);
        const ws_wifi_packet_t packet =
            packet_of(mode_of(draw % 7, (draw >> 8) % 12, 1 + (draw >> 20) % 8, true, bytes));
        size_t data_bits = 0, sent_bits = 0;
        for (size_t i = 0; i < packet.codewords; i++) {
            const ws_wifi_codeword_t part = ws_wifi_codeword(&packet, i);
            assert_in_range(part.data_bits, 1, packet.code->info_bits);
            assert_in_range(part.parity_bits, 1, packet.code->coded_bits - packet.code->info_bits);
            data_bits += part.data_bits;
            sent_bits += part.sent_bits;
        }
        assert_int_equal(data_bits, packet.data_bits);
        assert_int_equal(sent_bits, packet.coded_bits);
        assert_true(data_bits >= 16 + 8 * bytes);
        assert_int_equal(packet.symbols, WS_DIVIDE_UP(sent_bits, packet.symbol_coded_bits));
    }
}

static uint32_t data[2000], coded[4000];

static void encode_random_data(const ws_wifi_packet_t *packet) {
    ws_stream_t stream = stream_of_seed(1);
    ws_stream_words(&stream, data, WS_COUNT_OF(data));
    ws_codec_t *codec = ws_wifi_codec_new(packet, (ws_ldpc_options_t){.max_iterations = 1});
    encode_with(codec, data, coded);
    ws_codec_destroy(codec);
}

TEST(the_bcc_follows_its_equations_and_puncturing_masks) {
    const char *const masks[] = {[1] = "11", [5] = "1110", [2] = "111001", [7] = "1110011001"};
    const size_t cases[] = {1, 5, 2, 7};
    for (const size_t *mcs = cases; mcs < cases + WS_COUNT_OF(cases); mcs++) {
        const ws_wifi_packet_t packet = packet_of(mode_of(WS_TONES_52, *mcs, 1, false, 50));
        encode_random_data(&packet);
        uint32_t padded[600] = {0};
        memcpy(padded + 6, data, (packet.data_bits - 6) * sizeof data[0]);
        size_t sent = 0;
        for (size_t i = 0; i < 2 * packet.data_bits; i++) {
            const uint32_t *u = padded + 6 + i / 2;
            if (masks[*mcs][i % strlen(masks[*mcs])] == '1')
                assert_int_equal(coded[sent++], u[0] ^ u[-2] ^ u[-3] ^ u[-6] ^ u[i % 2 ? -1 : -5]);
        }
        assert_int_equal(sent, packet.coded_bits);
    }
}

TEST(a_shortened_codeword_meets_its_checks_and_repeats_from_its_start) {
    const ws_wifi_packet_t packet = packet_of(mode_of(WS_TONES_996, 4, 1, true, 10));
    const ws_wifi_codeword_t part = ws_wifi_codeword(&packet, 0);
    const size_t period = part.data_bits + part.parity_bits;
    assert_true(packet.shortened_bits > 0 && packet.repeated_bits > 0);
    encode_random_data(&packet);
    assert_memory_equal(coded, data, part.data_bits * sizeof data[0]);
    assert_memory_equal(coded + period, coded, packet.repeated_bits * sizeof data[0]);
    uint32_t codeword[1944] = {0};
    memcpy(codeword, coded, part.data_bits * sizeof data[0]);
    memcpy(codeword + packet.code->info_bits, coded + part.data_bits,
           part.parity_bits * sizeof data[0]);
    ws_ldpc_matrix_t *matrix = ws_wifi_code_matrix(packet.code);
    for (size_t row = 0; row < matrix->rows; row++)
        assert_int_equal(ws_ldpc_row_parity(matrix, row, codeword), 0);
    ws_ldpc_matrix_destroy(matrix);
}

TEST(a_repetition_alone_can_carry_its_bit) {
    static ws_llr_row_t llrs[WS_COUNT_OF(coded)];
    const ws_wifi_packet_t packet = packet_of(mode_of(WS_TONES_996, 4, 1, true, 10));
    encode_random_data(&packet);
    for (uint32_t i = 0; i < packet.coded_bits; i++) {
        for (size_t frame = 0; i >= packet.repeated_bits && frame < WS_BATCH; frame++)
            llrs[i].frames[frame] = coded[i] >> frame & 1 ? -100 : 100;
    }
    ws_codec_t *codec = ws_wifi_codec_new(&packet, (ws_ldpc_options_t){.max_iterations = 1});
    uint32_t decoded[WS_COUNT_OF(data)];
    decode_with(codec, llrs, decoded);
    assert_memory_equal(decoded, data, packet.data_bits * sizeof data[0]);
    ws_codec_destroy(codec);
}

static void check_mapping(ws_wifi_mode_t mode, size_t bit, size_t stream, size_t tone,
                          size_t label_bit) {
    const ws_wifi_bit_mapping_t mapping = ws_wifi_map_bit(&mode, bit);
    assert_int_equal(mapping.stream, stream);
    assert_int_equal(mapping.data_tone, tone);
    assert_int_equal(mapping.label_bit, label_bit);
}

TEST(bits_go_where_the_parsers_interleaver_and_tone_mapper_send_them) {
    const ws_wifi_mode_t ldpc = mode_of(WS_TONES_242, 4, 2, true, 1);
    check_mapping(ldpc, 3, 1, 0, 1);
    check_mapping(ldpc, 4, 0, 0, 2);
    check_mapping(ldpc, 8, 0, 9, 0);        // the second point
    check_mapping(ldpc, 26UL * 8, 0, 1, 0); // the first of the second row
    const ws_wifi_mode_t widest = mode_of(WS_TONES_2X996, 3, 1, true, 1);
    check_mapping(widest, 2, 0, 980, 0);
    check_mapping(widest, 8 + 7, 0, 1000, 3);
    const ws_wifi_mode_t bcc = mode_of(WS_TONES_242, 3, 2, false, 1);
    check_mapping(bcc, 1, 0, 9, 1);   // k = 1, i = 36, j = 37
    check_mapping(bcc, 2, 1, 118, 0); // k = 0, r = 936 - 2 * 58 * 4
    check_mapping(bcc, 52, 0, 0, 1);  // k = 26, i = j = 1
}

TEST(every_mode_maps_one_bit_to_each_label_bit) {
    for (size_t i = 0; i < (size_t)WS_WIFI_RU_SIZES * WS_WIFI_MCS_COUNT * 2; i++) {
        const ws_wifi_mode_t mode = mode_of(i % 7, i / 7 % 12, 1 + i % 4, i / 84, 1);
        if (!mode.is_ldpc && mode.ru_size > WS_TONES_242)
            continue;
        const size_t count = packet_of(mode).symbol_coded_bits;
        const size_t point_bits = ws_bits_per_symbol(mode.mcs.modulation);
        bool *is_taken = ws_alloc(count, sizeof *is_taken);
        for (size_t bit = 0; bit < count; bit++) {
            const ws_wifi_bit_mapping_t at = ws_wifi_map_bit(&mode, bit);
            const size_t index =
                (at.data_tone * mode.streams + at.stream) * point_bits + at.label_bit;
            assert_true(index < count && !is_taken[index]);
            is_taken[index] = true;
        }
        free(is_taken);
    }
}

TEST(constellations_have_the_standards_labels_and_scales) {
    const ws_modulation_t modulations[] = {WS_BPSK,  WS_QPSK,   WS_16QAM,
                                           WS_64QAM, WS_256QAM, WS_1024QAM};
    const double energies[] = {1, 2, 10, 42, 170, 682};
    static ws_symbols_t points;
    for (size_t m = 0; m < WS_COUNT_OF(modulations); m++) {
        const size_t point_bits = m > 0 ? 2 * m : 1, arm_bits = WS_MAX(m, 1);
        const unsigned levels = 1U << arm_bits;
        for (unsigned i = 0; i < levels; i++) {
            const unsigned q = (i + 1) % levels, label = (i ^ i >> 1) << arm_bits | (q ^ q >> 1);
            uint32_t bits[10];
            for (size_t bit = 0; bit < point_bits; bit++)
                bits[ws_wifi_modem_bit(modulations[m], bit)] = ~(label >> (2 * arm_bits - 1 - bit));
            ws_modulate(modulations[m], bits, 1, &points);
            assert_near(points.i[0] * sqrt(energies[m]), 2.0 * i + 1 - levels, 1e-4);
            if (m > 0)
                assert_near(points.q[0] * sqrt(energies[m]), 2.0 * q + 1 - levels, 1e-4);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_scrambler_gives_the_standards_sequence_and_undoes_itself),
        cmocka_unit_test(packets_of_1000_bytes_have_the_worked_sizes),
        cmocka_unit_test(short_packets_take_the_shorter_codes),
        cmocka_unit_test(all_users_are_padded_to_the_longest_and_share_its_extra_segment),
        cmocka_unit_test(codewords_carry_exactly_the_packets_bits_in_any_mode),
        cmocka_unit_test(the_bcc_follows_its_equations_and_puncturing_masks),
        cmocka_unit_test(a_shortened_codeword_meets_its_checks_and_repeats_from_its_start),
        cmocka_unit_test(a_repetition_alone_can_carry_its_bit),
        cmocka_unit_test(bits_go_where_the_parsers_interleaver_and_tone_mapper_send_them),
        cmocka_unit_test(every_mode_maps_one_bit_to_each_label_bit),
        cmocka_unit_test(constellations_have_the_standards_labels_and_scales),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
