// The estimate against the time that a simulated farm then really takes.
#include "coordinator/service/time_left.h"
#include "tests/support/check.h"
#include "tests/support/farm_simulation.h"
#include "tests/support/ring_model.h"
#include "tests/support/toy_model.h"

// The toy's FER is 10^-snr.
static const double SNRS[] = {0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4};

typedef struct {
    ws_time_left_t estimate;
    double true_s;
} trial_t;

static trial_t estimate_at(int64_t at_ms, ws_stop_rule_t rule, uint64_t max_workers) {
    ws_sweep_t *sweep = toy_sweep(SNRS, WS_COUNT_OF(SNRS), rule);
    sweep->max_workers = max_workers;
    farm_simulation_t *farm = simulation_new(&(schedule_t){
        .seed = 1,
        .step_ms = 1,
        .sweeps = {sweep},
        .workers = {{.threads = 2, .block_us = 1000}, {.threads = 2, .block_us = 1000}},
        .worker_count = 2});
    assert_false(simulation_run(farm, at_ms));
    trial_t trial = {.estimate = ws_time_left(simulation_queue(farm), simulation_job(farm, 0))};
    assert_true(simulation_run(farm, 1000000));
    trial.true_s = (double)(simulation_now_ms(farm) - at_ms) / 1000;
    simulation_destroy(farm);
    return trial;
}

TEST(points_of_a_fixed_length_count_before_they_start) {
    for (uint64_t max_workers = 0; max_workers < 2; max_workers++) {
        const trial_t trial =
            estimate_at(500, (ws_stop_rule_t){.frames = 5000, .max_frames = 5000}, max_workers);
        assert_near(trial.estimate.likely_s / trial.true_s, 1, 0.05);
        assert_near(trial.estimate.longest_s, trial.estimate.likely_s, 1e-9);
    }
}

TEST(a_curve_is_extrapolated_to_its_later_points) {
    const trial_t trial =
        estimate_at(5000, (ws_stop_rule_t){.min_frame_errors = 100, .max_frames = 200000}, 0);
    assert_true(trial.true_s > 100);
    assert_between(trial.estimate.likely_s / trial.true_s, 0.7, 1.3);
    assert_true(trial.estimate.longest_s > trial.true_s);
}

TEST(points_that_will_be_skipped_count_only_for_the_longest_time) {
    const ws_stop_rule_t rule = {
        .min_frame_errors = 100, .max_frames = 1000000, .stop_below_fer = 2e-3};
    const trial_t trial = estimate_at(5000, rule, 0);
    assert_between(trial.estimate.likely_s / trial.true_s, 0.6, 1.6);
    assert_true(trial.estimate.longest_s > 10 * trial.true_s);
}

TEST(without_a_trend_there_is_only_a_longest_time) {
    const ws_stop_rule_t rule = {.min_frame_errors = 3000, .max_frames = 20000};
    const trial_t early = estimate_at(100, rule, 0), unstarted = estimate_at(0, rule, 0);
    assert_true(early.estimate.likely_s == 0 && early.estimate.longest_s > early.true_s);
    assert_true(unstarted.estimate.likely_s == 0 && unstarted.estimate.longest_s == 0);
}

// Spans take 2 s each, and report nothing until they end.
TEST(the_spans_under_way_count_as_partly_done) {
    ws_sweep_t *sweep = ws_sweep_new();
    ws_sweep_add(sweep, "", ring_point("windows=40 shard_cells=1 replicas=2"),
                 &(ws_stop_rule_t){0});
    farm_simulation_t *farm = simulation_new(&(schedule_t){
        .step_ms = 1,
        .sweeps = {sweep},
        .workers = {{.threads = 1, .block_us = 20000}, {.threads = 1, .block_us = 20000}},
        .worker_count = 2});
    assert_false(simulation_run(farm, 6000));
    const ws_time_left_t estimate = ws_time_left(simulation_queue(farm), simulation_job(farm, 0));
    assert_true(simulation_run(farm, 1000000));
    assert_near(estimate.likely_s / ((double)(simulation_now_ms(farm) - 6000) / 1000), 1, 0.1);
    simulation_destroy(farm);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_of_a_fixed_length_count_before_they_start),
        cmocka_unit_test(a_curve_is_extrapolated_to_its_later_points),
        cmocka_unit_test(points_that_will_be_skipped_count_only_for_the_longest_time),
        cmocka_unit_test(without_a_trend_there_is_only_a_longest_time),
        cmocka_unit_test(the_spans_under_way_count_as_partly_done),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
