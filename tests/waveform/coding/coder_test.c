#include "common/memory.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/codec_tools.h"
#include "waveform/coding/code.h"
#include "waveform/coding/coder.h"

enum { MAX_BITS = 60000, SURE = 200 };

static uint32_t info[MAX_BITS], coded[MAX_BITS], decoded[MAX_BITS];
static ws_llr_row_t llrs[MAX_BITS];

static ws_coder_t *started_coder(const char *settings) {
    ws_stream_t stream;
    return random_batch(settings, &stream, info, coded);
}

// The frames in `heard` arrive without error, and the others with a steady bias to 1 of `bias`.
static void fill_soft_bits(size_t count, uint32_t heard, int16_t bias) {
    for (size_t bit = 0; bit < count; bit++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[bit].frames[frame] = (int16_t)(!(heard >> frame & 1)     ? -bias
                                                : coded[bit] >> frame & 1 ? -SURE
                                                                          : SURE);
}

static uint32_t receive(ws_coder_t *coder, uint32_t heard, int16_t bias) {
    fill_soft_bits(ws_coder_coded_bits(coder), heard, bias);
    return ws_coder_decode(coder, llrs, decoded);
}

TEST(every_code_gives_back_what_was_sent) {
    const struct {
        const char *settings;
        size_t info_bits, coded_bits;
    } cases[] = {{"", 1000, 1000},
                 {"code=conv info_bits=100", 100, 212},
                 {"code=conv info_bits=100 code_blocks=4 interleaver=random", 100, 248},
                 {"code=wifi-ldpc coded_bits=1296 code_blocks=2 rate=3/4", 972, 1296},
                 {"code=nr-ldpc mcs=10 info_bits=12000", 12000, 36144}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_coder_t *coder = started_coder(cases[i].settings);
        assert_int_equal(ws_coder_info_bits(coder), cases[i].info_bits);
        assert_int_equal(ws_coder_coded_bits(coder), cases[i].coded_bits);
        assert_int_equal(receive(coder, WS_ALL_FRAMES, 0), 0);
        assert_memory_equal(decoded, info, cases[i].info_bits * sizeof info[0]);
        assert_int_equal(ws_coder_retransmit(coder, coded), 0);
        ws_coder_destroy(coder);
    }
}

TEST(only_lost_frames_are_sent_again_and_the_others_keep_their_bits) {
    const char *const codes[] = {"code=conv", "code=conv code_blocks=5", "code=wifi-ldpc",
                                 "code=nr-ldpc mcs=3 info_bits=9000 redundancy_versions=0/3"};
    for (size_t i = 0; i < WS_COUNT_OF(codes); i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "%s transmissions=3", codes[i]);
        ws_coder_t *coder = started_coder(settings);
        assert_int_equal(receive(coder, 0x0000FFFF, 5), 0xFFFF0000);
        assert_int_equal(ws_coder_retransmit(coder, coded), 0xFFFF0000);
        // What now comes for the frames that are through would spoil them, if it were used.
        assert_int_equal(receive(coder, 0x7FFF0000, WS_LLR_MAX), 0x80000000);
        assert_int_equal(ws_coder_retransmit(coder, coded), 0x80000000);
        assert_int_equal(receive(coder, 0, 5), 0x80000000);
        assert_int_equal(ws_coder_retransmit(coder, coded), 0);
        assert_int_equal(ws_coder_retransmit(coder, coded), 0);
        ws_coder_destroy(coder);
    }
}

TEST(an_mcs_gives_the_modulation) {
    ws_coder_t *coder = started_coder("code=nr-ldpc mcs=10");
    assert_string_equal(ws_constellation_names[ws_coder_modulation(coder)], "16qam");
    ws_coder_destroy(coder);
}

TEST(a_hard_decoder_takes_shortening_segmentation_and_an_interleaver) {
    extern const ws_channel_code_t ws_none_channel_code;
    enum { BITS = 50, SHORTENED = 7, BLOCKS = 3 };
    size_t *state = ws_alloc(1, sizeof *state);
    *state = BITS;
    ws_codec_t *codec = ws_codec_new(&ws_none_channel_code, state, BITS, BITS);
    bool is_unsent[BITS] = {false};
    memset(is_unsent + BITS - SHORTENED, true, SHORTENED);
    ws_codec_puncture(codec, is_unsent);
    codec->shortened_bits = ws_alloc(1, sizeof(size_t));
    codec->framing.payload_bits -= codec->shortened_bits[0] = SHORTENED;
    ws_codec_segment(codec, BLOCKS);
    ws_codec_shuffle(codec);

    const size_t bits = (size_t)BLOCKS * (BITS - SHORTENED);
    assert_int_equal(ws_codec_sent_bits(codec), bits);
    for (uint32_t i = 0; i < bits; i++)
        info[i] = i * 0x9E3779B9;
    encode_with(codec, info, coded);
    assert_memory_not_equal(coded, info, bits * sizeof info[0]);
    fill_soft_bits(bits, WS_ALL_FRAMES, 0);
    decode_with(codec, llrs, decoded);
    assert_memory_equal(decoded, info, bits * sizeof info[0]);
    ws_codec_destroy(codec);
}

TEST(bad_settings_are_refused_by_name) {
    const char *const cases[][2] = {
        {"cod=conv", "no 'cod'"},
        {"code", "key=value"},
        {"code=alist matrix=h.alist", "no 'matrix'"},
        {"code=conv mcs=3", "mcs applies only with code = nr-ldpc"},
        {"code=conv code_blocks=3 info_bits=100", "does not divide"},
        {"code=wifi-ldpc code_blocks=2 coded_bits=648", "each of the 2"},
        {"code=wifi-ldpc code_blocks=1000", "at most 1000000"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_error_t error;
        assert_null(ws_coder_new(cases[i][0], &error));
        if (!strstr(error.text, cases[i][1]))
            fail_msg("%s: %s", cases[i][0], error.text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_code_gives_back_what_was_sent),
        cmocka_unit_test(only_lost_frames_are_sent_again_and_the_others_keep_their_bits),
        cmocka_unit_test(an_mcs_gives_the_modulation),
        cmocka_unit_test(a_hard_decoder_takes_shortening_segmentation_and_an_interleaver),
        cmocka_unit_test(bad_settings_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
