// What holds for every code and each of its decoders.
#include "common/memory.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/codec_tools.h"
#include "tests/support/simulate.h"
#include "waveform/coding/code.h"

// At its SNR, each loses some frames of a batch and not all.
static const struct {
    const char *settings;
    double esn0_db;
} CODES[] = {
    {"code=none info_bits=100", 5},
    {"code=conv info_bits=100", -2},
    {"code=conv termination=tail-biting info_bits=40 crc=crc8 rate=2/3", -1},
    {"code=wifi-ldpc coded_bits=648 decoder=offset-min-sum schedule=flooding", -1.5},
    {"code=nr-ldpc info_bits=100 decoder=normalised-min-sum", -2},
    {"code=polar coded_bits=300 design_ebn0_db=2", -1.5},
    {"code=polar coded_bits=256 construction=nr crc=crc24c list_size=32", -1.7},
    {"code=nr-polar direction=downlink info_bits=30 coded_bits=108 decoder=osd", -4},
    {"code=nr-polar info_bits=27 coded_bits=70 decoder=sum-product", -3},
    {"code=lte-turbo info_bits=200", -4.5},
    {"code=lte-turbo info_bits=77 transport_block=on rate=1/2 decoder=log-map", 0},
    {"code=ccsds-turbo", -2.25},
    {"code=bch coded_bits=128 info_bits=64", 0},
    {"code=rs coded_bits=1632 info_bits=1504", 5.2},
    {"code=dvbs2 coded_bits=16200 rate=8/9 iterations=12", 3.1},
    {"code=ccsds-ldpc coded_bits=256", -1.5},
    {"code=ccsds-concat info_bits=400", -2.6},
};

enum { MAX_BITS = 16200 };

TEST(the_table_has_every_code_that_needs_no_file) {
    for (const ws_channel_code_t *const *code = ws_channel_codes; *code; code++) {
        size_t count = strcmp((*code)->name, "alist") == 0;
        for (size_t i = 0; i < WS_COUNT_OF(CODES); i++)
            count += strncmp(CODES[i].settings + strlen("code="), (*code)->name,
                             strlen((*code)->name)) == 0;
        assert_true(count > 0);
    }
}

// Each frame moves to the next lane. There it has no neighbours in the first turn but frames of
// which nothing is known, and its usual ones in the second.
TEST(a_frames_outcome_depends_neither_on_its_lane_nor_on_the_frames_beside_it) {
    static uint32_t info[MAX_BITS], coded[MAX_BITS], first[MAX_BITS], again[MAX_BITS];
    static ws_llr_row_t llrs[MAX_BITS], moved[MAX_BITS];
    for (size_t i = 0; i < WS_COUNT_OF(CODES); i++) {
        ws_coder_t *coder = noisy_batch(CODES[i].settings, CODES[i].esn0_db, info, coded, llrs);
        const uint32_t wrong = ws_coder_decode(coder, llrs, first);
        if (wrong == 0 || wrong == WS_ALL_FRAMES)
            fail_msg("%s loses the frames %x", CODES[i].settings, wrong);
        for (unsigned turn = 0; turn < 2; turn++) {
            const uint32_t kept = turn == 0 ? 0x2492492U : WS_ALL_FRAMES;
            for (size_t bit = 0; bit < ws_coder_coded_bits(coder); bit++)
                for (size_t lane = 0; lane < WS_BATCH; lane++)
                    moved[bit].frames[lane] =
                        (int16_t)(kept >> lane & 1 ? llrs[bit].frames[(lane - 1) % WS_BATCH] : 0);
            ws_coder_encode(coder, info, coded);
            ws_coder_decode(coder, moved, again);
            for (size_t bit = 0; bit < ws_coder_info_bits(coder); bit++)
                assert_int_equal(again[bit] & kept, (first[bit] << 1 | first[bit] >> 31) & kept);
        }
        ws_coder_destroy(coder);
    }
}

TEST(each_delivers_every_frame_on_each_kind_of_good_channel) {
    static const char *const CHANNELS[] = {"channel=bsc crossover=1e-12", "channel=bec erasure=0",
                                           "modulation=32apsk amplifier=rapp ebn0_db=60",
                                           ("modulation=4096qam channel=rician fading_symbols=0 "
                                            "k_factor_db=20 ebn0_db=70")};
    for (size_t i = 0; i < WS_COUNT_OF(CODES); i++)
        for (size_t j = 0; j < WS_COUNT_OF(CHANNELS); j++) {
            const outcome_t outcome = simulate(
                point_of("link", 1, "%s %s block_frames=3", CODES[i].settings, CHANNELS[j]), 1);
            if (fer_of(&outcome) != 0)
                fail_msg("%s %s has errors", CODES[i].settings, CHANNELS[j]);
        }
}

TEST(each_fills_in_a_few_erasures) {
    for (size_t i = 1; i < WS_COUNT_OF(CODES); i++) {
        const outcome_t outcome = simulate(
            point_of("link", 1, "%s channel=bec erasure=0.003 block_frames=32", CODES[i].settings),
            1);
        if (fer_of(&outcome) != 0)
            fail_msg("%s has errors", CODES[i].settings);
    }
}

TEST(a_second_transmission_saves_the_frames_that_the_first_loses) {
    for (size_t i = 1; i < WS_COUNT_OF(CODES); i++) {
        double fers[2];
        for (int more = 0; more < 2; more++) {
            const outcome_t outcome = simulate(
                point_of("link", 1,
                         "%s esn0_db=%g interleaver=random block_frames=128 transmissions=%d",
                         CODES[i].settings, CODES[i].esn0_db, 1 + more),
                1);
            fers[more] = fer_of(&outcome);
        }
        if (!(fers[1] < fers[0] / 3))
            fail_msg("%s gives %g and %g", CODES[i].settings, fers[0], fers[1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_has_every_code_that_needs_no_file),
        cmocka_unit_test(a_frames_outcome_depends_neither_on_its_lane_nor_on_the_frames_beside_it),
        cmocka_unit_test(each_delivers_every_frame_on_each_kind_of_good_channel),
        cmocka_unit_test(each_fills_in_a_few_erasures),
        cmocka_unit_test(a_second_transmission_saves_the_frames_that_the_first_loses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
