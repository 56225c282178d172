// Searches on the toy model, whose waterfall is known.
#include "common/quantiles.h"
#include "tests/support/check.h"
#include "tests/support/toy_runs.h"

static double true_threshold(double centre, double slope, double fer) {
    return centre - ws_normal_quantile(fer) / slope;
}

// Returns the frames with which one point at the crossing would give this tolerance.
static double least_frames(double slope, double fer, double tolerance) {
    const double z = ws_normal_quantile(fer), fall = slope * exp(-z * z / 2) / sqrt(2 * M_PI);
    return fer * (1 - fer) * pow(WS_Z_95 / (fall * tolerance), 2);
}

TEST(thresholds_meet_their_tolerance_and_cover_the_truth_at_little_cost) {
    static const struct {
        const char *settings, *figure;
        double slope, fer, target;
    } CASES[] = {{"block_frames=32", "fer", 2, 0.1, 0.1},
                 {"block_frames=32 own_noise=on", "fer", 2, 0.1, 0.1},
                 {"block_frames=256", "fer", 3, 0.002, 0.002},
                 {"block_frames=32 model=toy_rising", "delivered", 2, 0.3, 0.7}};
    enum { SEEDS = 200 };
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        double covered = 0, frames = 0;
        for (int seed = 1; seed <= SEEDS; seed++) {
            const double centre = 10 + 0.137 * seed;
            toy_run_t run = toy_run(toy_sweep_of(
                "%s seed=%d centre=%g slope=%g target=%g target_of=%s", CASES[i].settings, seed,
                centre, CASES[i].slope, CASES[i].target, CASES[i].figure));
            const ws_crossing_t crossing =
                toy_crossing_of(run.job, CASES[i].figure, CASES[i].target);
            const double truth = true_threshold(centre, CASES[i].slope, CASES[i].fer);
            assert_between(crossing.error, 0, 0.05);
            covered += crossing.x.low <= truth && truth <= crossing.x.high;
            frames += (double)toy_curve_of(run.job, "fer").all_frames;
            toy_run_clear(&run);
        }
        assert_between(covered / SEEDS, 0.91, 0.995);
        assert_between(frames / SEEDS / least_frames(CASES[i].slope, CASES[i].fer, 0.05), 1,
                       41.0 / 5);
    }
}

// With small blocks, one error in the first puts a point "surely" above the target.
TEST(an_early_error_does_not_mislead_the_search_for_a_low_rate) {
    for (int seed = 1; seed <= 150; seed++) {
        toy_run_t run = toy_run(toy_sweep_of(
            "seed=%d centre=20.4 block_frames=64 target=0.001 tolerance_db=0.2", seed));
        const ws_crossing_t crossing = toy_crossing_of(run.job, "fer", 0.001);
        assert_near(crossing.x.value, true_threshold(20.4, 2, 0.001), 0.3);
        toy_run_clear(&run);
    }
}

TEST(a_target_beyond_a_floor_or_a_ceiling_is_given_up_soon) {
    static const struct {
        const char *settings, *figure;
        double target, low, high;
    } CASES[] = {{"centre=20 floor=0.03", "fer", 0.01, 99, NAN},
                 {"centre=500", "fer", 0.1, 99, NAN},
                 {"centre=-50", "fer", 0.1, NAN, 0},
                 {"centre=20 floor=0.2 model=toy_rising", "delivered", 0.9, 99, NAN},
                 {"centre=20 model=toy_rising", "delivered", 1.5, 99, NAN}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        toy_run_t run = toy_run(toy_sweep_of("%s block_frames=256 target=%g target_of=%s",
                                             CASES[i].settings, CASES[i].target, CASES[i].figure));
        const ws_interval_t x = toy_crossing_of(run.job, CASES[i].figure, CASES[i].target).x;
        assert_true(isnan(x.value));
        assert_true(isnan(CASES[i].low) ? x.high == CASES[i].high : x.low == CASES[i].low);
        assert_between((double)run.computed_blocks, 1, 80);
        toy_run_clear(&run);
    }
}

TEST(a_step_is_enclosed_and_a_floor_at_the_target_ends_at_max_frames) {
    toy_run_t run = toy_run(toy_sweep_of("centre=17.3337 slope=1e9 block_frames=64 target=0.1"));
    const ws_interval_t x = toy_crossing_of(run.job, "fer", 0.1).x;
    assert_between(17.3337, x.low, x.high);
    assert_true(x.high - x.low <= 0.05);
    toy_run_again(&run,
                  toy_sweep_of("centre=20 floor=0.1 block_frames=64 target=0.1 max_frames=2e4"));
    const toy_curve_t curve = toy_curve_of(run.job, "fer");
    size_t at_limit = 0;
    for (size_t i = 0; i < curve.count; i++)
        at_limit += curve.reasons[i] == WS_MAX_FRAMES;
    assert_true(at_limit > 0);
    toy_run_clear(&run);
}

TEST(an_automatic_curve_runs_from_the_top_of_its_waterfall_to_its_limit) {
    static const double SLOPES[] = {0.1, 0.5, 2, 8};
    for (int seed = 1; seed <= 40; seed++) {
        const double slope = SLOPES[seed % 4], centre = 30 + 0.37 * seed;
        toy_run_t run = toy_run(toy_sweep_of("snr=auto centre=%g slope=%g seed=%d block_frames=64",
                                             centre, slope, seed));
        const toy_curve_t curve = toy_curve_of(run.job, "fer");
        assert_between((double)curve.count, 6, 20);
        assert_true(curve.items[0].y.value > 0.85 && curve.items[2].y.value < 0.9);
        assert_between(curve.items[curve.count - 1].y.value, 1e-4, 1e-3);
        for (size_t i = 0; i < curve.count; i++) {
            assert_int_equal(curve.reasons[i], WS_RULE_MET);
            assert_true(i + 1 == curve.count || curve.items[i].y.value >= 1e-3);
            assert_true(i == 0 || curve.items[i].y.value * 15 > curve.items[i - 1].y.value);
            assert_near(remainder(curve.items[i].x, 0.01), 0, 1e-9);
        }
        // Finding the curve takes little beside its points.
        assert_true((double)run.computed_blocks * 64 < 1.6 * (double)curve.all_frames);
        toy_run_clear(&run);
    }
}

TEST(an_automatic_curve_ends_on_a_floor) {
    toy_run_t run = toy_run(toy_sweep_of("snr=auto centre=10 floor=0.01 block_frames=64"));
    const toy_curve_t curve = toy_curve_of(run.job, "fer");
    assert_near(curve.items[curve.count - 1].y.value, 0.01, 0.003);
    assert_between(curve.items[curve.count - 1].x, 13, 50);
    toy_run_clear(&run);
}

TEST(a_curve_that_follows_a_figure_covers_its_rise) {
    toy_run_t run = toy_run(toy_sweep_of("model=toy_rising snr=auto centre=43.3 block_frames=256 "
                                         "precision_of=delivered precision=0.3"
                                         " max_frames=2e4"));
    const toy_curve_t curve = toy_curve_of(run.job, "delivered");
    assert_true(curve.items[0].y.value < 0.03 && curve.items[curve.count - 1].y.value > 0.97);
    assert_true(curve.items[curve.count - 1].x - curve.items[0].x < 6);
    for (size_t i = 1; i < curve.count; i++)
        assert_true(curve.items[i].y.value - curve.items[i - 1].y.value < 0.25);
    toy_run_clear(&run);
}

TEST(later_sweeps_reuse_the_points_of_a_search) {
    toy_run_t run = toy_run(toy_sweep_of("snr=auto centre=21.1 block_frames=64"));
    const toy_curve_t first = toy_curve_of(run.job, "fer");
    for (size_t i = 0; i < first.count; i++) {
        toy_run_again(&run, toy_sweep_of("snr=%g centre=21.1 block_frames=64", first.items[i].x));
        assert_int_equal(run.computed_blocks, 0);
        assert_int_equal(toy_curve_of(run.job, "fer").all_frames, first.frames[i]);
    }
    toy_run_again(&run, toy_sweep_of("snr=auto centre=21.1 block_frames=64 min_frame_errors=400"));
    const toy_curve_t stricter = toy_curve_of(run.job, "fer");
    assert_true(stricter.count + 1 >= first.count);
    for (size_t i = 0; i + 1 < first.count; i++)
        assert_true(stricter.items[i].x == first.items[i].x);
    toy_run_clear(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(thresholds_meet_their_tolerance_and_cover_the_truth_at_little_cost),
        cmocka_unit_test(an_early_error_does_not_mislead_the_search_for_a_low_rate),
        cmocka_unit_test(a_target_beyond_a_floor_or_a_ceiling_is_given_up_soon),
        cmocka_unit_test(a_step_is_enclosed_and_a_floor_at_the_target_ends_at_max_frames),
        cmocka_unit_test(an_automatic_curve_runs_from_the_top_of_its_waterfall_to_its_limit),
        cmocka_unit_test(an_automatic_curve_ends_on_a_floor),
        cmocka_unit_test(a_curve_that_follows_a_figure_covers_its_rise),
        cmocka_unit_test(later_sweeps_reuse_the_points_of_a_search),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
