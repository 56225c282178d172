// The keys `crc`, `decoder` and `termination`, through model `link`.
#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "waveform/coding/crc_key.h"
#include "waveform/coding/keys.h"

static bool is_one_point(const char *a, const char *b) {
    ws_point_t *first = point_of("link", 1, "ebn0_db=1 %s", a);
    ws_point_t *second = point_of("link", 1, "ebn0_db=1 %s", b);
    const bool is_same = memcmp(&first->identity, &second->identity, sizeof(ws_hash_t)) == 0;
    ws_point_destroy(first);
    ws_point_destroy(second);
    return is_same;
}

TEST(a_crc_has_one_spelling) {
    static const struct {
        const char *given, *spelling;
        ws_crc_t crc;
        bool is_doubtful;
    } CASES[] = {{"CRC-32", "crc32", {32, 0x04C11DB7, 0}, false},
                 {"0x104c11db7", "crc32", {32, 0x04C11DB7, 0}, false},
                 {"0x04C11DB7", "crc32", {32, 0x04C11DB7, 0}, false},
                 {"crc24", "crc24a", {24, 0x864CFB, 0}, false},
                 {"0x1021", "crc16", {16, 0x1021, 0}, false},
                 {"D^6+D^5+1", "crc6", {6, 0x21, 0}, false},
                 {"1+x+x^3", "x^3+x+1", {3, 3, 0}, false},
                 {"0x3", "x+1", {1, 1, 0}, false},
                 {"0x107", "x^8+x^2+x+1", {8, 7, 0}, false},
                 {"0x8005", "x^15+x^2+1", {15, 5, 0}, true}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        ws_point_t *point = point_of("link", 1, "ebn0_db=1 code=conv crc=%s", CASES[i].given);
        const ws_crc_t crc = ws_coding_crc(point->params);
        assert_string_equal(ws_params_text(point->params, WS_CODING_CRC), CASES[i].spelling);
        assert_memory_equal(&crc, &CASES[i].crc, sizeof crc);
        assert_int_equal(point->shape.caution != NULL, CASES[i].is_doubtful);
        assert_int_equal(ws_coding_size(point->params, WS_CODING_CODED_BITS),
                         2 * (1000 + crc.bits + 6));
        ws_point_destroy(point);
    }
}

TEST(a_crc_that_is_unclear_is_refused) {
    static const char *const BAD[] = {"16",    "1",           "crc12", "0x07",  "0x",
                                      "0x106", "x^",          "x+",    "x+x+1", "x^33+1",
                                      "x^3+x", "0x204C11DB7", "0x11g", "x^-1+1"};
    for (size_t i = 0; i < WS_COUNT_OF(BAD); i++) {
        char settings[64];
        snprintf(settings, sizeof settings, "ebn0_db=1 code=conv crc=%s", BAD[i]);
        assert_contains(refusal_of("link", settings), "crc cannot be");
    }
}

TEST(a_value_that_does_what_the_default_does_gives_the_same_point) {
    assert_true(is_one_point("code=conv", "code=conv crc=none termination=zero decoder=viterbi"));
    assert_true(is_one_point("code=wifi-ldpc", "code=wifi-ldpc decoder=min-sum iterations=20"));
    assert_true(is_one_point("code=conv termination=tail-biting info_bits=40 coded_bits=120",
                             "code=conv termination=tail-biting rate=1/3 coded_bits=120"));
    assert_true(is_one_point("code=nr-ldpc info_bits=20 decoder=osd",
                             "code=nr-ldpc info_bits=20 decoder=osd iterations=3 osd_order=2"));
    assert_false(is_one_point("code=conv info_bits=20", "code=conv info_bits=20 decoder=osd"));
}

TEST(what_a_decoder_cannot_do_is_refused) {
    static const char *const CASES[][2] = {
        {"code=conv decoder=log-map", "it takes viterbi or osd"},
        {"code=conv decoder=osd", "up to 256 bits"},
        {"code=nr-ldpc info_bits=20 decoder=osd transmissions=2", "needs transmissions = 1"},
        {"code=conv termination=tail-biting info_bits=5", "take 6 to 5000 bits"},
        {"code=conv termination=tail-biting info_bits=5000 crc=crc8", "not 5008"},
        {"code=conv termination=tail-biting info_bits=40 coded_bits=121", "takes 40 to 120"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "ebn0_db=1 %s", CASES[i][0]);
        assert_contains(refusal_of("link", settings), CASES[i][1]);
    }
}

// Both find the most likely codeword, on the same noise, and differ only where two are as likely.
TEST(ordered_statistics_of_a_high_order_agree_with_viterbi) {
    static const char *const CHAINS[] = {"ebn0_db=1", "ebn0_db=2 code_blocks=2 interleaver=random",
                                         "ebn0_db=-3 transmissions=2 modulation=8psk"};
    for (size_t i = 0; i < WS_COUNT_OF(CHAINS); i++) {
        const char *code = "code=conv termination=tail-biting info_bits=24 block_frames=2000";
        const outcome_t viterbi = simulate(point_of("link", 1, "%s %s", code, CHAINS[i]), 1);
        const outcome_t osd =
            simulate(point_of("link", 1, "%s %s decoder=osd osd_order=5", code, CHAINS[i]), 1);
        assert_true(fer_of(&viterbi) > 0.05);
        assert_near(fer_of(&osd), fer_of(&viterbi), 0.004);
    }
}

// A design for the SNR that the keys name would lose most frames of each second link.
TEST(a_polar_code_is_designed_for_the_channel_that_it_meets) {
    static const char *const ALIKE[][2] = {
        {"modulation=qpsk ebn0_db=2",
         "modulation=qpsk amplifier=rapp backoff_db=10 snr_reference=saturation ebn0_db=12"},
        {"modulation=qpsk ebn0_db=2 design_ebn0_db=0",
         ("modulation=qpsk amplifier=rapp backoff_db=10 snr_reference=saturation ebn0_db=12 "
          "design_ebn0_db=10")},
        {"channel=bec erasure=0.38 construction=nr", "channel=bec erasure=0.38"},
        {"channel=bsc crossover=0.06 construction=nr", "channel=bsc crossover=0.06"}};
    for (size_t i = 0; i < WS_COUNT_OF(ALIKE); i++) {
        double fers[2];
        for (size_t j = 0; j < 2; j++) {
            const outcome_t outcome =
                simulate(point_of("link", 1, "code=polar block_frames=3200 %s", ALIKE[i][j]), 1);
            fers[j] = fer_of(&outcome);
        }
        assert_between(fers[0], 0.02, 0.4);
        assert_true(fers[1] < 1.3 * fers[0]);
    }
}

TEST(under_phase_noise_a_higher_snr_does_no_harm) {
    const outcome_t outcome = simulate(
        point_of("link", 1,
                 "code=dvbs2 coded_bits=16200 rate=3/4 modulation=32apsk phase_noise_deg=8 "
                 "esn0_db=40 block_frames=16"),
        1);
    assert_true(fer_of(&outcome) == 0);
}

// With one information bit, most errors are in the CRC alone.
TEST(a_failed_crc_makes_a_frame_wrong_only_under_harq) {
    const char *code = "code=conv info_bits=1 crc=crc32 esn0_db=-6 block_frames=2000";
    const outcome_t once = simulate(point_of("link", 1, "%s", code), 1);
    assert_int_equal(once.tally[WS_FRAME_ERRORS].count, once.tally[WS_BIT_ERRORS].count);
    const outcome_t twice = simulate(point_of("link", 1, "%s transmissions=2", code), 1);
    assert_true(twice.tally[WS_FRAME_ERRORS].count > 2 * twice.tally[WS_BIT_ERRORS].count);
}

TEST(ordered_statistics_use_the_crc_as_part_of_the_code) {
    const char *code =
        "code=conv generators=7/5 info_bits=24 crc=crc11 ebn0_db=3 block_frames=1000";
    const outcome_t viterbi = simulate(point_of("link", 1, "%s", code), 1);
    const outcome_t osd = simulate(point_of("link", 1, "%s decoder=osd osd_order=3", code), 1);
    assert_true(fer_of(&osd) < fer_of(&viterbi) / 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crc_has_one_spelling),
        cmocka_unit_test(a_crc_that_is_unclear_is_refused),
        cmocka_unit_test(a_value_that_does_what_the_default_does_gives_the_same_point),
        cmocka_unit_test(what_a_decoder_cannot_do_is_refused),
        cmocka_unit_test(ordered_statistics_of_a_high_order_agree_with_viterbi),
        cmocka_unit_test(a_polar_code_is_designed_for_the_channel_that_it_meets),
        cmocka_unit_test(under_phase_noise_a_higher_snr_does_no_harm),
        cmocka_unit_test(a_failed_crc_makes_a_frame_wrong_only_under_harq),
        cmocka_unit_test(ordered_statistics_use_the_crc_as_part_of_the_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
