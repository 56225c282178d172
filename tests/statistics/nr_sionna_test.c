// Model nr's PUSCH against that of Sionna 2.2.0, which tests/benchmark/sionna_pusch.py ran with the
// settings below. Sionna had its LMMSE detector, max-log demapper and linear interpolation, and
// knew the noise power. It decoded with 40 flooding iterations of sum-product, for our 20 layered
// ones of min-sum.
#include "tests/support/check.h"
#include "tests/support/simulate.h"

// Sionna's channel is one matrix for each subcarrier, and is drawn anew for every slot.
#define PUSCH                                                                                      \
    "direction=uplink transmissions=1 detector=mmse scs_khz=30 prbs=6 rx_antennas=8 "              \
    "delay_spread_ns=300 doppler_hz=300 domain=frequency block_frames=1 "
#define TDL PUSCH "channel=tdl-a layers=1 mcs=10 "
#define CDL PUSCH "channel=cdl-b layers=2 mcs=7 "

enum { SLOTS = 30000, TDL_PAYLOAD_BITS = 1160, CDL_PAYLOAD_BITS = 1800 };

typedef struct {
    double snr_db;
    uint64_t blocks, errors;
} count_t;

// The SNR at a BLER of 0.1, on a straight line through the logarithms of the two BLERs.
static double threshold_db(const count_t counts[2]) {
    const double before = (double)counts[0].errors / (double)counts[0].blocks;
    const double after = (double)counts[1].errors / (double)counts[1].blocks;
    return counts[0].snr_db +
           (counts[1].snr_db - counts[0].snr_db) * log(before / 0.1) / log(before / after);
}

// Ours runs at Sionna's two SNRs, so the line's own error is the same for both.
static void check_threshold(const char *settings, uint64_t payload_bits, const count_t sionna[2]) {
    count_t ours[2];
    for (size_t i = 0; i < 2; i++) {
        const outcome_t outcome =
            simulate(point_of("nr", i + 1, "%s snr_db=%g", settings, sionna[i].snr_db), SLOTS);
        ours[i] = (count_t){sionna[i].snr_db, outcome.tally[WS_FRAMES].count,
                            outcome.tally[WS_FRAME_ERRORS].count};
        assert_int_equal(outcome.tally[WS_BITS].count, SLOTS * payload_bits);
        print_message("%5.2f dB: BLER %.4f\n", ours[i].snr_db, fer_of(&outcome));
    }
    print_message("ours %.2f dB, Sionna %.2f dB\n", threshold_db(ours), threshold_db(sionna));
    assert_near(threshold_db(ours), threshold_db(sionna), 0.3);
}

TEST(one_layer_on_a_tdl_is_within_0_3_db_with_the_true_channel) {
    check_threshold(TDL "estimator=perfect", TDL_PAYLOAD_BITS,
                    (const count_t[]){{-4.3, 960, 132}, {-3.6, 1136, 54}});
}

TEST(one_layer_on_a_tdl_is_within_0_3_db_with_least_squares) {
    check_threshold(TDL "estimator=ls", TDL_PAYLOAD_BITS,
                    (const count_t[]){{-1.7, 1120, 196}, {-1.0, 1232, 76}});
}

TEST(two_layers_on_a_cdl_are_within_0_3_db_with_the_true_channel) {
    check_threshold(CDL "estimator=perfect", CDL_PAYLOAD_BITS,
                    (const count_t[]){{-2.6, 1824, 282}, {-1.9, 2112, 164}});
}

TEST(two_layers_on_a_cdl_are_within_0_3_db_with_least_squares) {
    check_threshold(CDL "estimator=ls", CDL_PAYLOAD_BITS,
                    (const count_t[]){{0.4, 1712, 305}, {1.1, 2000, 157}});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_layer_on_a_tdl_is_within_0_3_db_with_the_true_channel),
        cmocka_unit_test(one_layer_on_a_tdl_is_within_0_3_db_with_least_squares),
        cmocka_unit_test(two_layers_on_a_cdl_are_within_0_3_db_with_the_true_channel),
        cmocka_unit_test(two_layers_on_a_cdl_are_within_0_3_db_with_least_squares),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
