// This program is built with repetition_code.c, and with one more line in the list of codes.
#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "waveform/coding/coder.h"
#include "waveform/dsp/constellation.h"
#include "waveform/models/link/tally.h"

enum { FRAMES = 200 };

static const char *const CHANNELS[] = {"awgn", "rayleigh", "rician"};
static const char *const FRAMINGS[] = {"", "code_blocks=3", "code_blocks=3 interleaver=random"};

static outcome_t run(const char *link, size_t transmissions, int esn0_db) {
    return simulate(point_of("link", 1,
                             "code=repetition info_bits=69 block_frames=%d transmissions=%zu "
                             "esn0_db=%d %s",
                             FRAMES, transmissions, esn0_db, link),
                    1);
}

static void check_harq(const char *link) {
    // The waterfall is where one transmission loses at most four frames in five.
    int esn0_db = -6;
    outcome_t once = run(link, 1, esn0_db);
    assert_true(fer_of(&once) > 0.8);
    while (fer_of(&once) > 0.8 && esn0_db < 60)
        once = run(link, 1, ++esn0_db);
    const uint64_t lost = once.tally[WS_FRAME_ERRORS].count;
    assert_in_range(lost, FRAMES / 5, FRAMES * 4 / 5);

    const outcome_t twice = run(link, 2, esn0_db), often = run(link, 8, esn0_db);
    assert_int_equal(twice.tally[WS_LINK_FIRST_ERRORS].count, lost);
    assert_int_equal(twice.tally[WS_LINK_TRANSMISSIONS].count, FRAMES + lost);
    // The curves of 4096-QAM are too flat for the rule below, so it is held to the gain in SNR.
    if (strstr(link, "4096qam")) {
        const outcome_t by_3_db = run(link, 1, esn0_db + 3), by_9_db = run(link, 1, esn0_db + 9);
        assert_true(fer_of(&twice) < fer_of(&by_3_db) + 0.1);
        assert_true(fer_of(&often) < fer_of(&by_9_db) + 0.1);
        return;
    }
    // Sending again without soft combining would lose lost^2 / FRAMES.
    assert_true(twice.tally[WS_FRAME_ERRORS].count < lost * lost / FRAMES * 5 / 6);
    assert_true(10 * often.tally[WS_FRAME_ERRORS].count < twice.tally[WS_FRAME_ERRORS].count);
}

TEST(it_runs_with_every_modulation_channel_and_harq) {
    for (size_t modulation = 0; ws_constellation_names[modulation]; modulation++)
        for (size_t channel = 0; channel < WS_COUNT_OF(CHANNELS); channel++)
            for (size_t framing = 0; framing < WS_COUNT_OF(FRAMINGS); framing++) {
                char link[128];
                snprintf(link, sizeof link, "modulation=%s channel=%s %s",
                         ws_constellation_names[modulation], CHANNELS[channel], FRAMINGS[framing]);
                const outcome_t clean = run(link, 1, 90);
                assert_int_equal(clean.tally[WS_BITS].count, FRAMES * 69);
                assert_int_equal(clean.tally[WS_BIT_ERRORS].count, 0);
                check_harq(link);
            }
}

TEST(on_awgn_it_gains_nothing_over_no_code) {
    const outcome_t outcome =
        simulate(point_of("link", 1, "code=repetition copies=5 ebn0_db=4 block_frames=640"), 1);
    const double theory = erfc(sqrt(pow(10, 0.4))) / 2;
    assert_near(ber_of(&outcome), theory, 0.05 * theory);
}

TEST(its_own_key_applies_to_it_alone) {
    ws_point_t *with = point_of("link", 1, "code=conv copies=5 ebn0_db=1"),
               *without = point_of("link", 1, "code=conv ebn0_db=1");
    assert_true(ws_hash_equal(&with->identity, &without->identity));
    ws_point_destroy(with);
    ws_point_destroy(without);
    assert_non_null(
        strstr(refusal_of("link", "code=repetition coded_bits=7 ebn0_db=1"), "copies gives 3000"));
}

TEST(plug_ins_get_it_too) {
    ws_error_t error;
    ws_coder_t *coder = ws_coder_new("code=repetition copies=2 info_bits=5", &error);
    assert_non_null(coder);
    assert_int_equal(ws_coder_coded_bits(coder), 10);
    ws_coder_destroy(coder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_runs_with_every_modulation_channel_and_harq),
        cmocka_unit_test(on_awgn_it_gains_nothing_over_no_code),
        cmocka_unit_test(its_own_key_applies_to_it_alone),
        cmocka_unit_test(plug_ins_get_it_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
