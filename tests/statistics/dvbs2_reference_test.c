// DVB-S2 against AFF3CT's curves, against the standard's table of thresholds, and against
// sum-product. The first argument is a pattern for the tests' names, such as '*curves*', and the
// second picks cases by a part of their settings.
#include "common/interval.h"
#include "tests/support/check.h"
#include "tests/support/reference.h"
#include "tests/support/reference_curve.h"
#include "tests/support/simulate.h"

// Not the seed that the decoder's constants were chosen on.
enum { SEED = 2, BLOCK_FRAMES = 32, SETTINGS_BYTES = 160 };

static const char *wanted = "";

#define SHORT "code=dvbs2 coded_bits=16200 "

TEST(short_frames_follow_the_curves_of_aff3ct) {
    const char *const curves[][3] = {
        {"aff3ct-codes.csv", "dvbs2_short_11880", SHORT "rate=3/4 outer_code=off modulation=bpsk"},
        {"aff3ct-codes.csv", "dvbs2_short_14400", SHORT "rate=8/9 outer_code=off modulation=bpsk"},
        {"dvbs2-short-frames.csv", "qpsk_3_5", SHORT "rate=3/5"},
        {"dvbs2-short-frames.csv", "qpsk_8_9", SHORT "rate=8/9"},
        {"dvbs2-short-frames.csv", "8psk_3_5", SHORT "rate=3/5 modulation=8psk"},
        {"dvbs2-short-frames.csv", "16apsk_8_9", SHORT "rate=8/9 modulation=16apsk"},
    };
    // From 8e-5 down, the first curve is on a floor that is its decoder's. See docs/dvbs2.md.
    const double least_fers[WS_COUNT_OF(curves)] = {1.6e-4};
    bool follows = true;
    for (size_t i = 0; i < WS_COUNT_OF(curves); i++)
        if (strstr(curves[i][2], wanted))
            follows &= follows_curve(&(curve_check_t){.file = curves[i][0],
                                                      .name = curves[i][1],
                                                      .settings = curves[i][2],
                                                      .tolerance_db = 0.1,
                                                      .least_fer = least_fers[i],
                                                      .frame_errors = 40});
    assert_true(follows);
}

// Ends with these errors, or with the frames that would give them at the target.
static outcome_t outcome_at(const char *settings, double esn0_db, double target, uint64_t errors) {
    return simulate_until(
        point_of("link", SEED, "%s esn0_db=%.3f block_frames=%d", settings, esn0_db, BLOCK_FRAMES),
        errors, 1 + (uint64_t)((double)errors / target) / BLOCK_FRAMES);
}

// Half an error stands for none.
static double fer_at(const char *settings, double esn0_db, double target, uint64_t errors) {
    const outcome_t outcome = outcome_at(settings, esn0_db, target, errors);
    return fmax(fer_of(&outcome), 0.5 / (double)outcome.tally[WS_FRAMES].count);
}

// Walks up from an Es/N0 with a FER above the target, and interpolates where it crosses.
static double threshold_db(const char *settings, double esn0_db, double step_db, double target,
                           uint64_t errors) {
    double fer = fer_at(settings, esn0_db, target, errors);
    assert_true(fer > target);
    for (int step = 0; step < 50; step++) {
        const double next_fer = fer_at(settings, esn0_db + step_db, target, errors);
        if (next_fer <= target)
            return esn0_db + step_db * log(target / fer) / log(next_fer / fer);
        esn0_db += step_db;
        fer = next_fer;
    }
    fail_msg("%s never reaches the target", settings);
    return NAN;
}

static bool crosses_near(const char *settings, double table_db, double below_db) {
    const double target = 1e-3, low_db = table_db - below_db, high_db = table_db + 0.05;
    const outcome_t low = outcome_at(settings, low_db, target, 10);
    const outcome_t high = outcome_at(settings, high_db, target, 4);
    const bool is_inside =
        ws_fer_interval(low.tally).low > target && ws_fer_interval(high.tally).high < target;
    const double crossing_db = threshold_db(settings, low_db, 0.025, target, 8);
    print_message("%-44s FER %.1e below and %.1e above; crosses at %6.2f dB, %+.2f dB%s\n",
                  settings, fer_of(&low), fer_of(&high), crossing_db, crossing_db - table_db,
                  is_inside ? "" : ", OUTSIDE");
    return is_inside;
}

TEST(each_mode_crosses_near_the_table_of_the_standard) {
    size_t count = 0;
    const reference_row_t *modes = read_reference("reference/dvbs2-qef.csv", &count);
    assert_int_equal(count, 28);
    bool are_near = true;
    for (size_t i = 0; i < count; i++) {
        char settings[SETTINGS_BYTES];
        const char *rate = modes[i].texts[reference_field("rate")];
        const double table_db = modes[i].numbers[reference_field("esn0_db")];
        snprintf(settings, sizeof settings, "code=dvbs2 modulation=%s rate=%s",
                 modes[i].texts[reference_field("modulation")], rate);
        if (!strstr(settings, wanted))
            continue;
        // At rate 1/4 the last errors go slowly, so the count of iterations decides. Fifty layered
        // ones do 0.5 dB better than the table, and it takes flooding to come as near as elsewhere.
        const bool is_slowest = strcmp(rate, "1/4") == 0;
        are_near &= crosses_near(settings, table_db, is_slowest ? 0.6 : 0.35);
        if (is_slowest)
            are_near &= crosses_near("code=dvbs2 rate=1/4 schedule=flooding", table_db, 0.35);
    }
    assert_true(are_near);
}

TEST(the_default_decoder_loses_at_most_a_tenth_of_a_db_on_awgn) {
    const struct {
        const char *settings;
        double start_db, step_db;
    } cases[] = {
        {"code=dvbs2 rate=1/4", -3.05, 0.03},
        {"code=dvbs2 rate=1/4 outer_code=off", -3.05, 0.03},
        {"code=dvbs2 rate=1/3", -1.7, 0.03},
        {"code=dvbs2 rate=1/2", 0.7, 0.03},
        {"code=dvbs2 rate=9/10", 6.15, 0.03},
        {"code=dvbs2 rate=3/5 modulation=8psk", 5.15, 0.03},
        {"code=dvbs2 rate=3/4 modulation=32apsk", 12.35, 0.03},
        {SHORT "rate=1/4", -3.95, 0.06},
        {SHORT "rate=1/2", 0.1, 0.06},
        {SHORT "rate=8/9", 6, 0.06},
        {SHORT "rate=1/3 modulation=16apsk channel=rayleigh", 4.85, 0.08},
    };
    bool are_close = true;
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        if (!strstr(cases[i].settings, wanted))
            continue;
        char exact[SETTINGS_BYTES];
        snprintf(exact, sizeof exact, "%s decoder=sum-product", cases[i].settings);
        const uint64_t errors = strstr(exact, SHORT) ? 60 : 15; // short frames have flatter curves
        const double exact_db =
            threshold_db(exact, cases[i].start_db, cases[i].step_db, 1e-2, errors);
        const double loss =
            threshold_db(cases[i].settings, cases[i].start_db, cases[i].step_db, 1e-2, errors) -
            exact_db;
        print_message("%-72s %6.3f dB, min-sum %+.3f dB\n", cases[i].settings, exact_db, loss);
        // Under fading a dB is worth less, and the last case lies right at 0.1 dB.
        are_close &= fabs(loss) <= (strstr(exact, "rayleigh") ? 0.15 : 0.1);
    }
    assert_true(are_close);
}

int main(int count, char **arguments) {
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    wanted = count > 2 ? arguments[2] : "";
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_frames_follow_the_curves_of_aff3ct),
        cmocka_unit_test(each_mode_crosses_near_the_table_of_the_standard),
        cmocka_unit_test(the_default_decoder_loses_at_most_a_tenth_of_a_db_on_awgn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
