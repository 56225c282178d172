#include "tests/support/wifi_tools.h"

#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "tests/support/simulate.h"

size_t check_noiseless_modes(const char *settings, size_t stride) {
    static const char *const RUS[] = {
        "allocation=0 user=5", "allocation=112 user=4", "allocation=96 user=2", "bandwidth_mhz=20",
        "bandwidth_mhz=40",    "bandwidth_mhz=80",      "bandwidth_mhz=160"};
    size_t count = 0;
    for (size_t mode = 0; mode < (size_t)7 * 12 * 8 * 2; mode += stride) {
        const size_t ru = mode % 7, mcs = mode / 7 % 12, streams = 1 + mode / 84 % 8;
        const bool is_bcc = mode / 672;
        if (is_bcc && (ru > 3 || mcs > 9 || streams > 4))
            continue;
        const outcome_t outcome =
            simulate(point_of("wifi", 1,
                              "%s %s mcs=%zu coding=%s tx_antennas=%zu rx_antennas=%zu streams=%zu "
                              "payload_bytes=%zu snr_db=150 block_frames=32",
                              settings, RUS[ru], mcs, is_bcc ? "bcc" : "ldpc", streams, streams,
                              streams, 1 + mode * 37 % 490),
                     1);
        assert_int_equal(outcome.tally[WS_FRAMES].count, 32);
        if (outcome.tally[WS_BIT_ERRORS].count > 0)
            fail_msg("%s, MCS %zu, %zu streams, BCC %d", RUS[ru], mcs, streams, is_bcc);
        count++;
    }
    return count;
}

double published_awgn_snr_db(size_t mcs, const char *coding, size_t payload_bytes) {
    enum { MCS, CODING, BYTES, SNR_DB, PER };
    size_t count = 0;
    const reference_row_t *rows = read_reference("reference/awgn-per-80211ax.csv", &count);
    for (size_t i = 0; i + 1 < count; i++) {
        const double *row = rows[i].numbers, *next = rows[i + 1].numbers;
        if (row[MCS] == (double)mcs && strcmp(rows[i].texts[CODING], coding) == 0 &&
            row[BYTES] == (double)payload_bytes && row[PER] >= 0.1 && next[PER] < 0.1)
            return row[SNR_DB] +
                   (next[SNR_DB] - row[SNR_DB]) * log(row[PER] / 0.1) / log(row[PER] / next[PER]);
    }
    fail_msg("no curve for MCS %zu with %s", mcs, coding);
    return NAN;
}

const char SAMPLE_CALIBRATION[] = "wavesweep-calibration 1\n"
                                  "setup bandwidth_mhz=20 mcs=4 payload_bytes=1000 channel=tgax-d\n"
                                  "revision 1\n"
                                  "awgn 10.5 0.9\n"
                                  "awgn 11 0.2\n"
                                  "awgn 11.5 0.002\n"
                                  "eesm 0 7\n"
                                  "eesm 2 6\n"
                                  "rbir 0 0.95 1.05\n"
                                  "theta 2 0.7 0.25\n"
                                  "snr 14 2.4 0.4 0 0\n"
                                  "snr 18 2.9 0.5 0 0\n"
                                  "inr -4 -1 0.3 1 2\n"
                                  "inr 0 -0.2 0.3 -1 0.5\n"
                                  "sinr 2 14 -4 2.1 0.4 0 0\n"
                                  "sinr 2 18 0 2.3 0.6 0 0\n"
                                  "end\n";

const char *calibration_setting(const char *text) {
    static char setting[128];
    const ws_attachment_t *file = ws_attachment_of_text(text, strlen(text));
    snprintf(setting, sizeof setting, "calibration=@%s",
             ws_hash_hex(ws_attachment_hash(file)).text);
    return setting;
}
