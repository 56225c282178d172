// What the default decoder loses against the exact one. Both see the same noise, and the seed is
// not the one that min-sum's constants were chosen on.
#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "waveform/ldpc/ccsds/codes.h"
#include "waveform/ldpc/wifi_codes.h"

#include <stdio.h>

enum { SEED = 2, BLOCK_FRAMES = 128 };

static const double TARGET_FER = 1e-2;

// Ends with these errors, or with the frames that would give them at the target.
static double fer_at(const char *code, const char *decoder, double ebn0_db, uint64_t errors) {
    const outcome_t outcome =
        simulate_until(point_of("link", SEED, "%s decoder=%s ebn0_db=%.3f block_frames=%d", code,
                                decoder, ebn0_db, BLOCK_FRAMES),
                       errors, (uint64_t)((double)errors / TARGET_FER) / BLOCK_FRAMES);
    return fer_of(&outcome);
}

static double rough_threshold_db(const char *code) {
    double low_db = -1, high_db = 30;
    while (high_db - low_db > 0.05) {
        const double middle_db = (low_db + high_db) / 2;
        *(fer_at(code, "min-sum", middle_db, 10) > TARGET_FER ? &low_db : &high_db) = middle_db;
    }
    return low_db;
}

// Walks from `start_db` until it crosses the target, and interpolates there.
static double threshold_db(const char *code, const char *decoder, double start_db,
                           uint64_t errors) {
    double ebn0_db = start_db, fer = fer_at(code, decoder, ebn0_db, errors);
    // Only the steepest curves get so few errors, and a long step would find none on them.
    const double step_db = (fer > TARGET_FER ? 1 : -1) * (errors < 50 ? 0.03 : 0.1);
    for (int step = 0; step < 20; step++) {
        const double next_fer = fer_at(code, decoder, ebn0_db + step_db, errors);
        if ((next_fer > TARGET_FER) != (fer > TARGET_FER)) {
            assert_true(fer > 0 && next_fer > 0);
            return ebn0_db + step_db * log(TARGET_FER / fer) / log(next_fer / fer);
        }
        ebn0_db += step_db;
        fer = next_fer;
    }
    fail_msg("%s never reaches the target", code);
    return NAN;
}

static void check_loss(const char *code, uint64_t errors, double max_loss_db) {
    const double min_sum_db = threshold_db(code, "min-sum", rough_threshold_db(code), errors);
    const double exact_db = threshold_db(code, "sum-product", min_sum_db - 0.05, errors);
    print_message("%-70s %6.3f dB, min-sum %+.3f dB\n", code, exact_db, min_sum_db - exact_db);
    assert_near(min_sum_db, exact_db, max_loss_db);
}

TEST(the_wifi_codes_lose_under_a_quarter_of_a_db) {
    for (size_t i = 0; i < WS_WIFI_CODE_COUNT; i++) {
        char code[128];
        snprintf(code, sizeof code, "code=wifi-ldpc coded_bits=%zu info_bits=%zu",
                 ws_wifi_codes[i].coded_bits, ws_wifi_codes[i].info_bits);
        check_loss(code, 300, 0.25);
    }
}

TEST(the_nr_codes_lose_under_four_tenths_of_a_db) {
    // Long codes have steep curves, so fewer errors place them as well.
    const struct {
        unsigned info_bits, errors;
    } sizes[] = {{200, 500}, {1000, 300}, {3840, 100}, {8448, 60}};
    const double rates[] = {1.0 / 3, 0.5, 2.0 / 3, 0.8, 0.9};
    for (size_t size = 0; size < WS_COUNT_OF(sizes); size++)
        for (size_t rate = 0; rate < WS_COUNT_OF(rates); rate++) {
            char code[128];
            snprintf(code, sizeof code, "code=nr-ldpc modulation=qpsk coded_bits=%.0f info_bits=%u",
                     2 * round(sizes[size].info_bits / rates[rate] / 2), sizes[size].info_bits);
            check_loss(code, sizes[size].errors, 0.4);
        }
}

TEST(dense_modulations_and_fading_lose_no_more) {
    check_loss("code=wifi-ldpc rate=5/6 modulation=1024qam", 300, 0.25);
    check_loss("code=wifi-ldpc rate=1/2 modulation=16qam channel=rayleigh", 300, 0.25);
    check_loss("code=nr-ldpc rate=3/4 modulation=1024qam channel=rayleigh", 300, 0.4);
    check_loss("code=nr-ldpc rate=1/3 modulation=256qam", 300, 0.4);
}

TEST(the_ccsds_codes_lose_under_a_tenth_of_a_db) {
    for (const ws_ccsds_code_t *code = ws_ccsds_codes; code < ws_ccsds_codes + WS_CCSDS_CODE_COUNT;
         code++) {
        char settings[128];
        snprintf(settings, sizeof settings, "code=ccsds-ldpc coded_bits=%zu info_bits=%zu",
                 code->coded_bits, code->info_bits);
        check_loss(settings, code->info_bits > 8000 ? 20 : code->info_bits > 2000 ? 60 : 300, 0.1);
    }
}

// An argument picks tests by a pattern of their name.
int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_wifi_codes_lose_under_a_quarter_of_a_db),
        cmocka_unit_test(the_nr_codes_lose_under_four_tenths_of_a_db),
        cmocka_unit_test(dense_modulations_and_fading_lose_no_more),
        cmocka_unit_test(the_ccsds_codes_lose_under_a_tenth_of_a_db),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
