// How well the queue uses unequal workers, and how it shares them, in simulated time.
#include "tests/support/check.h"
#include "tests/support/farm_simulation.h"
#include "tests/support/toy_model.h"

enum { ENDLESS = 1000000000 };

static const double SNRS[] = {0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4, 1.6};

static ws_sweep_t *sweep_of(size_t points, uint64_t frames) {
    return toy_sweep(SNRS, points, (ws_stop_rule_t){.frames = frames, .max_frames = frames});
}

// Lencse and Derka's cluster (their Table 8): cores, and events a second on each. Their job had
// 1.7034e9 events, and reached 0.88.
static const struct {
    size_t cores;
    double events_per_s;
} CLUSTER[] = {{8, 287154}, {12, 177432}, {44, 218763}, {22, 175122}, {1, 24907}};

enum { BLOCK_EVENTS = 2000 }; // 7 to 11 ms, and 80 ms on the Itanium

static void check_cluster(ws_sweep_t *sweep) {
    schedule_t schedule = {.seed = 1, .step_ms = 1, .sweeps = {sweep}, .longest_delay_ms = 2};
    double summed_events_per_s = 0;
    for (size_t kind = 0; kind < WS_COUNT_OF(CLUSTER); kind++)
        for (size_t core = 0; core < CLUSTER[kind].cores; core++) {
            schedule.workers[schedule.worker_count++] = (simulated_worker_t){
                .threads = 1, .block_us = 1e6 * BLOCK_EVENTS / CLUSTER[kind].events_per_s};
            summed_events_per_s += CLUSTER[kind].events_per_s;
        }
    assert_int_equal(schedule.worker_count, 87);
    assert_near(summed_events_per_s, 17929579, 1);

    farm_simulation_t *simulation = simulation_new(&schedule);
    assert_true(simulation_run(simulation, 200000));
    const ws_job_t *job = simulation_job(simulation, 0);
    assert_true(toy_job_is_right(job));
    double events = 0;
    for (size_t i = 0; i < sweep->point_count; i++)
        events += BLOCK_EVENTS * (double)ws_fold_prefix(ws_job_fold(job, i))->blocks;
    const double seconds = (double)simulation_now_ms(simulation) / 1000;
    const double relative_speed_up = events / (seconds * summed_events_per_s);
    const ws_block_usage_t usage = ws_queue_block_usage(simulation_queue(simulation), job);
    print_message(
        "%.4g events in %.1f s: r_h = %.4f, reported as %.4f; %d blocks checked, %d dropped\n",
        events, seconds, relative_speed_up, usage.relative_speed_up, (int)usage.checked_blocks,
        (int)usage.dropped_blocks);
    assert_near(events, 1.7034e9, 0.03e9);
    assert_between(relative_speed_up, 0.97, 1);
    assert_near(usage.relative_speed_up, relative_speed_up, 0.003);
    assert_between((double)usage.checked_blocks / (double)usage.kept_blocks, 0.009, 0.012);
    assert_true(simulation_events(simulation)->blocks[0][86] > 1000); // the Itanium did its part
    simulation_destroy(simulation);
}

TEST(the_87_core_cluster_is_fully_used_by_one_point) {
    check_cluster(sweep_of(1, 1703400000 / BLOCK_EVENTS));
}

TEST(the_87_core_cluster_is_fully_used_by_a_curve_that_stops_on_errors) {
    check_cluster(
        toy_sweep(SNRS, 8, (ws_stop_rule_t){.min_frame_errors = 8100, .max_frames = ENDLESS}));
}

static int64_t time_taken_ms(const schedule_t *schedule, ws_block_usage_t *usage) {
    farm_simulation_t *simulation = simulation_new(schedule);
    assert_true(simulation_run(simulation, 1000000));
    *usage = ws_queue_block_usage(simulation_queue(simulation), simulation_job(simulation, 0));
    const int64_t taken_ms = simulation_now_ms(simulation);
    simulation_destroy(simulation);
    return taken_ms;
}

TEST(a_stragglers_blocks_are_also_given_to_a_faster_worker) {
    ws_block_usage_t usage;
    const schedule_t slow = {
        .step_ms = 1,
        .sweeps = {sweep_of(1, 200)},
        .workers = {{.threads = 1, .block_us = 10000}, {.threads = 1, .block_us = 60e6}},
        .worker_count = 2};
    assert_between((double)time_taken_ms(&slow, &usage), 2000, 2300);
    const schedule_t vanishing = {.step_ms = 1,
                                  .sweeps = {sweep_of(1, 200)},
                                  .workers = {{.threads = 1, .block_us = 10000},
                                              {.threads = 1, .block_us = 10000, .leave_ms = 900}},
                                  .worker_count = 2};
    assert_between((double)time_taken_ms(&vanishing, &usage), 1100, WS_SILENCE_MS / 4.0);
}

TEST(a_worker_counts_for_the_time_it_was_there) {
    ws_block_usage_t usage;
    const schedule_t schedule = {.step_ms = 1,
                                 .sweeps = {sweep_of(1, 6000)},
                                 .workers = {{.threads = 1, .block_us = 10000},
                                             {.threads = 4, .block_us = 10000, .join_ms = 40000}},
                                 .worker_count = 2};
    assert_near((double)time_taken_ms(&schedule, &usage), 44000, 500);
    assert_between(usage.relative_speed_up, 0.98, 1);
}

TEST(sweeps_get_equal_time_whatever_their_blocks_cost) {
    const schedule_t schedule = {
        .step_ms = 5,
        .sweeps = {sweep_of(1, ENDLESS), sweep_of(8, ENDLESS), sweep_of(2, ENDLESS)},
        .block_costs = {1, 0.1, 200},
        .workers = {{.threads = 4, .block_us = 10000},
                    {.threads = 2, .block_us = 30000},
                    {.threads = 1, .block_us = 5000}},
        .worker_count = 3};
    farm_simulation_t *simulation = simulation_new(&schedule);
    simulation_run(simulation, 200000);
    for (size_t i = 0; i < 3; i++)
        assert_near(simulation_events(simulation)->busy_us[i] / (7 * 200e6), 1.0 / 3, 0.02);
    simulation_destroy(simulation);
}

TEST(max_workers_holds_and_limited_sweeps_spread_out) {
    schedule_t schedule = {.step_ms = 5,
                           .sweeps = {sweep_of(1, ENDLESS), sweep_of(2, ENDLESS)},
                           .workers = {{.threads = 4, .block_us = 10000},
                                       {.threads = 4, .block_us = 10000},
                                       {.threads = 4, .block_us = 10000},
                                       {.threads = 4, .block_us = 10000}},
                           .worker_count = 4};
    schedule.sweeps[0]->max_workers = 1;
    schedule.sweeps[1]->max_workers = 2;
    farm_simulation_t *simulation = simulation_new(&schedule);
    simulation_run(simulation, 3000);
    const simulation_events_t before = *simulation_events(simulation);
    simulation_run(simulation, 13000);
    const simulation_events_t *after = simulation_events(simulation);
    for (size_t job = 0; job < 2; job++) {
        size_t workers = 0;
        for (size_t i = 0; i < schedule.worker_count; i++)
            workers += after->blocks[job][i] > before.blocks[job][i];
        assert_int_equal(workers, job + 1);
        assert_near((after->busy_us[job] - before.busy_us[job]) / 40e6, (double)workers, 0.05);
    }
    simulation_destroy(simulation);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_87_core_cluster_is_fully_used_by_one_point),
        cmocka_unit_test(the_87_core_cluster_is_fully_used_by_a_curve_that_stops_on_errors),
        cmocka_unit_test(a_stragglers_blocks_are_also_given_to_a_faster_worker),
        cmocka_unit_test(a_worker_counts_for_the_time_it_was_there),
        cmocka_unit_test(sweeps_get_equal_time_whatever_their_blocks_cost),
        cmocka_unit_test(max_workers_holds_and_limited_sweeps_spread_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
