// Each expected rate is worked out here, from formulas that share no code with the model.
#include "common/isa.h"
#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "waveform/coding/coder.h"
#include "waveform/models/link/tally.h"

#include <complex.h>

enum { NODES = 2000 };

static outcome_t run(const char *settings) {
    return simulate(point_of("link", 1, "%s", settings), 1);
}

static double ser_of(const outcome_t *outcome) {
    return (double)outcome->tally[WS_LINK_SYMBOL_ERRORS].count /
           (double)outcome->tally[WS_LINK_SYMBOLS].count;
}

// Allows four standard deviations of so many independent trials.
static void assert_rate(double rate, double expected, double trials) {
    assert_near(rate, expected, 4 * sqrt(expected * (1 - expected) / trials));
}

static double theory_of(const char *settings, const char *column) {
    ws_point_t *point = point_of("link", 1, "%s", settings);
    const double theory = point->model->theory(point->params, column);
    ws_point_destroy(point);
    return theory;
}

static outcome_t run_with_file(const char *text, const char *settings) {
    ws_attachment_t *file = ws_attachment_of_text(text, strlen(text));
    const outcome_t outcome =
        simulate(point_of("link", 1, "constellation=@%s %s",
                          ws_hash_hex(ws_attachment_hash(file)).text, settings),
                 1);
    ws_attachment_release(file);
    return outcome;
}

// The point of a label of DVB-S2's 16-APSK, whose two last bits are the signs of I and Q.
static double complex apsk_point(int label, double ratio) {
    const double degrees[] = {45, 15, 75, 45};
    const double complex point = (label < 12 ? ratio : 1) *
                                 cexp(I * degrees[label / 4] * M_PI / 180) /
                                 sqrt((1 + 3 * ratio * ratio) / 4);
    return (label & 2 ? -1 : 1) * creal(point) + (label & 1 ? -1 : 1) * cimag(point) * I;
}

// Integrates the noise over the directions from each point sent: beyond the cell of the point that
// is expected, a distance d is exceeded with the probability exp(-d^2 / N0).
static double ser_by_integration(const double complex *sent, const double complex *expected,
                                 int count, double noise_power) {
    double sum = 0;
    for (int k = 0; k < count; k++)
        for (int node = 0; node < NODES / 4; node++) {
            const double complex direction = cexp(I * 8 * M_PI * (node + 0.5) / NODES);
            double enter = 0, leave = INFINITY;
            for (int other = 0; other < count; other++) {
                const double complex step = expected[other] - expected[k];
                const double room =
                    creal(((expected[other] + expected[k]) / 2 - sent[k]) * conj(step));
                const double speed = creal(direction * conj(step));
                enter = speed < 0 ? fmax(enter, room / speed) : enter;
                leave = speed > 0 ? fmin(leave, room / speed) : leave;
            }
            sum += enter < leave
                       ? exp(-enter * enter / noise_power) - exp(-leave * leave / noise_power)
                       : 0;
        }
    return 1 - sum * 4 / NODES / count;
}

TEST(qam_4096_matches_its_closed_form) {
    const double arm = 2 * (1 - 1.0 / 64) * gaussian_tail(sqrt(3 * pow(10, 3.8) / 4095));
    const char *settings = "modulation=4096qam esn0_db=38 info_bits=1200 block_frames=8000";
    const outcome_t outcome = run(settings);
    assert_rate(ser_of(&outcome), arm * (2 - arm), 8e5);
    assert_rate(ber_of(&outcome), arm / 6, 9.6e6);
    assert_near(theory_of(settings, "ber"), arm / 6, 1e-6);
    settings = "modulation=4096qam channel=rayleigh esn0_db=40 info_bits=1200 block_frames=8000";
    const outcome_t faded = run(settings);
    assert_rate(ber_of(&faded), theory_of(settings, "ber"), 8e5);
}

TEST(apsk_matches_the_integral_over_its_cells) {
    double complex points[32];
    for (int label = 0; label < 16; label++)
        points[label] = apsk_point(label, 3.15);
    outcome_t outcome = run("modulation=16apsk ring_ratios=3.15 esn0_db=13 block_frames=4000");
    assert_rate(ser_of(&outcome), ser_by_integration(points, points, 16, pow(10, -1.3)), 1e6);
    const double unit = 1 / sqrt((4 + 12 * 2.84 * 2.84 + 16 * 5.27 * 5.27) / 32);
    for (int k = 0; k < 32; k++)
        points[k] = unit * (k < 4    ? cexp(I * M_PI * (2 * k + 1) / 4)
                            : k < 16 ? 2.84 * cexp(I * M_PI * (2 * k + 1) / 12)
                                     : 5.27 * cexp(I * M_PI * k / 8));
    outcome = run("modulation=32apsk esn0_db=16 block_frames=5000");
    assert_rate(ser_of(&outcome), ser_by_integration(points, points, 32, pow(10, -1.6)), 1e6);
}

TEST(a_file_that_equals_a_built_in_constellation_gives_its_results) {
    char apsk[1024] = "";
    for (int label = 0; label < 16; label++)
        ws_text_append(apsk, sizeof apsk, "%.17g%+.17gi\n", 3 * creal(apsk_point(label, 2.85)),
                       3 * cimag(apsk_point(label, 2.85)));
    const char *const cases[][2] = {
        {apsk, "16apsk"}, {"1,1\n1,-1\n-1,1\n-1,-1\n", "qpsk"}, {"5\n-5\n", "bpsk"}};
    const char *link = "code=conv channel=rician ebn0_db=3 block_frames=64";
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        const outcome_t own = run_with_file(cases[i][0], link);
        const outcome_t named =
            simulate(point_of("link", 1, "modulation=%s %s", cases[i][1], link), 1);
        assert_true(own.tally[WS_BIT_ERRORS].count > 0);
        assert_memory_equal(own.tally, named.tally, WS_STANDARD_CELLS * sizeof *own.tally);
    }
}

// The first labelling has the kernels of PAM, and the others are searched.
TEST(real_constellations_get_the_noise_of_their_ebn0) {
    const char *const pams[] = {"1\n3\n-1\n-3\n", "-3\n-1\n3\n1\n"};
    for (size_t i = 0; i < WS_COUNT_OF(pams); i++) {
        const outcome_t outcome = run_with_file(pams[i], "ebn0_db=6 block_frames=2000");
        assert_rate(ser_of(&outcome), 1.5 * gaussian_tail(sqrt(0.8 * pow(10, 0.6))), 1e6);
    }
    const outcome_t on_off = run_with_file("0\n1\n", "ebn0_db=6 block_frames=1000");
    assert_rate(ber_of(&on_off), gaussian_tail(sqrt(pow(10, 0.6))), 1e6);
}

TEST(the_binary_channels_match_their_closed_forms) {
    const struct {
        const char *settings;
        double ber;
    } cases[] = {{"bsc crossover=0.003", 0.003},
                 {"bsc crossover=0.5", 0.5},
                 {"bsc crossover=0", 0},
                 {"bec erasure=0.02", 0.01},
                 {"bec erasure=1", 0.5}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "channel=%s info_bits=100 block_frames=1e5",
                 cases[i].settings);
        const outcome_t outcome = run(settings);
        const double fer = 1 - pow(1 - cases[i].ber, 100);
        assert_rate(ber_of(&outcome), cases[i].ber, 1e7);
        assert_rate(fer_of(&outcome), fer, 1e5);
        assert_near(theory_of(settings, "fer"), fer, 1e-12);
        assert_near(theory_of(settings, "ber"), cases[i].ber, 1e-12);
    }
    const outcome_t rare = run("channel=bsc crossover=1e-6 block_frames=4e5");
    assert_rate(ber_of(&rare), 1e-6, 4e8);
}

// The code can bear far more erasures than the flips that guessing them would make.
TEST(a_decoder_knows_which_bits_are_erased) {
    const outcome_t erased = run("code=wifi-ldpc channel=bec erasure=0.35 block_frames=64");
    const outcome_t beyond = run("code=wifi-ldpc channel=bec erasure=0.52 block_frames=64");
    const outcome_t flipped = run("code=wifi-ldpc channel=bsc crossover=0.06 block_frames=64");
    assert_true(fer_of(&erased) == 0 && fer_of(&beyond) == 1 && fer_of(&flipped) == 0);
}

// Returns the mean over a Rician fade's amplitude of the chance that so many BPSK symbols are
// right.
static double all_right_in_a_fade(int symbols, double esn0, double k) {
    double sum = 0;
    for (int node = 0; node < NODES; node++) {
        const double r = 5 * (node + 0.5) / NODES, half = r * sqrt(k * (k + 1));
        double bessel = 0, term = 1;
        for (int n = 1; n < 60; n++) {
            bessel += term;
            term *= half * half / (n * n);
        }
        sum += 2 * (k + 1) * r * exp(-k - (k + 1) * r * r) * bessel *
               pow(1 - gaussian_tail(r * sqrt(2 * esn0)), symbols);
    }
    return sum * 5 / NODES;
}

TEST(block_fading_matches_the_integral_over_a_fade) {
    enum { BITS = 150, FRAMES = 20000 };
    const int lengths[] = {7, 100, BITS};
    for (size_t i = 0; i < 2 * WS_COUNT_OF(lengths); i++) {
        const int length = lengths[i / 2];
        const double k = i % 2 ? pow(10, 0.3) : 0, esn0 = pow(10, 1.5);
        const outcome_t outcome = simulate(
            point_of("link", 1,
                     "channel=%s fading_symbols=%d esn0_db=15 info_bits=%d block_frames=%d",
                     i % 2 ? "rician k_factor_db=3" : "rayleigh", length % BITS, BITS, FRAMES),
            1);
        const int whole_fades = BITS / length;
        assert_rate(fer_of(&outcome),
                    1 - pow(all_right_in_a_fade(length, esn0, k), whole_fades) *
                            all_right_in_a_fade(BITS % length, esn0, k),
                    FRAMES);
        // A fade's share of errors is at most 1/2, and about 1/6 where it has any.
        assert_rate(ber_of(&outcome), 1 - all_right_in_a_fade(1, esn0, k),
                    4.0 * FRAMES * whole_fades);
        assert_int_equal(outcome.shape.burst_bits, BITS);
    }
}

TEST(the_interval_of_the_ser_counts_fades) {
    ws_point_t *point = point_of("link", 1, "channel=rayleigh fading_symbols=100 esn0_db=10");
    const ws_cell_t tally[WS_STANDARD_CELLS + 6] = {
        [WS_FRAMES] = {1000}, [WS_LINK_SYMBOLS] = {1000000}, [WS_LINK_SYMBOL_ERRORS] = {100000}};
    double figures[11];
    point->model->report(point->params, tally, figures);
    assert_near(figures[3], 0.1, 1e-12);
    assert_near(figures[5] - figures[4], 2 * 1.96 * sqrt(0.09 / 1e4), 1e-4);
    ws_point_destroy(point);
}

// In the same fade, twice the energy would only halve the losses.
TEST(a_retransmission_meets_a_new_fade) {
    const outcome_t outcome = run("code=conv info_bits=50 channel=rayleigh fading_symbols=0 "
                                  "esn0_db=8 transmissions=2 block_frames=8000");
    assert_true(outcome.tally[WS_LINK_FIRST_ERRORS].count > 500);
    assert_true(10 * outcome.tally[WS_FRAME_ERRORS].count <
                outcome.tally[WS_LINK_FIRST_ERRORS].count);
}

TEST(phase_noise_matches_the_integral_over_its_angle) {
    const double rms = 15 * M_PI / 180, distance = sqrt(2 * pow(10, 0.8));
    double bpsk = 0, qpsk = 0;
    for (int node = 0; node < NODES; node++) {
        const double z = 16 * (node + 0.5) / NODES - 8;
        const double weight = exp(-z * z / 2) / sqrt(2 * M_PI) * 16 / NODES;
        bpsk += weight * gaussian_tail(distance * cos(2 * z * rms));
        qpsk += weight * gaussian_tail(distance * M_SQRT2 * cos(M_PI_4 + z * rms));
    }
    outcome_t outcome = run("phase_noise_deg=30 ebn0_db=8 block_frames=4000");
    assert_rate(ber_of(&outcome), bpsk, 4e6);
    outcome = run("modulation=qpsk phase_noise_deg=15 ebn0_db=8 block_frames=4000");
    assert_rate(ber_of(&outcome), qpsk, 4e6);
}

TEST(amplified_apsk_matches_the_integral_for_each_receiver_and_reference) {
    double complex sent[16], nominal[16], gain = 0;
    double energy = 0;
    const double level = pow(10, -0.6) / 1.1517, peak = 2.1587 * 2.1587 / 4 / 1.1517;
    for (int label = 0; label < 16; label++) {
        const double complex x = apsk_point(label, 2.85);
        const double r2 = level * pow(cabs(x), 2);
        sent[label] =
            sqrt(level) * x * 2.1587 / (1 + 1.1517 * r2) * cexp(I * 4.0033 * r2 / (1 + 9.104 * r2));
        gain += sent[label] * conj(x) / 16;
        energy += pow(cabs(sent[label]), 2) / 16;
    }
    for (int label = 0; label < 16; label++)
        nominal[label] = gain * apsk_point(label, 2.85);
    const char *const references[] = {"output", "saturation", "linear"};
    const double energies[] = {energy, peak, level * 2.1587 * 2.1587};
    for (size_t i = 0; i < 6; i++) {
        ws_point_t *point =
            point_of("link", 1,
                     "modulation=16apsk amplifier=saleh backoff_db=6 esn0_db=15 snr_reference=%s "
                     "receiver_points=%s block_frames=2000",
                     references[i / 2], i % 2 ? "distorted" : "nominal");
        const int key =
            ws_param_find(point->model->params, point->model->param_count, "output_backoff_db");
        assert_near(ws_params_real(point->params, (size_t)key), 10 * log10(peak / energy), 2e-6);
        const outcome_t outcome = simulate(point, 1);
        assert_rate(
            ser_of(&outcome),
            ser_by_integration(sent, i % 2 ? sent : nominal, 16, energies[i / 2] / pow(10, 1.5)),
            5e5);
    }
}

// At the saturation of its input, Rapp's amplifier loses 3 / p dB.
TEST(a_constant_envelope_only_loses_power) {
    const outcome_t outcome = run("modulation=qpsk amplifier=rapp rapp_smoothness=2 backoff_db=0 "
                                  "snr_reference=saturation ebn0_db=6 block_frames=2000");
    assert_rate(ber_of(&outcome), gaussian_tail(sqrt(2 * pow(10, 0.6) / M_SQRT2)), 2e6);
}

TEST(theory_is_silent_about_what_it_does_not_cover) {
    const char *const uncovered[] = {"modulation=16apsk ebn0_db=5", "phase_noise_deg=1 ebn0_db=5",
                                     "modulation=16qam amplifier=rapp ebn0_db=5",
                                     "channel=rayleigh fading_symbols=10 ebn0_db=5",
                                     "code=conv channel=bsc crossover=0.1"};
    for (size_t i = 0; i < WS_COUNT_OF(uncovered); i++)
        assert_true(isnan(theory_of(uncovered[i], "fer")));
    assert_near(theory_of("channel=rayleigh fading_symbols=10 ebn0_db=0", "ber"),
                (1 - M_SQRT1_2) / 2, 1e-5);
}

TEST(values_that_do_nothing_give_the_same_point) {
    const char *const idle[] = {"fading_symbols=1", "amplifier=none", "phase_noise_deg=0",
                                "ring_ratios=2.85"};
    const char *link = "modulation=16apsk channel=rayleigh ebn0_db=5";
    ws_point_t *plain = point_of("link", 1, "%s", link);
    for (size_t i = 0; i < WS_COUNT_OF(idle); i++) {
        ws_point_t *point = point_of("link", 1, "%s %s", link, idle[i]);
        assert_true(ws_hash_equal(&point->identity, &plain->identity));
        ws_point_destroy(point);
    }
    ws_point_destroy(plain);
}

TEST(every_instruction_set_gives_the_same_results) {
    const char *const links[] = {
        "modulation=32apsk channel=rician fading_symbols=9 phase_noise_deg=4 ebn0_db=7",
        "modulation=256qam amplifier=saleh receiver_points=distorted ebn0_db=12",
        "modulation=16apsk amplifier=rapp ebn0_db=4 transmissions=2",
        "modulation=4096qam ebn0_db=14",
        "channel=bsc crossover=0.05",
        "channel=bec erasure=0.4"};
    for (size_t i = 0; i < WS_COUNT_OF(links); i++) {
        outcome_t outcomes[3];
        for (int isa = 0; isa < 3; isa++) {
            ws_isa_cap((ws_isa_t)isa);
            outcomes[isa] =
                simulate(point_of("link", 1, "code=conv block_frames=40 %s", links[i]), 1);
            assert_true(ws_hash_equal(&outcomes[isa].digest, &outcomes[0].digest));
        }
        assert_true(outcomes[0].tally[WS_FRAME_ERRORS].count +
                        outcomes[0].tally[WS_LINK_FIRST_ERRORS].count >
                    0);
    }
}

TEST(a_plug_in_gets_the_rings_that_it_asks_for) {
    ws_error_t error;
    ws_coder_t *coder = ws_coder_new("modulation=16apsk ring_ratios=3.15", &error);
    assert_non_null(coder);
    assert_near(ws_constellation_point(ws_coder_constellation(coder), 0).i,
                creal(apsk_point(0, 3.15)), 1e-6);
    ws_coder_destroy(coder);
}

TEST(bad_settings_are_refused) {
    const char *const cases[][2] = {
        {"channel=bsc ebn0_db=3", "takes no SNR, but needs crossover"},
        {"channel=bec crossover=0.1", "needs erasure"},
        {"channel=bsc crossover=0.6", "from 0 to 0.5"},
        {"channel=bec erasure=0.1 modulation=qpsk", "leave out modulation"},
        {"channel=bec erasure=0.1 code=nr-ldpc mcs=3", "leave out mcs"},
        {"ebn0_db=1 modulation=16apsk ring_ratios=2/3", "one ratio above 1"},
        {"ebn0_db=1 modulation=32apsk ring_ratios=5/3", "two rising ratios"},
        {"ebn0_db=1 amplifier=saleh saleh_coefficients=2/1/4", "four numbers"},
        {"ebn0_db=1 amplifier=saleh saleh_coefficients=2/0/4/9", "four numbers"},
        {"ebn0_db=1 amplifier=rapp output_backoff_db=2", "follows from backoff_db"}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        assert_contains(refusal_of("link", cases[i][0]), cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(qam_4096_matches_its_closed_form),
        cmocka_unit_test(apsk_matches_the_integral_over_its_cells),
        cmocka_unit_test(a_file_that_equals_a_built_in_constellation_gives_its_results),
        cmocka_unit_test(real_constellations_get_the_noise_of_their_ebn0),
        cmocka_unit_test(the_binary_channels_match_their_closed_forms),
        cmocka_unit_test(a_decoder_knows_which_bits_are_erased),
        cmocka_unit_test(block_fading_matches_the_integral_over_a_fade),
        cmocka_unit_test(the_interval_of_the_ser_counts_fades),
        cmocka_unit_test(a_retransmission_meets_a_new_fade),
        cmocka_unit_test(phase_noise_matches_the_integral_over_its_angle),
        cmocka_unit_test(amplified_apsk_matches_the_integral_for_each_receiver_and_reference),
        cmocka_unit_test(a_constant_envelope_only_loses_power),
        cmocka_unit_test(theory_is_silent_about_what_it_does_not_cover),
        cmocka_unit_test(values_that_do_nothing_give_the_same_point),
        cmocka_unit_test(every_instruction_set_gives_the_same_results),
        cmocka_unit_test(a_plug_in_gets_the_rings_that_it_asks_for),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
