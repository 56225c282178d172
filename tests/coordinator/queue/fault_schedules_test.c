// Whatever befalls the farm, its sweeps end as one faultless worker would have ended them.
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/farm_simulation.h"
#include "tests/support/toy_model.h"

enum { SCHEDULES = 1000, TIME_LIMIT_MS = 3600000 };

static const double SNRS[] = {0.3, 0.6, 1, 1.3};

static double draw(ws_xoshiro_t *random, double most) {
    return most * (double)(ws_xoshiro_next(random) >> 11) * 0x1p-53;
}

static ws_sweep_t *random_sweep(ws_xoshiro_t *random) {
    const ws_stop_rule_t rules[] = {{.frames = 100 + (uint64_t)draw(random, 500)},
                                    {.min_frame_errors = 10 + (uint64_t)draw(random, 100)},
                                    {.min_frame_errors = 60, .stop_below_fer = 0.15},
                                    {.precision = 0.15 + draw(random, 0.2)}};
    ws_stop_rule_t rule = rules[ws_xoshiro_next(random) % WS_COUNT_OF(rules)];
    rule.max_frames = 1500;
    ws_sweep_t *sweep = toy_sweep(SNRS, 1 + ws_xoshiro_next(random) % WS_COUNT_OF(SNRS), rule);
    sweep->max_workers = ws_xoshiro_next(random) % 4 == 0 ? 1 + ws_xoshiro_next(random) % 2 : 0;
    return sweep;
}

static schedule_t random_schedule(uint64_t seed) {
    ws_xoshiro_t random = ws_seed_entry(seed, 0);
    schedule_t schedule = {.seed = seed, .step_ms = 10};
    schedule.worker_count = 1 + ws_xoshiro_next(&random) % 6;
    for (size_t i = 0; i < schedule.worker_count; i++) {
        simulated_worker_t *worker = &schedule.workers[i];
        worker->threads = 1 + ws_xoshiro_next(&random) % 4;
        worker->block_us = 5000 + draw(&random, 100000);
        worker->join_ms = (int64_t)draw(&random, 3000);
        worker->leave_ms = i % 3 == 2 ? (int64_t)draw(&random, 10000) : 0;
    }
    for (size_t i = 1 + ws_xoshiro_next(&random) % SIMULATED_JOBS; i-- > 0;)
        schedule.sweeps[i] = random_sweep(&random);
    schedule.loss = draw(&random, 0.1);
    schedule.duplication = draw(&random, 0.1);
    schedule.longest_delay_ms = (int64_t)draw(&random, seed % 10 ? 50 : 1500);
    schedule.crashes_per_s = draw(&random, 0.05);
    schedule.freezes_per_s = draw(&random, 0.05);
    schedule.rests_per_s = draw(&random, 0.05);
    schedule.restarts_per_s = draw(&random, 0.1);
    return schedule;
}

static simulation_events_t run_to_the_right_end(const schedule_t *schedule) {
    farm_simulation_t *simulation = simulation_new(schedule);
    if (!simulation_run(simulation, TIME_LIMIT_MS))
        fail_msg("schedule %d does not end", (int)schedule->seed);
    ws_error_t error = {.text = ""};
    for (size_t i = 0; i < SIMULATED_JOBS && schedule->sweeps[i]; i++)
        if (!ws_job_has_no_failure(simulation_job(simulation, i), &error) ||
            !toy_job_is_right(simulation_job(simulation, i)))
            fail_msg("schedule %d ends wrongly; %s", (int)schedule->seed, error.text);
    const simulation_events_t events = *simulation_events(simulation);
    simulation_destroy(simulation);
    return events;
}

TEST(a_thousand_fault_schedules_end_with_the_clean_digests) {
    simulation_events_t all = {0};
    for (uint64_t seed = 1; seed <= SCHEDULES; seed++) {
        const schedule_t schedule = random_schedule(seed);
        const simulation_events_t one = run_to_the_right_end(&schedule);
        assert_int_equal(one.shut_outs, 0);
        all.lost += one.lost;
        all.duplicated += one.duplicated;
        all.crashes += one.crashes;
        all.freezes += one.freezes;
        all.rests += one.rests;
        all.restarts += one.restarts;
    }
    print_message(
        "%u messages lost, %u duplicated; %u crashes, %u freezes, %u rests, %u restarts\n",
        all.lost, all.duplicated, all.crashes, all.freezes, all.rests, all.restarts);
    assert_true(WS_MIN(WS_MIN(all.crashes, all.freezes), WS_MIN(all.rests, all.restarts)) >
                SCHEDULES);
}

// The first worker is there alone at first, so its wrong blocks do get folded and stored.
TEST(wrong_workers_are_caught_and_their_work_is_done_again) {
    for (uint64_t seed = 1; seed <= 100; seed++) {
        schedule_t schedule = {
            .seed = seed,
            .step_ms = 10,
            .sweeps = {toy_sweep(SNRS, 2, (ws_stop_rule_t){.frames = 60, .max_frames = 60}),
                       toy_sweep(SNRS, 3, (ws_stop_rule_t){.frames = 6000, .max_frames = 6000})},
            .workers =
                {{.threads = 2,
                  .block_us = 10000,
                  .wrong_share = seed % 2 ? 1 : 0.3,
                  .wrong_from_ms = seed % 3 ? 0 : 4000},
                 {.threads = 1, .block_us = 10000, .join_ms = 2000},
                 {.threads = 1, .block_us = 20000, .join_ms = 2500, .wrong_share = seed % 4 == 0}},
            .worker_count = 3,
            .loss = 0.02,
            .duplication = 0.02,
            .longest_delay_ms = 30,
            .restarts_per_s = 0.3,
            .last_restart_ms = 5000};
        assert_true(run_to_the_right_end(&schedule).shut_outs >= 1 + (seed % 4 == 0));
    }
}

TEST(a_killer_block_fails_its_own_point_and_no_other) {
    for (uint64_t seed = 1; seed <= 100; seed++) {
        schedule_t schedule = {
            .seed = seed,
            .step_ms = 10,
            .sweeps = {toy_sweep(SNRS, 3, (ws_stop_rule_t){.frames = 500, .max_frames = 500})},
            .workers = {{.threads = 1 + seed % 4, .block_us = 9000},
                        {.threads = 2, .block_us = 5000},
                        {.threads = 1, .block_us = 20000},
                        {.threads = 4, .block_us = 10000}},
            .worker_count = 1 + seed / 4 % 4,
            .longest_delay_ms = 20,
            .killer_block = 1 + 4 * seed,
            .is_killing_silent = seed % 3 == 0};
        farm_simulation_t *simulation = simulation_new(&schedule);
        assert_true(simulation_run(simulation, TIME_LIMIT_MS));
        const ws_job_t *job = simulation_job(simulation, 0);
        char expected[64];
        snprintf(expected, sizeof expected, "block %d killed three workers",
                 (int)schedule.killer_block);
        assert_non_null(ws_job_failure(job, 0));
        assert_contains(ws_job_failure(job, 0), expected);
        assert_int_equal(simulation_events(simulation)->kills, schedule.is_killing_silent ? 5 : 3);
        for (size_t i = 1; i < 3; i++)
            assert_int_equal(ws_fold_reason(ws_job_fold(job, i)), WS_FRAMES_DONE);
        simulation_destroy(simulation);
    }
}

TEST(a_killer_block_beyond_the_stop_fails_nothing) {
    const ws_stop_rule_t rule = {.min_frame_errors = 20, .max_frames = 1000};
    // The first point needs about 40 blocks, and the fast worker computes far beyond them.
    const schedule_t schedule = {.step_ms = 10,
                                 .sweeps = {toy_sweep(SNRS, 1, rule)},
                                 .workers = {{.threads = 1, .block_us = 3e6, .leave_ms = 500},
                                             {.threads = 16, .block_us = 1000, .join_ms = 100}},
                                 .worker_count = 2,
                                 .killer_block = 70};
    assert_true(run_to_the_right_end(&schedule).kills > 0);
}

TEST(a_model_that_is_not_reproducible_fails_and_no_worker_is_blamed) {
    const schedule_t schedule = {
        .step_ms = 10,
        .sweeps = {toy_sweep(SNRS, 1, (ws_stop_rule_t){.frames = 500, .max_frames = 500})},
        .workers = {{.threads = 1, .block_us = 10000, .wrong_share = 1},
                    {.threads = 1, .block_us = 10000, .wrong_share = 1}},
        .worker_count = 2};
    farm_simulation_t *simulation = simulation_new(&schedule);
    assert_true(simulation_run(simulation, TIME_LIMIT_MS));
    assert_non_null(ws_job_failure(simulation_job(simulation, 0), 0));
    assert_contains(ws_job_failure(simulation_job(simulation, 0), 0), "not reproducible");
    assert_int_equal(simulation_events(simulation)->shut_outs, 0);
    simulation_destroy(simulation);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thousand_fault_schedules_end_with_the_clean_digests),
        cmocka_unit_test(wrong_workers_are_caught_and_their_work_is_done_again),
        cmocka_unit_test(a_killer_block_fails_its_own_point_and_no_other),
        cmocka_unit_test(a_killer_block_beyond_the_stop_fails_nothing),
        cmocka_unit_test(a_model_that_is_not_reproducible_fails_and_no_worker_is_blamed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
