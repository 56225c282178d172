// Against the log-SGN fits of Sian Jin, University of Washington, which are kept beside the
// repository and not in it.
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "tests/support/simulate.h"
#include "tests/support/wifi_tools.h"
#include "waveform/models/wifi/tally.h"

#define EIGHT_BY_TWO "tx_antennas=8 rx_antennas=2 streams=2 "

// The published SINRs take the noise of the whole FFT's band, not of the tones in use. Ours do
// not, so the test lowers the SNR by as much.
typedef struct {
    const char *name, *setup;
    double used_share; // of the FFT's tones
} case_t;

static const case_t *case_named(const char *name) {
    static const case_t CASES[] = {
        {"siso20", "bandwidth_mhz=20 mcs=0", 242.0 / 256},
        {"siso40", "bandwidth_mhz=40 mcs=4", 484.0 / 512},
        {"siso106", "bandwidth_mhz=20 mcs=4 allocation=24 user=1", 210.0 / 256},
        {"ofdma52", EIGHT_BY_TWO "bandwidth_mhz=20 mcs=4 allocation=24 user=2", 210.0 / 256},
        {"mumimo106", EIGHT_BY_TWO "bandwidth_mhz=20 mcs=4 allocation=97 user=2", 212.0 / 256}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        if (strcmp(CASES[i].name, name) == 0)
            return &CASES[i];
    fail_msg("no settings for %s", name);
    return CASES;
}

TEST(mean_and_deviation_are_within_0_4_db_of_the_published_fits) {
    enum { CASE, BETA, SNR_DB, MEAN_DB = 7, DEVIATION_DB, BLOCKS = 50, BLOCK_FRAMES = 800 };
    const double unpublished_beta = 9; // near that of the other cases with MCS 4 and few tones
    size_t count = 0;
    const reference_row_t *rows = read_reference("reference/eesm-log-sgn-params.csv", &count);
    assert_int_equal(count, 15);
    double worst_db = 0;
    for (const reference_row_t *row = rows; row < rows + count; row++) {
        const case_t *chosen = case_named(row->texts[CASE]);
        char file[512]; // its table decides no effective SINR
        snprintf(file, sizeof file,
                 "wavesweep-calibration 1\nsetup %s channel=tgax-d payload_bytes=1000\n"
                 "awgn 0 0.9\nawgn 1 0.1\neesm 0 %g\nend\n",
                 chosen->setup, *row->texts[BETA] ? row->numbers[BETA] : unpublished_beta);
        const outcome_t outcome = simulate(
            point_of("wifi", 1, "%s channel=tgax-d fidelity=eesm %s snr_db=%.4f block_frames=%d",
                     chosen->setup, calibration_setting(file),
                     row->numbers[SNR_DB] + 10 * log10(chosen->used_share), BLOCK_FRAMES),
            BLOCKS);
        const double mean_db = outcome.tally[WS_WIFI_EFFECTIVE_DB].sum / BLOCKS / BLOCK_FRAMES;
        const double deviation_db =
            sqrt(outcome.tally[WS_WIFI_EFFECTIVE_DB_SQUARED].sum / BLOCKS / BLOCK_FRAMES -
                 mean_db * mean_db);
        const double gaps_db[] = {mean_db - row->numbers[MEAN_DB],
                                  deviation_db - row->numbers[DEVIATION_DB]};
        print_message("%-10s %2.0f dB  mean %+.2f  deviation %+.2f\n", chosen->name,
                      row->numbers[SNR_DB], gaps_db[0], gaps_db[1]);
        worst_db = fmax(worst_db, fmax(fabs(gaps_db[0]), fabs(gaps_db[1])));
    }
    assert_between(worst_db, 0, 0.4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mean_and_deviation_are_within_0_4_db_of_the_published_fits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
