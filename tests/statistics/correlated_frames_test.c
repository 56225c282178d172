// How often the intervals of a model with correlated frames hold the value of a long run.
#include "tests/support/check.h"
#include "tests/support/fading_model.h"
#include "tests/support/toy_runs.h"

enum { LONG_BLOCKS = 2000000 };

static const char *const POINTS[] = {"snr_db=-9",
                                     "snr_db=-3",
                                     "snr_db=2",
                                     "snr_db=6",
                                     "snr_db=-2 diversity=8",
                                     "snr_db=3 transmissions=1"};

TEST(the_throughput_is_covered_at_any_length_and_under_the_default_rule) {
    static const struct {
        const char *rule;
        int seeds;
    } RULES[] = {
        {"frames=200", 1000}, {"frames=800", 1000}, {"frames=5000", 1000}, {"min_frames=0", 600}};
    for (size_t i = 0; i < WS_COUNT_OF(POINTS); i++) {
        const double truth = fading_long_run(POINTS[i], "throughput_mbps", LONG_BLOCKS);
        for (size_t j = 0; j < WS_COUNT_OF(RULES); j++) {
            char settings[128];
            snprintf(settings, sizeof settings, "%s %s", POINTS[i], RULES[j].rule);
            const double covered =
                fading_coverage(settings, "throughput_mbps", truth, RULES[j].seeds);
            printf("%-42s %5.2f Mb/s, covered %.1f %%\n", settings, truth, 100 * covered);
            assert_between(covered, 0.91, 0.999);
        }
    }
}

TEST(error_rates_are_covered_when_errors_end_the_point) {
    static const char *const FIGURES[] = {"fer", "ber", "first_fer"};
    for (size_t i = 0; i < WS_COUNT_OF(FIGURES); i++) {
        const double truth = fading_long_run("snr_db=0", FIGURES[i], LONG_BLOCKS);
        const double covered =
            fading_coverage("snr_db=0 min_frame_errors=100", FIGURES[i], truth, 1000);
        printf("%-10s %.4f, covered %.1f %%\n", FIGURES[i], truth, 100 * covered);
        assert_between(covered, 0.92, 0.99);
    }
}

static double true_threshold_db(const char *settings, const char *figure, double target) {
    double low_db = -8, high_db = 16;
    for (int halving = 0; halving < 12; halving++) {
        char text[128];
        const double middle_db = (low_db + high_db) / 2;
        snprintf(text, sizeof text, "%s snr_db=%.6f", settings, middle_db);
        const bool is_above = fading_long_run(text, figure, LONG_BLOCKS / 4) > target;
        *(is_above == ws_is_error_rate(figure) ? &low_db : &high_db) = middle_db;
    }
    return (low_db + high_db) / 2;
}

TEST(thresholds_are_covered) {
    enum { SEEDS = 200 };
    static const struct {
        const char *settings, *figure;
        double target;
    } CASES[] = {{"transmissions=4", "throughput_share", 0.7},
                 {"transmissions=4", "first_fer", 0.1},
                 {"transmissions=1", "fer", 0.1}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const double truth = true_threshold_db(CASES[i].settings, CASES[i].figure, CASES[i].target);
        int covered = 0;
        for (int seed = 1; seed <= SEEDS; seed++) {
            toy_run_t run = toy_run(
                toy_sweep_of("model=toy_fading seed=%d %s target=%g target_of=%s tolerance_db=0.4",
                             seed, CASES[i].settings, CASES[i].target, CASES[i].figure));
            const ws_interval_t x = toy_crossing_of(run.job, CASES[i].figure, CASES[i].target).x;
            covered += x.low <= truth && truth <= x.high;
            toy_run_clear(&run);
        }
        printf("%-16s %.2f dB, covered %.1f %%\n", CASES[i].figure, truth, 100.0 * covered / SEEDS);
        assert_between((double)covered / SEEDS, 0.9, 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_throughput_is_covered_at_any_length_and_under_the_default_rule),
        cmocka_unit_test(error_rates_are_covered_when_errors_end_the_point),
        cmocka_unit_test(thresholds_are_covered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
