// The stop rule, the intervals and the searches, for a model whose frames are correlated and whose
// blocks differ in their frames.
#include "tests/support/check.h"
#include "tests/support/fading_model.h"
#include "tests/support/toy_model.h"
#include "tests/support/toy_runs.h"
#include "waveform/runtime/runner.h"

static toy_run_t run_of(const char *settings) {
    return toy_run(toy_sweep_of("model=toy_fading %s", settings));
}

static const ws_prefix_t *prefix_of(const toy_run_t *run, size_t position) {
    return ws_fold_prefix(ws_job_fold(run->job, position));
}

static ws_interval_t interval_of(const toy_run_t *run, const char *figure) {
    return toy_curve_of(run->job, figure).items[0].y;
}

static ws_stop_reason_t reason_of(const toy_run_t *run) {
    return ws_fold_reason(ws_job_fold(run->job, 0));
}

TEST(blocks_that_all_agree_give_a_bound_and_end_within_a_few_hundred) {
    toy_run_t run = run_of("snr_db=90");
    const uint64_t blocks = prefix_of(&run, 0)->blocks;
    assert_between((double)blocks, 150, 300);
    assert_int_equal(reason_of(&run), WS_RULE_MET);
    assert_near(interval_of(&run, "fer").high, ws_binomial_interval(0, blocks).high, 1e-12);
    assert_near(interval_of(&run, "first_fer").high, interval_of(&run, "fer").high, 1e-12);
    assert_between(interval_of(&run, "throughput_share").low, 0.98, 0.99);
    assert_true(interval_of(&run, "throughput_mbps").high == 40);
    toy_run_again(&run, toy_sweep_of("model=toy_fading snr_db=-90 precision_of=throughput_mbps"));
    assert_int_equal(prefix_of(&run, 0)->blocks, blocks);
    assert_int_equal(reason_of(&run), WS_NEAR_ZERO);
    assert_true(interval_of(&run, "throughput_mbps").low == 0);
    assert_between(interval_of(&run, "throughput_mbps").high, 0.4, 0.8);
    toy_run_clear(&run);
}

TEST(one_block_gives_wide_intervals) {
    static const char *const FIGURES[] = {"fer", "ber", "first_fer", "throughput_share"};
    toy_run_t run = run_of("snr_db=-3 frames=1");
    for (size_t i = 0; i < WS_COUNT_OF(FIGURES); i++) {
        const ws_interval_t interval = interval_of(&run, FIGURES[i]);
        assert_between(interval.low, 0, interval.value);
        assert_between(interval.high, fmax(interval.value, interval.low + 0.75), 1);
    }
    toy_run_clear(&run);
}

TEST(the_intervals_cover_the_long_run) {
    static const char *const FIGURES[] = {"throughput_mbps", "first_fer", "fer"};
    for (size_t i = 0; i < WS_COUNT_OF(FIGURES); i++) {
        const double truth = fading_long_run("snr_db=-3", FIGURES[i], 50000);
        assert_between(fading_coverage("snr_db=-3 frames=300", FIGURES[i], truth, 300), 0.92,
                       0.995);
    }
}

TEST(a_few_bad_blocks_end_no_point) {
    toy_run_t run = run_of("snr_db=-90 min_frame_errors=1");
    assert_int_equal(prefix_of(&run, 0)->blocks, WS_LEAST_SPREAD_BLOCKS);
    toy_run_again(&run,
                  toy_sweep_of("model=toy_fading snr_db=-5 min_frame_errors=1 precision=0.2"));
    const ws_interval_t fer = interval_of(&run, "fer");
    assert_between((fer.high - fer.low) / 2 / fer.value, 0.15, 0.2);
    toy_run_clear(&run);
}

TEST(a_number_of_frames_gives_the_shortest_prefix_that_has_them) {
    static const char *const RULES[] = {"frames=1000", "max_frames=1000",
                                        "min_frames=1000 precision=0.5",
                                        "min_frame_errors=1e6 max_frames=1000"};
    for (size_t i = 0; i < WS_COUNT_OF(RULES); i++) {
        toy_run_t run = run_of(RULES[i]);
        const ws_prefix_t *prefix = prefix_of(&run, 0);
        ws_cell_t last[TOY_CELLS];
        toy_tally(run.sweep->points[0].point, prefix->blocks - 1, last);
        assert_between((double)prefix->tally[WS_FRAMES].count, 1000,
                       999 + (double)last[WS_FRAMES].count);
        toy_run_clear(&run);
    }
}

TEST(a_forecast_goes_on_at_the_pace_so_far) {
    const ws_shape_t shape = {.block_frames = 16, .least_block_frames = 4};
    const ws_prefix_t prefix = {.blocks = 10, .tally = (ws_cell_t[WS_STANDARD_CELLS]){{80}}};
    const ws_forecast_t forecast =
        ws_stop_rule_forecast(&(ws_stop_rule_t){.frames = 240, .max_frames = 999}, &shape, &prefix);
    assert_int_equal(forecast.least, 20);
    assert_int_equal(forecast.likely, 30);
    assert_int_equal(forecast.most, 50);
}

TEST(paired_variants_get_the_same_blocks) {
    toy_run_t run = run_of("transmissions=1,4 paired=on frames=1000");
    assert_int_equal(prefix_of(&run, 0)->blocks, prefix_of(&run, 1)->blocks);
    assert_between((double)prefix_of(&run, 1)->tally[WS_FRAMES].count, 1000, 1015);
    toy_run_clear(&run);
}

TEST(the_stop_figure_is_the_default_of_precision_of) {
    ws_sweep_t *unsaid = toy_sweep_of("model=toy_fading precision=0.02");
    ws_sweep_t *said =
        toy_sweep_of("model=toy_fading precision=0.02 precision_of=throughput_share");
    ws_sweep_t *other = toy_sweep_of("model=toy_fading min_bit_errors=5");
    assert_true(ws_hash_equal(&unsaid->identity, &said->identity));
    assert_int_equal(unsaid->points[0].rule.min_frame_errors, 0);
    assert_int_equal(unsaid->points[0].rule.max_frames, 1000000);
    assert_int_equal(other->points[0].rule.precise_count, 0);
    ws_sweep_destroy(unsaid);
    ws_sweep_destroy(said);
    ws_sweep_destroy(other);
}

TEST(an_automatic_curve_runs_from_near_zero_to_near_the_peak) {
    for (int seed = 1; seed <= 6; seed++) {
        toy_run_t run = toy_run(toy_sweep_of(
            "model=toy_fading seed=%d diversity=%d snr_db=auto precision=0.04", seed, seed * seed));
        const toy_curve_t curve = toy_curve_of(run.job, "throughput_share");
        assert_between((double)curve.count, 7, 18);
        assert_between(curve.items[0].y.value, 0, 0.03);
        assert_between(curve.items[curve.count - 1].y.value, 0.97, 1);
        for (size_t i = 1; i < curve.count; i++)
            assert_between(curve.items[i].y.value - curve.items[i - 1].y.value, -0.02, 0.22);
        toy_run_clear(&run);
    }
}

// With one path and one transmission, the FER is about 1 - exp(-1 / SNR), which is 0.1 at 9.77 dB.
TEST(a_target_is_about_the_fer_and_its_search_counts_blocks) {
    toy_run_t run = run_of("diversity=1 transmissions=1 target=0.1 tolerance_db=0.5");
    const ws_crossing_t crossing = toy_crossing_of(run.job, "fer", 0.1);
    assert_between(9.77, crossing.x.low, crossing.x.high);
    assert_between(crossing.error, 0.25, 0.5);
    assert_true(run.computed_blocks > 2000);
    toy_run_clear(&run);
}

TEST(any_order_and_any_earlier_run_give_the_same_result) {
    static const char *const SWEEPS[][2] = {
        {"snr_db=-4,4 frames=300", "snr_db=-4,4 frames=2000"},
        {"snr_db=-4,4 precision=0.1", "snr_db=-4,4 precision=0.03"},
        {"snr_db=-4,4 max_frames=3000", "snr_db=-4,4 max_frames=700"},
        {"max_frames=95000 precision=1e-3", "max_frames=90000 precision=1e-3"},
        {"transmissions=2,4 paired=on frames=99", "transmissions=2,4 paired=on max_frames=900"},
        {"snr_db=auto precision=0.2", "snr_db=auto precision=0.1"},
        {"snr_db=auto frames=99", "snr_db=auto min_frame_errors=50 stop_below_fer=0.02"},
        {"target=0.1 target_of=first_fer max_frames=500",
         "target=0.7 target_of=throughput_share tolerance_db=0.5 min_frames=4000"}};
    for (size_t i = 0; i < WS_COUNT_OF(SWEEPS); i++) {
        toy_run_t fresh = run_of(SWEEPS[i][1]), extended = run_of(SWEEPS[i][0]);
        for (int again = 0; again <= 1; again++) {
            toy_run_again(&extended, toy_sweep_of("model=toy_fading %s", SWEEPS[i][1]));
            assert_int_equal(toy_fingerprint(extended.job), toy_fingerprint(fresh.job));
        }
        assert_int_equal(extended.computed_blocks, 0);
        toy_run_t shuffled = {.sweep = toy_sweep_of("model=toy_fading %s", SWEEPS[i][1]),
                              .memory = memory_storage_new()};
        memory_storage_fit(shuffled.memory, shuffled.sweep);
        shuffled.job = ws_job_new(shuffled.sweep, memory_storage(shuffled.memory));
        toy_run_job(shuffled.job, 7, UINT64_MAX);
        assert_int_equal(toy_fingerprint(shuffled.job), toy_fingerprint(fresh.job));
        toy_run_clear(&shuffled);
        toy_run_clear(&extended);
        toy_run_clear(&fresh);
    }
}

TEST(the_toy_gives_its_known_answer) {
    ws_hash_text_t answer;
    ws_error_t error;
    assert_true(ws_runner_answer(&fading_model, &answer, &error));
    assert_string_equal(answer.text, fading_model.known_answer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_toy_gives_its_known_answer),
        cmocka_unit_test(blocks_that_all_agree_give_a_bound_and_end_within_a_few_hundred),
        cmocka_unit_test(one_block_gives_wide_intervals),
        cmocka_unit_test(the_intervals_cover_the_long_run),
        cmocka_unit_test(a_few_bad_blocks_end_no_point),
        cmocka_unit_test(a_number_of_frames_gives_the_shortest_prefix_that_has_them),
        cmocka_unit_test(a_forecast_goes_on_at_the_pace_so_far),
        cmocka_unit_test(paired_variants_get_the_same_blocks),
        cmocka_unit_test(the_stop_figure_is_the_default_of_precision_of),
        cmocka_unit_test(an_automatic_curve_runs_from_near_zero_to_near_the_peak),
        cmocka_unit_test(a_target_is_about_the_fer_and_its_search_counts_blocks),
        cmocka_unit_test(any_order_and_any_earlier_run_give_the_same_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
