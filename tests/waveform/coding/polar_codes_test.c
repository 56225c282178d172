// The codes `polar` and `nr-polar`, as a user sets them up.
#include "tests/support/check.h"
#include "tests/support/lanes.h"
#include "tests/support/reference.h"
#include "tests/support/simulate.h"
#include "waveform/coding/coder.h"
#include "waveform/fec/polar/encoder.h"
#include "waveform/fec/polar/nr_code.h"

enum { MOST_BITS = 1 << 16 };

static uint32_t info[MOST_BITS], coded[MOST_BITS], other[MOST_BITS];

__attribute__((format(printf, 1, 2))) static ws_coder_t *coder_of(const char *format, ...) {
    char settings[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(settings, sizeof settings, format, arguments);
    va_end(arguments);
    ws_error_t error;
    ws_coder_t *coder = ws_coder_new(settings, &error);
    if (!coder)
        fail_msg("%s: %s", settings, error.text);
    return coder;
}

static void encode_once(ws_coder_t *coder, const uint32_t *from, uint32_t *to) {
    ws_coder_encode(coder, from, to);
    ws_coder_destroy(coder);
}

static void read_hex(const char *text, size_t bits, uint32_t *words) {
    assert_int_equal(strlen(text), 2 * WS_DIVIDE_UP(bits, 8) - (strlen(text) % 2));
    for (size_t i = 0; i < bits; i++) {
        const char digit[] = {text[i / 4], '\0'};
        words[i] = strtoul(digit, NULL, 16) >> (3 - i % 4) & 1 ? WS_ALL_FRAMES : 0;
    }
}

// Returns how many bits it has written for the stages `encode` and `match`.
static size_t run_stage(const char *stage, const ws_nr_polar_block_t *block) {
    ws_polar_code_t *code = ws_nr_polar_code_new(block);
    const bool is_encoding = strncmp(stage, "encode", 6) == 0;
    ws_polar_encoder_t *encoder = ws_polar_encoder_new(code);
    if (is_encoding)
        ws_polar_encode(encoder, info, coded);
    for (size_t i = 0; !is_encoding && i < code->sent_bits; i++)
        coded[i] = info[code->sent_positions[i]];
    const size_t count = is_encoding ? code->length : code->sent_bits;
    ws_polar_encoder_destroy(encoder);
    ws_polar_code_destroy(code);
    return count;
}

TEST(nr_polar_gives_the_reference_vectors_at_every_stage) {
    enum { STAGE, IN_BITS = 2, K, N, E, RNTI = 7, INPUT, OUTPUT };
    size_t count = 0;
    const reference_row_t *rows = read_reference("reference/nr-polar-encoder-vectors.csv", &count);
    assert_true(count > 0);
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        const char *stage = row->texts[STAGE];
        const size_t in_bits = (size_t)row->numbers[IN_BITS];
        size_t bits = (size_t)row->numbers[E];
        const bool is_downlink = strstr(stage, "dl") || strcmp(stage, "dci") == 0;
        const ws_nr_polar_block_t block = {is_downlink, (size_t)row->numbers[K], bits,
                                           !is_downlink};
        assert_int_equal(ws_nr_polar_length(&block), row->numbers[N]);
        read_hex(row->texts[INPUT], in_bits, info);
        if (strchr(stage, '_'))
            bits = run_stage(stage, &block);
        else
            encode_once(coder_of("code=nr-polar info_bits=%zu coded_bits=%zu %s%s", in_bits, bits,
                                 is_downlink ? "direction=downlink rnti=" : "", row->texts[RNTI]),
                        info, coded);
        read_hex(row->texts[OUTPUT], bits, other);
        assert_memory_equal(coded, other, bits * sizeof *coded);
    }
}

// Each half is short enough to be a payload of one code block.
TEST(two_code_blocks_have_a_zero_before_an_odd_payload_and_after_odd_coded_bits) {
    ws_stream_t stream = stream_of_seed(1);
    for (size_t trial = 0; trial < 4; trial++) {
        const size_t filler = trial % 2, spare = trial / 2;
        ws_stream_words(&stream, info, 400);
        info[0] = filler ? 0 : info[0];
        memset(coded, -1, 1201 * sizeof *coded);
        encode_once(
            coder_of("code=nr-polar info_bits=%zu coded_bits=%zu", 400 - filler, 1200 + spare),
            info + filler, coded);
        for (size_t half = 0; half < 2; half++)
            encode_once(coder_of("code=nr-polar info_bits=200 coded_bits=600"), info + 200 * half,
                        other + 600 * half);
        other[1200] = 0;
        assert_memory_equal(coded, other, (1200 + spare) * sizeof *coded);
    }
    assert_int_equal(ws_nr_polar_blocks(false, 359, 8000), 1);
    assert_int_equal(ws_nr_polar_blocks(false, 1012, 1087), 1);
    assert_int_equal(ws_nr_polar_blocks(false, 360, 1088), 2);
    assert_int_equal(ws_nr_polar_blocks(false, 1013, 1087), 2);
}

static void assert_decodes_without_noise(ws_coder_t *coder, ws_stream_t *stream) {
    static ws_llr_row_t llrs[MOST_BITS];
    const size_t info_bits = ws_coder_info_bits(coder);
    ws_stream_words(stream, info, info_bits);
    ws_coder_encode(coder, info, coded);
    for (size_t i = 0; i < ws_coder_coded_bits(coder); i++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[i].frames[frame] = coded[i] >> frame & 1 ? -WS_LLR_MAX : WS_LLR_MAX;
    assert_int_equal(ws_coder_decode(coder, llrs, other), 0);
    assert_memory_equal(info, other, info_bits * sizeof *info);
    ws_coder_destroy(coder);
}

// Each payload is sent on the fewest bits or on a drawn number, mostly a small one.
TEST(every_payload_of_nr_polar_decodes_without_noise) {
    ws_stream_t stream = stream_of_seed(2);
    for (size_t trial = 12; trial <= 1706 + 129; trial++) {
        const bool is_downlink = trial > 1706;
        const size_t bits = is_downlink ? trial - 1695 : trial;
        const size_t least = bits + (is_downlink ? 24 : bits < 20 ? 9 : bits < 1013 ? 11 : 23);
        uint32_t draw = 0;
        ws_stream_words(&stream, &draw, 1);
        const size_t extra =
            trial % 7 == 0 ? 0 : draw % (trial % 20 ? 3 * least / 2 : 8192 - least);
        assert_decodes_without_noise(
            coder_of("code=nr-polar direction=%s info_bits=%zu coded_bits=%zu list_size=%d",
                     is_downlink ? "downlink rnti=4660" : "uplink", bits, least + extra,
                     bits < 40 || bits % 100 == 0 ? 8 : 1),
            &stream);
    }
}

TEST(polar_codes_of_any_size_decode_without_noise) {
    static const char *const KINDS[] = {"construction=nr",
                                        "construction=nr rate_matching=puncture",
                                        "construction=nr rate_matching=shorten",
                                        "construction=rm rate_matching=puncture",
                                        "design_ebn0_db=-50",
                                        "design_ebn0_db=100 rate_matching=puncture",
                                        "design_ebn0_db=2 rate_matching=shorten-adapted"};
    ws_stream_t stream = stream_of_seed(3);
    for (size_t coded_bits = 1; coded_bits <= 530; coded_bits++) {
        uint32_t draws[3];
        ws_stream_words(&stream, draws, 3);
        assert_decodes_without_noise(
            coder_of("code=polar %s coded_bits=%zu info_bits=%zu systematic=%s list_size=%u %s",
                     KINDS[coded_bits % WS_COUNT_OF(KINDS)], coded_bits, 1 + draws[0] % coded_bits,
                     draws[1] % 2 ? "on" : "off", draws[2] % 4 ? 1 : 1 + draws[1] / 2 % 8,
                     draws[2] % 5 ? "" : "decoder=sum-product"),
            &stream);
    }
    assert_decodes_without_noise(coder_of("code=polar construction=rm coded_bits=65536"), &stream);
    assert_decodes_without_noise(
        coder_of("code=polar design_ebn0_db=0 coded_bits=9000 rate=1/20 list_size=2"), &stream);
}

static ws_hash_t identity_of(const char *settings) {
    ws_point_t *point = point_of("link", 1, "%s", settings);
    const ws_hash_t identity = point->identity;
    ws_point_destroy(point);
    return identity;
}

static bool are_one_point(const char *a, const char *b) {
    const ws_hash_t first = identity_of(a), second = identity_of(b);
    return memcmp(&first, &second, sizeof first) == 0;
}

TEST(settings_that_mean_the_same_give_one_point) {
    static const char *const SAME[] = {
        "code=polar info_bits=512 coded_bits=1024 ebn0_db=2",
        "code=polar rate=0.5 ebn0_db=2",
        "code=polar esn0_db=-1.0103",
        "code=polar design_ebn0_db=2 ebn0_db=2",
        "code=polar design_ebn0_db=2 esn0_db=-1.0103",
        "code=polar rate_matching=puncture crc=none ebn0_db=2",
        "code=polar construction=ga systematic=on list_size=1 decoder=min-sum ebn0_db=2"};
    for (size_t i = 0; i < WS_COUNT_OF(SAME); i++)
        assert_true(are_one_point(SAME[i], "code=polar ebn0_db=2"));
    assert_false(are_one_point("code=polar design_ebn0_db=3 ebn0_db=2", "code=polar ebn0_db=2"));
    assert_true(are_one_point("code=polar modulation=8psk interleaver=random ebn0_db=2",
                              "code=polar modulation=8psk ebn0_db=2"));
    assert_true(are_one_point("code=nr-polar crc_attempts=9 ebn0_db=2", "code=nr-polar ebn0_db=2"));
    assert_false(
        are_one_point("code=nr-polar crc_attempts=7 ebn0_db=2", "code=nr-polar ebn0_db=2"));
    assert_false(are_one_point("code=nr-polar direction=downlink list_size=16 ebn0_db=2",
                               "code=nr-polar direction=downlink list_size=16 crc_attempts=16 "
                               "ebn0_db=2"));
    assert_true(are_one_point("code=nr-polar direction=downlink interleaver=none ebn0_db=2",
                              "code=nr-polar direction=downlink list_size=8 rnti=0 ebn0_db=2"));
    assert_false(are_one_point("code=nr-polar direction=downlink interleaver=random ebn0_db=2",
                               "code=nr-polar direction=downlink ebn0_db=2"));
    assert_false(are_one_point("code=polar coded_bits=900 rate_matching=puncture ebn0_db=2",
                               "code=polar coded_bits=900 ebn0_db=2"));
    assert_true(are_one_point("code=polar construction=nr coded_bits=900 rate=1/3 ebn0_db=2",
                              "code=polar construction=nr coded_bits=900 info_bits=300 "
                              "rate_matching=puncture ebn0_db=2"));
}

static uint64_t bit_errors_of(const char *settings) {
    return simulate(point_of("link", 1, "code=polar block_frames=256 %s", settings), 1)
        .tally[WS_BIT_ERRORS]
        .count;
}

TEST(the_design_follows_the_point_unless_it_is_given) {
    const uint64_t own = bit_errors_of("modulation=16qam channel=rician ebn0_db=5");
    assert_true(own > 0);
    assert_int_equal(bit_errors_of("modulation=16qam channel=rician esn0_db=8.0103"), own);
    assert_int_equal(bit_errors_of("modulation=16qam channel=rician ebn0_db=5 design_ebn0_db=5"),
                     own);
    assert_true(bit_errors_of("modulation=16qam channel=rician ebn0_db=5 design_ebn0_db=20") > own);
}

TEST(bad_settings_say_what_would_work) {
    static const char *const CASES[][2] = {
        {"code=polar coded_bits=65537", "at most 65536"},
        {"code=polar coded_bits=64 info_bits=40 crc=crc32", "at least 72"},
        {"code=polar coded_bits=64 info_bits=40 rate=1/2", "the rate gives 80"},
        {"code=polar coded_bits=1025 construction=nr", "use construction = ga"},
        {"code=polar construction=rm rate_matching=shorten-adapted", "needs construction = ga"},
        {"code=polar list_size=8 crc_attempts=2", "needs a crc"},
        {"code=polar decoder=viterbi", "min-sum, sum-product"},
        {"code=nr-polar info_bits=11", "takes 12 to 1706"},
        {"code=nr-polar direction=downlink info_bits=141", "takes 12 to 140"},
        {"code=nr-polar info_bits=12 coded_bits=20", "at least 21"},
        {"code=nr-polar info_bits=1013 coded_bits=1035", "at least 1036"},
        {"code=nr-polar info_bits=100 coded_bits=8193", "at most 8192"},
        {"code=nr-polar info_bits=400 coded_bits=16386", "at most 16385"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char settings[256];
        snprintf(settings, sizeof settings, "%s ebn0_db=1", CASES[i][0]);
        assert_contains(refusal_of("link", settings), CASES[i][1]);
    }
    ws_error_t error;
    assert_null(ws_coder_new("code=polar", &error));
    assert_contains(error.text, "give design_ebn0_db or construction = nr");
}

static double fer_with(const char *settings, const char *more) {
    const outcome_t outcome =
        simulate(point_of("link", 1, "%s %s block_frames=500", settings, more), 1);
    return fer_of(&outcome);
}

TEST(a_second_transmission_saves_most_frames_with_blocks_and_interleavers) {
    static const char *const SETTINGS[] = {
        "code=polar coded_bits=600 info_bits=240 code_blocks=3 crc=crc24a list_size=8 ebn0_db=1.5",
        "code=polar coded_bits=100 rate_matching=puncture interleaver=random ebn0_db=1.5",
        "code=nr-polar info_bits=361 coded_bits=1091 modulation=16qam list_size=2 ebn0_db=3",
        ("code=nr-polar direction=downlink info_bits=32 coded_bits=864 interleaver=random "
         "ebn0_db=1")};
    for (size_t i = 0; i < WS_COUNT_OF(SETTINGS); i++) {
        const double once = fer_with(SETTINGS[i], "transmissions=1");
        assert_between(once, 0.1, 0.99);
        assert_between(fer_with(SETTINGS[i], "transmissions=2"), 0, once / 10);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nr_polar_gives_the_reference_vectors_at_every_stage),
        cmocka_unit_test(
            two_code_blocks_have_a_zero_before_an_odd_payload_and_after_odd_coded_bits),
        cmocka_unit_test(every_payload_of_nr_polar_decodes_without_noise),
        cmocka_unit_test(polar_codes_of_any_size_decode_without_noise),
        cmocka_unit_test(settings_that_mean_the_same_give_one_point),
        cmocka_unit_test(the_design_follows_the_point_unless_it_is_given),
        cmocka_unit_test(bad_settings_say_what_would_work),
        cmocka_unit_test(a_second_transmission_saves_most_frames_with_blocks_and_interleavers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
