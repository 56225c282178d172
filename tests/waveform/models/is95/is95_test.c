#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "waveform/models/is95/traffic.h"

static double fer(const char *settings, uint64_t blocks) {
    const outcome_t outcome = simulate(point_of("is95", 1, "oversample=2 %s", settings), blocks);
    return fer_of(&outcome);
}

TEST(every_rate_is_free_of_errors_without_noise) {
    const int rates[] = {9600, 4800, 2400, 1200}, info_bits[] = {172, 80, 40, 16};
    for (int i = 0; i < 8; i++) {
        const outcome_t outcome =
            simulate(point_of("is95", 1, "bit_rate=%d users=%d oversample=%d channel=%s %s",
                              rates[i % 4], 1 + 4 * i, 2 + i % 7, i < 4 ? "awgn" : "rayleigh",
                              "ebn0_db=60 block_frames=35"),
                     1);
        assert_int_equal(outcome.tally[WS_BITS].count, 35 * info_bits[i % 4]);
        assert_int_equal(outcome.tally[WS_FRAME_ERRORS].count, 0);
    }
}

// Eb is power over bit rate here, so it leaves out the tail that `link` charges to it.
TEST(every_rate_matches_the_bare_code) {
    const int rates[] = {9600, 4800, 2400, 1200};
    for (int i = 0; i < 4; i++) {
        const int bits = rates[i] / 50 - 8;
        const outcome_t chips = simulate(
            point_of("is95", 1, "bit_rate=%d power_control=off oversample=2 ebn0_db=0", rates[i]),
            50);
        const outcome_t bare = simulate(
            point_of("link", 2, "code=conv generators=753/561 info_bits=%d esn0_db=-3.0103", bits),
            3);
        const double expected = fer_of(&bare);
        assert_near(fer_of(&chips), expected, 4 * sqrt(expected * (1 - expected) / 1600));
    }
}

TEST(puncturing_costs_and_diversity_gains) {
    assert_between(fer("ebn0_db=1.5", 30) / fer("ebn0_db=1.5 power_control=off", 30), 1.6, 4);
    const double one_path = fer("channel=rayleigh speed_kmh=0 delays_us=0 ebn0_db=8", 30);
    assert_between(one_path, 0.12, 0.26); // Rayleigh fading is 7 dB down 18 % of the time
    assert_between(fer("channel=rayleigh speed_kmh=0 ebn0_db=8", 30), 0.01, one_path / 3);
    assert_between(fer("channel=rayleigh delays_us=0 ebn0_db=8", 30), 0.01, one_path / 2);
}

TEST(a_wrong_frame_fails_its_crc_or_counts_as_undetected) {
    const outcome_t checked = simulate(point_of("is95", 1, "oversample=2 ebn0_db=0"), 8);
    assert_between(checked.tally[WS_IS95_CRC_FAILURES].count, 200, 256);
    assert_int_equal(checked.tally[WS_IS95_CRC_FAILURES].count +
                         checked.tally[WS_IS95_UNDETECTED_ERRORS].count,
                     checked.tally[WS_FRAME_ERRORS].count);
    const outcome_t bare = simulate(point_of("is95", 1, "oversample=2 ebn0_db=0 bit_rate=2400"), 8);
    assert_int_equal(bare.tally[WS_IS95_CRC_FAILURES].count, 0);
    assert_between(bare.tally[WS_IS95_UNDETECTED_ERRORS].count, 50, 256);
}

TEST(bad_settings_are_refused) {
    const char *const cases[][2] = {
        {"users=2", "needs ebn0_db"},
        {"ebn0_db=1 users=62", "from 1 to 61"},
        {"ebn0_db=1 bit_rate=14400", "9600, 4800, 2400 or 1200"},
        {"ebn0_db=1 channel=rayleigh gains_db=0/-3", "a gain for each path"},
        {"ebn0_db=1 channel=rayleigh fingers=4", "at most 3"},
        {"ebn0_db=1 channel=rayleigh delays_us=0/41", "from 0 to 40"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        assert_contains(refusal_of("is95", cases[i][0]), cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_rate_is_free_of_errors_without_noise),
        cmocka_unit_test(every_rate_matches_the_bare_code),
        cmocka_unit_test(puncturing_costs_and_diversity_gains),
        cmocka_unit_test(a_wrong_frame_fails_its_crc_or_counts_as_undetected),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
