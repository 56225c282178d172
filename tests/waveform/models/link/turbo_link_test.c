#include "common/isa.h"
#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "tests/support/simulate.h"
#include "waveform/coding/coder.h"
#include "waveform/coding/keys.h"
#include "waveform/fec/turbo/ccsds.h"
#include "waveform/fec/turbo/lte_transport.h"
#include "waveform/models/link/tally.h"

#define LTE "code=lte-turbo "
#define CCSDS "code=ccsds-turbo "

enum { MAX_BITS = 60000 };

static uint32_t info[MAX_BITS], coded[MAX_BITS], expected[MAX_BITS];

static void check_noiseless(const char *settings) {
    const outcome_t outcome =
        simulate(point_of("link", 1, "%s esn0_db=60 block_frames=8", settings), 1);
    if (outcome.tally[WS_FRAME_ERRORS].count > 0)
        fail_msg("%s fails without noise", settings);
}

TEST(every_standard_size_decodes_without_noise) {
    char settings[128];
    for (size_t i = 0; i < WS_LTE_TURBO_SIZES; i++) {
        snprintf(settings, sizeof settings, LTE "info_bits=%zu", ws_lte_turbo_size(i));
        check_noiseless(settings);
    }
    const unsigned rates[] = {2, 3, 4, 6};
    for (size_t i = 0; i < WS_CCSDS_TURBO_SIZES * WS_COUNT_OF(rates) * 2; i++) {
        snprintf(settings, sizeof settings, CCSDS "info_bits=%zu rate=1/%u decoder=%s",
                 ws_ccsds_turbo_sizes[i % 4], rates[i / 4 % 4], i < 16 ? "max-log-map" : "log-map");
        check_noiseless(settings);
    }
}

TEST(the_other_keys_decode_without_noise) {
    const char *const cases[] = {
        LTE "info_bits=1 transport_block=on",
        LTE "info_bits=132 transport_block=on rate=1/2 decoder=log-map",
        LTE "info_bits=6121 transport_block=on",
        LTE "info_bits=12217 transport_block=on coded_bits=15001 modulation=64qam",
        LTE "info_bits=12217 transport_block=on rate=2/3 interleaver=random transmissions=2",
        LTE "info_bits=1024 rate=9/10 modulation=256qam",
        LTE "info_bits=40 rate=1/10",
        LTE "info_bits=64 coded_bits=128 puncture=11/10/01",
        LTE "info_bits=96 crc=crc16 code_blocks=2 transmissions=2 interleaver=random",
        LTE "info_bits=8 crc=crc32 decoder=log-map",
        LTE "info_bits=10 transport_block=on decoder=osd",
        CCSDS "info_bits=3536 crc=crc16 code_blocks=2 transmissions=2 interleaver=random"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        check_noiseless(cases[i]);
}

TEST(sizes_follow_from_the_keys) {
    const struct {
        const char *settings;
        size_t info_bits, coded_bits;
    } cases[] = {{LTE "crc=none", 1024, 3084},
                 {LTE "crc=crc24a", 1000, 3084},
                 {LTE "coded_bits=132", 40, 132},
                 {LTE "coded_bits=18444 rate=1/3", 6144, 18444},
                 {LTE "info_bits=6144 rate=1/3", 6144, 18432},
                 {LTE "coded_bits=128 rate=1/2", 64, 128},
                 {LTE "info_bits=40 rate=3/4", 40, 54},
                 {LTE "info_bits=2024 crc=crc24a puncture=11/10/01", 2024, 4108},
                 {LTE "coded_bits=4104 puncture=11/10/01", 2048, 4104},
                 {LTE "info_bits=132 transport_block=on", 132, 3 * 160 + 12 - 2 * 4},
                 {LTE "info_bits=80 code_blocks=2", 80, 264},
                 {CCSDS "crc=none", 1784, 3576},
                 {CCSDS "rate=1/3", 1784, 5364},
                 {CCSDS "coded_bits=53544", 8920, 53544},
                 {CCSDS "crc=crc16 rate=1/4", 1768, 7152}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_point_t *point = point_of("link", 1, "%s ebn0_db=1", cases[i].settings);
        assert_int_equal(ws_coding_size(point->params, WS_CODING_INFO_BITS), cases[i].info_bits);
        assert_int_equal(ws_coding_size(point->params, WS_CODING_CODED_BITS), cases[i].coded_bits);
        ws_point_destroy(point);
    }
}

TEST(bad_settings_are_told_what_would_work) {
    const char *const cases[][2] = {
        {LTE "info_bits=1000", "nearest, 992 or 1008, or transport_block = on"},
        {LTE "info_bits=8", "nearest, 40, or"},
        {LTE "info_bits=6144 crc=crc24a", "nearest, 6120, or"},
        {LTE "coded_bits=1000", "give info_bits or rate too"},
        {LTE "coded_bits=1", "give info_bits or rate too"},
        {LTE "info_bits=64 coded_bits=100 rate=1/2", "the rate gives 128"},
        {LTE "info_bits=64 coded_bits=63", "cannot carry"},
        {LTE "info_bits=1e6 transport_block=on", "at most 1000000"},
        {LTE "transport_block=on crc=crc16", "crc needs transport_block = off"},
        {LTE "transport_block=on code_blocks=2", "code_blocks needs transport_block = off"},
        {LTE "transport_block=on puncture=1/1/1", "puncture needs transport_block = off"},
        {LTE "puncture=11/10", "three equal rows"},
        {LTE "puncture=10/00/00", "a rate above 1"},
        {LTE "puncture=11/10/01 rate=2/3", "gives rate 1/2"},
        {LTE "puncture=11/10/01 info_bits=64 coded_bits=130", "140 with the whole tail, 136 if"},
        {LTE "puncture=11/10/01 redundancy_versions=0/2", "only Chase combining"},
        {LTE "redundancy_versions=0/1.5", "whole numbers"},
        {LTE "decoder=min-sum", "max-log-map, log-map"},
        {CCSDS "info_bits=1000", "1784, 3568, 7136 or 8920"},
        {CCSDS "info_bits=1784 crc=crc16", "1768, 3552"},
        {CCSDS "rate=2/3", "1/2, 1/3, 1/4 or 1/6"},
        {CCSDS "info_bits=1784 coded_bits=5352", "3576, 5364, 7152, 10728"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "%s ebn0_db=1", cases[i][0]);
        assert_contains(refusal_of("link", settings), cases[i][1]);
    }
}

static bool is_same_point(const char *a, const char *b) {
    ws_point_t *first = point_of("link", 1, "%s ebn0_db=1", a);
    ws_point_t *second = point_of("link", 1, "%s ebn0_db=1", b);
    const bool is_same = memcmp(&first->identity, &second->identity, sizeof first->identity) == 0;
    ws_point_destroy(first);
    ws_point_destroy(second);
    return is_same;
}

TEST(a_value_that_does_what_the_default_does_gives_the_same_point) {
    const char *const same[][2] = {
        {LTE "info_bits=40", LTE "coded_bits=132 rate=1/3 transport_block=off iterations=8"},
        {LTE "info_bits=40", LTE "info_bits=40 puncture=11/11/11 redundancy_versions=0"},
        {LTE "transmissions=2", LTE "transmissions=2 redundancy_versions=0/2"},
        {LTE "info_bits=40 rate=0.41", LTE "info_bits=40 coded_bits=98"},
        {LTE "decoder=log-map", LTE "decoder=log-map extrinsic_scale=1"},
        {CCSDS "rate=1/2", CCSDS "coded_bits=3576 iterations=10 decoder=max-log-map"}};
    for (size_t i = 0; i < WS_COUNT_OF(same); i++)
        assert_true(is_same_point(same[i][0], same[i][1]));
    assert_false(is_same_point(LTE "crc=none", LTE "extrinsic_scale=0.75"));
    assert_false(is_same_point(LTE "crc=none", LTE "redundancy_versions=2"));
    assert_false(is_same_point(LTE "transmissions=2", LTE "transmissions=2 redundancy_versions=0"));
    assert_false(is_same_point(LTE "modulation=16qam", LTE "modulation=16qam puncture=1/1/1"));
    assert_false(is_same_point(LTE "rate=1/2", LTE "puncture=11/10/01 coded_bits=2048"));
}

static size_t encode(const char *settings) {
    ws_error_t error;
    ws_coder_t *coder = ws_coder_new(settings, &error);
    assert_non_null(coder);
    ws_stream_t stream = stream_of_seed(1);
    ws_stream_words(&stream, info, ws_coder_info_bits(coder));
    ws_coder_encode(coder, info, coded);
    const size_t count = ws_coder_coded_bits(coder);
    ws_coder_destroy(coder);
    return count;
}

TEST(patterns_send_the_bits_that_they_mark) {
    const char *const cases[][2] = {{CCSDS "rate=1/3", CCSDS "rate=1/2"},
                                    {LTE "info_bits=64", LTE "coded_bits=136 puncture=11/10/01"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const size_t steps = encode(cases[i][0]) / 3;
        memcpy(expected, coded, sizeof expected);
        assert_int_equal(encode(cases[i][1]), 2 * steps);
        for (size_t step = 0; step < steps; step++)
            assert_true(coded[2 * step] == expected[3 * step] &&
                        coded[2 * step + 1] == expected[3 * step + 1 + step % 2]);
    }
}

// 6121 bits and their CRC make a block of 3072 bits with 15 fillers, and one of 3136.
TEST(a_transport_block_is_cut_and_sent_as_the_standard_says) {
    enum { INFO_BITS = 6121, SENT_BITS = 5000, CRC_BITS = 24 };
    static uint32_t block[WS_LTE_MAX_BLOCK_BITS], positions[SENT_BITS];
    encode(LTE "info_bits=6121 coded_bits=10000 transport_block=on redundancy_versions=3");
    ws_crc_compute(&ws_lte_crc24a, info, INFO_BITS, info + INFO_BITS);
    const size_t sizes[] = {3072, 3136}, fillers[] = {15, 0};
    for (size_t i = 0, first = 0; i < 2; i++) {
        const size_t end = sizes[i] - CRC_BITS;
        for (size_t bit = 0; bit < end; bit++)
            block[bit] = bit < fillers[i] ? 0 : info[first++];
        ws_crc_compute(&ws_lte_crc24b, block, end, block + end);
        ws_turbo_code_t *code = ws_lte_turbo_code_new(sizes[i]);
        ws_turbo_encode(code, 0, block, expected);
        ws_turbo_code_destroy(code);
        ws_lte_sent_positions(sizes[i], fillers[i], 3, SENT_BITS, positions);
        for (size_t bit = 0; bit < SENT_BITS; bit++)
            assert_true(coded[i * SENT_BITS + bit] == expected[positions[bit]]);
    }
}

static double fer_at(const char *settings, const char *more) {
    const outcome_t outcome = simulate(point_of("link", 1, "%s %s", settings, more), 1);
    return fer_of(&outcome);
}

TEST(incremental_redundancy_beats_chase_combining) {
    const char *settings =
        LTE "info_bits=500 transport_block=on rate=4/5 esn0_db=-2.3 block_frames=256";
    assert_between(fer_at(settings, "transmissions=1"), 0.99, 1);
    assert_between(fer_at(settings, "transmissions=2 redundancy_versions=0"), 0.7, 1);
    assert_between(fer_at(settings, "transmissions=2"), 0, 0.1);
}

TEST(scaling_closes_most_of_the_gap_to_log_map) {
    const char *settings = LTE "info_bits=512 ebn0_db=0.7 block_frames=1024";
    const double exact = fer_at(settings, "decoder=log-map");
    const double unscaled = fer_at(settings, "extrinsic_scale=1");
    assert_between(exact, 0.03, 0.08);
    assert_between(unscaled, 3 * exact, 7 * exact);
    assert_between(fer_at(settings, "decoder=max-log-map"), exact, unscaled / 2);
}

TEST(every_instruction_set_gives_the_same_digest) {
    const char *const cases[] = {
        LTE "info_bits=6121 transport_block=on rate=2/3 esn0_db=0 transmissions=2 block_frames=40",
        LTE "info_bits=104 ebn0_db=1 decoder=log-map extrinsic_scale=0.9 block_frames=700",
        CCSDS "rate=1/6 ebn0_db=0 block_frames=32"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const outcome_t widest = simulate(point_of("link", 1, "%s", cases[i]), 1);
        assert_true(widest.tally[WS_LINK_ITERATIONS].count > 3 * widest.tally[WS_FRAMES].count);
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa < ws_isa_supported(); isa++) {
            ws_isa_cap(isa);
            const outcome_t other = simulate(point_of("link", 1, "%s", cases[i]), 1);
            assert_memory_equal(&other.digest, &widest.digest, sizeof other.digest);
        }
        ws_isa_cap(ws_isa_supported());
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_standard_size_decodes_without_noise),
        cmocka_unit_test(the_other_keys_decode_without_noise),
        cmocka_unit_test(sizes_follow_from_the_keys),
        cmocka_unit_test(bad_settings_are_told_what_would_work),
        cmocka_unit_test(a_value_that_does_what_the_default_does_gives_the_same_point),
        cmocka_unit_test(patterns_send_the_bits_that_they_mark),
        cmocka_unit_test(a_transport_block_is_cut_and_sent_as_the_standard_says),
        cmocka_unit_test(incremental_redundancy_beats_chase_combining),
        cmocka_unit_test(scaling_closes_most_of_the_gap_to_log_map),
        cmocka_unit_test(every_instruction_set_gives_the_same_digest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
