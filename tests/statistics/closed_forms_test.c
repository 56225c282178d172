#include "common/interval.h"
#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "waveform/dsp/modem.h"
#include "waveform/models/link/closed_form.h"

// Where the closed form has this BER, to a tenth of a dB.
static double ebn0_db_for(int bits, double k_factor, double ber) {
    int tenths = -100;
    for (int step = 512; step > 0; step /= 2)
        tenths += ws_uncoded_ber(bits, (tenths + step - 1) / 10.0, k_factor) > ber ? step : 0;
    return tenths / 10.0;
}

static void check_point(int modulation, bool is_fading, double ber, uint64_t frame_errors) {
    const int bits = (int)ws_bits_per_symbol((ws_modulation_t)modulation);
    const double k_factor = is_fading ? 0 : INFINITY, ebn0_db = ebn0_db_for(bits, k_factor, ber);
    const char *name = ws_modulation_names[modulation], *channel = is_fading ? "rayleigh" : "awgn";
    const outcome_t outcome = simulate_until(
        point_of("link", (uint64_t)modulation, "modulation=%s channel=%s info_bits=960 ebn0_db=%g",
                 name, channel, ebn0_db),
        frame_errors, 100000);
    const ws_interval_t found = ws_ber_interval(outcome.tally, outcome.shape.burst_bits);
    const double expected = ws_uncoded_ber(bits, ebn0_db, k_factor);
    const double sigmas = (found.value - expected) / (found.high - found.low) * 2 * 1.96;
    print_message("%-8s %-9s %5.1f dB  BER %.4e  closed form %.4e  %+.1f sigma\n", name, channel,
                  ebn0_db, found.value, expected, sigmas);
    assert_near(sigmas, 0, 3.5);
}

TEST(every_modulation_matches_its_closed_form) {
    for (int modulation = 0; ws_modulation_names[modulation]; modulation++)
        for (int is_fading = 0; is_fading <= 1; is_fading++) {
            check_point(modulation, is_fading, 1e-1, 20000);
            check_point(modulation, is_fading, 1e-3, 20000);
            check_point(modulation, is_fading, 1e-6, 500);
        }
}

TEST(bpsk_matches_down_to_1e_8) {
    check_point(WS_BPSK, false, 1e-7, 1000);
    check_point(WS_BPSK, false, 1e-8, 500);
    check_point(WS_BPSK, true, 1e-8, 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_modulation_matches_its_closed_form),
        cmocka_unit_test(bpsk_matches_down_to_1e_8),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
