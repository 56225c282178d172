// Coupled points in the simulated farm: whatever befalls it, they end as in lock-step. Each test
// runs with shards whose state travels in every window, and again with regions that keep it.
#include "coordinator/job/open_replicas.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/farm_simulation.h"
#include "tests/support/ring_model.h"
#include "tests/support/toy_model.h"

enum { SCHEDULES = 1000, TIME_LIMIT_MS = 7200000 };

static ws_sweep_t *sweep_of(ws_point_t *first, ws_point_t *second) {
    ws_sweep_t *sweep = ws_sweep_new();
    ws_sweep_add(sweep, "", first, &(ws_stop_rule_t){0});
    if (second)
        ws_sweep_add(sweep, "", second, &(ws_stop_rule_t){0});
    return sweep;
}

static schedule_t equal_workers(size_t count, double block_us, ws_point_t *point) {
    schedule_t schedule = {.step_ms = 1, .sweeps = {sweep_of(point, NULL)}, .worker_count = count};
    for (size_t i = 0; i < count; i++)
        schedule.workers[i] = (simulated_worker_t){.threads = 1, .block_us = block_us};
    return schedule;
}

typedef struct {
    simulation_events_t events;
    ws_coupling_t coupling; // of the first job
    int64_t duration_ms;
} ending_t;

static ending_t run_to_the_right_end(const schedule_t *schedule) {
    farm_simulation_t *simulation = simulation_new(schedule);
    if (!simulation_run(simulation, TIME_LIMIT_MS))
        fail_msg("schedule %d does not end", (int)schedule->seed);
    ws_error_t error = {.text = ""};
    for (size_t i = 0; i < SIMULATED_JOBS && schedule->sweeps[i]; i++)
        if (!ws_job_has_no_failure(simulation_job(simulation, i), &error) ||
            !toy_job_is_right(simulation_job(simulation, i)))
            fail_msg("schedule %d ends wrongly; %s", (int)schedule->seed, error.text);
    const ending_t ending = {
        *simulation_events(simulation),
        ws_queue_coupling(simulation_queue(simulation), simulation_job(simulation, 0)),
        simulation_now_ms(simulation)};
    simulation_destroy(simulation);
    return ending;
}

static bool has_regions(void) {
    return ring_point_model == &keeping_ring_model;
}

static int below(ws_xoshiro_t *random, uint64_t end) {
    return (int)(ws_xoshiro_next(random) % end);
}

static ws_point_t *random_point(ws_xoshiro_t *random) {
    const int windows = below(random, 4) ? below(random, 60) : below(random, 3);
    const int shard_cells = 1 + below(random, RING_CELLS);
    return ring_point("windows=%d shard_cells=%d replicas=%d", windows, shard_cells,
                      1 + below(random, 4));
}

static schedule_t random_schedule(uint64_t seed) {
    ws_xoshiro_t random = ws_seed_entry(seed, 1);
    schedule_t schedule = {.seed = seed, .step_ms = 10, .worker_count = 1 + below(&random, 6)};
    for (size_t i = 0; i < schedule.worker_count; i++) {
        simulated_worker_t *worker = &schedule.workers[i];
        worker->threads = 1 + below(&random, 4);
        worker->block_us = 20000 + below(&random, 100000);
        worker->join_ms = below(&random, 3000);
        worker->leave_ms = i % 3 == 2 ? below(&random, 10000) : 0;
    }
    ws_point_t *first = random_point(&random);
    schedule.sweeps[0] = sweep_of(first, seed % 2 ? random_point(&random) : NULL);
    schedule.sweeps[0]->max_workers = seed % 5 ? 0 : 1 + below(&random, 2);
    if (seed % 3 == 0)
        schedule.sweeps[1] =
            toy_sweep((const double[]){1}, 1, (ws_stop_rule_t){.frames = 300, .max_frames = 300});
    schedule.loss = below(&random, 100) / 1e3;
    schedule.duplication = below(&random, 100) / 1e3;
    schedule.longest_delay_ms = below(&random, seed % 10 ? 30 : 1500);
    schedule.crashes_per_s = below(&random, 50) / 1e3;
    schedule.freezes_per_s = below(&random, 50) / 1e3;
    schedule.rests_per_s = below(&random, 50) / 1e3;
    schedule.restarts_per_s = below(&random, 60) / 1e3;
    schedule.cache_losses_per_s = has_regions() ? below(&random, 100) / 1e3 : 0;
    return schedule;
}

TEST(fault_schedules_end_as_in_lock_step) {
    simulation_events_t all = {0};
    for (uint64_t seed = 1; seed <= SCHEDULES; seed++) {
        const schedule_t schedule = random_schedule(seed);
        const simulation_events_t one = run_to_the_right_end(&schedule).events;
        assert_int_equal(one.shut_outs, 0);
        all.shards += one.shards;
        all.spans += one.spans;
        all.crashes += one.crashes;
        all.restarts += one.restarts;
        all.resumed += one.resumed;
        all.replayed += one.replayed;
    }
    print_message("%u shards and %u spans; %u crashes, %u restarts, %u replicas resumed\n",
                  all.shards, all.spans, all.crashes, all.restarts, all.resumed);
    assert_true(WS_MIN(all.shards, all.spans) > 10 * SCHEDULES);
    assert_true(WS_MIN(all.crashes, all.resumed) > SCHEDULES / 4);
    assert_int_equal(all.replayed > (uint64_t)10 * SCHEDULES, has_regions());
}

// The first worker is there alone at first, so its wrong states do reach the checkpoints.
TEST(a_wrong_workers_states_and_checkpoints_are_discarded) {
    for (uint64_t seed = 1; seed <= 40; seed++) {
        schedule_t schedule =
            equal_workers(3, 20000, ring_point("windows=150 replicas=%d", seed % 2 ? 1 : 5));
        schedule.seed = seed;
        schedule.step_ms = 10;
        schedule.workers[0].wrong_share = 1;
        schedule.workers[0].is_garbling = seed % 5 == 0;
        schedule.workers[1].join_ms = schedule.workers[2].join_ms = 5000;
        schedule.loss = schedule.duplication = 0.01;
        schedule.restarts_per_s = 0.1;
        schedule.last_restart_ms = 5000;
        assert_int_equal(run_to_the_right_end(&schedule).events.shut_outs, 1);
    }
}

TEST(a_worker_that_goes_wrong_among_shards_is_caught) {
    schedule_t schedule = equal_workers(3, 10000, ring_point("windows=400 shard_cells=1"));
    schedule.workers[1].wrong_share = 1;
    schedule.workers[1].wrong_from_ms = 2500;
    assert_int_equal(run_to_the_right_end(&schedule).events.shut_outs, 1);
}

TEST(a_killer_window_is_found_and_fails_only_its_point) {
    for (uint64_t seed = 1; seed <= 24; seed++) {
        schedule_t schedule = equal_workers(
            1 + seed % 4, 5000, ring_point("windows=300 replicas=%d", seed % 3 ? 1 : 3));
        ws_sweep_add(schedule.sweeps[0], "", ring_point("windows=20"), &(ws_stop_rule_t){0});
        schedule.seed = seed;
        schedule.step_ms = 5;
        schedule.killer_block = 11 * seed;
        schedule.is_killing_silent = seed % 5 == 0;
        farm_simulation_t *simulation = simulation_new(&schedule);
        assert_true(simulation_run(simulation, TIME_LIMIT_MS));
        const ws_job_t *job = simulation_job(simulation, 0);
        char expected[64];
        snprintf(expected, sizeof expected, "window %d of replica 0 killed",
                 (int)schedule.killer_block);
        assert_non_null(ws_job_failure(job, 0));
        assert_contains(ws_job_failure(job, 0), expected);
        assert_int_equal(ws_fold_reason(ws_job_fold(job, 1)), WS_REPLICAS_DONE);
        simulation_destroy(simulation);
    }
}

TEST(a_failed_exchange_fails_the_point_on_a_worker_or_on_the_coordinator) {
    for (size_t workers = 1; workers <= 4; workers += 3) {
        const schedule_t schedule =
            equal_workers(workers, 10000, ring_point("windows=40 fail_at=30"));
        farm_simulation_t *simulation = simulation_new(&schedule);
        assert_true(simulation_run(simulation, TIME_LIMIT_MS));
        const char *why = ws_job_failure(simulation_job(simulation, 0), 0);
        assert_non_null(why);
        assert_contains(why, workers > 1 ? "the ring broke (replica 0, before window 30)"
                                         : "on a worker");
        simulation_destroy(simulation);
    }
}

TEST(workers_that_die_sooner_than_a_span_ends_fail_nothing) {
    for (uint64_t seed = 1; seed <= 10; seed++) {
        schedule_t schedule =
            equal_workers(1 + seed % 2, 1000, ring_point("windows=3000 replicas=2"));
        schedule.seed = seed;
        schedule.crashes_per_s = 2;
        assert_true(run_to_the_right_end(&schedule).events.crashes > 20);
    }
}

// The replicas of these take 200 windows of 12 shards of 20 ms.
enum { REPLICA_MS = 48000 };

static schedule_t timed_schedule(size_t workers, int replicas) {
    return equal_workers(workers, 20000,
                         ring_point("windows=200 shard_cells=1 replicas=%d", replicas));
}

TEST(one_replica_is_shared_among_all_workers) {
    for (size_t workers = 2; workers <= 4; workers++) {
        const schedule_t schedule = timed_schedule(workers, 1);
        assert_between(REPLICA_MS / (double)run_to_the_right_end(&schedule).duration_ms,
                       0.85 * (double)workers, workers);
    }
}

TEST(enough_replicas_go_in_spans_and_the_last_is_shared) {
    schedule_t schedule = timed_schedule(2, 4);
    ending_t ending = run_to_the_right_end(&schedule);
    assert_between(ending.coupling.shards.windows, 0, 40);
    assert_between(ending.coupling.spans.compute_us / (double)ending.coupling.spans.results, 1.5e6,
                   2.5e6);
    schedule = timed_schedule(2, 3);
    assert_between(run_to_the_right_end(&schedule).duration_ms, 1.5 * REPLICA_MS,
                   1.62 * REPLICA_MS);
}

// The first worker's span would go on until 2400 ms. The second gets shards of it, or a replica of
// its own, whose first window has to be checked before it can go on.
TEST(a_late_worker_need_not_wait_for_the_end_of_a_span) {
    for (int replicas = 1; replicas <= 2; replicas++) {
        schedule_t schedule = timed_schedule(2, replicas);
        schedule.workers[1].join_ms = 500;
        farm_simulation_t *simulation = simulation_new(&schedule);
        simulation_run(simulation, 2000);
        assert_true(simulation_events(simulation)->blocks[0][1] > 2);
        simulation_destroy(simulation);
    }
}

TEST(a_slow_network_gets_spans_instead_of_shards) {
    schedule_t schedule = equal_workers(2, 1000, ring_point("windows=4000 shard_cells=1"));
    schedule.longest_delay_ms = 20;
    schedule.is_in_order = true;
    assert_between(run_to_the_right_end(&schedule).duration_ms, 40000, 1.15 * 48000);
}

TEST(a_very_slow_worker_does_not_hold_a_replica_up) {
    schedule_t schedule = timed_schedule(3, 1);
    schedule.workers[0].block_us *= 50;
    assert_between(run_to_the_right_end(&schedule).duration_ms, 0, 0.9 * REPLICA_MS);
}

TEST(spans_and_blocks_get_equal_shares) {
    schedule_t schedule = timed_schedule(4, 8);
    schedule.step_ms = 10;
    schedule.sweeps[1] =
        toy_sweep((const double[]){1}, 1, (ws_stop_rule_t){.frames = 99999, .max_frames = 99999});
    farm_simulation_t *simulation = simulation_new(&schedule);
    assert_false(simulation_run(simulation, 100000));
    const double *busy_us = simulation_events(simulation)->busy_us;
    assert_near(busy_us[0] / busy_us[1], 1, 0.1);
    assert_between(busy_us[0] + busy_us[1], 0.97 * 4e8, 4e8);
    simulation_destroy(simulation);
}

// The other sweep keeps every reserve filled, so no thread is ever free for a window's last shards.
TEST(shards_go_on_beside_an_endless_sweep_of_blocks) {
    schedule_t schedule = timed_schedule(4, 1);
    schedule.sweeps[1] =
        toy_sweep((const double[]){1}, 1, (ws_stop_rule_t){.frames = 99999, .max_frames = 99999});
    farm_simulation_t *simulation = simulation_new(&schedule);
    assert_false(simulation_run(simulation, (int64_t)2 * REPLICA_MS));
    assert_int_equal(ws_job_open_count(simulation_job(simulation, 0)), 0);
    assert_true(toy_job_is_right(simulation_job(simulation, 0)));
    simulation_destroy(simulation);
}

// The tests from here on are of regions alone. A window of theirs takes 120 ms on one thread.
static schedule_t long_schedule(size_t workers) {
    return equal_workers(workers, 10000, ring_point("windows=1000 shard_cells=1"));
}

// The moments span several checkpoints. The same run with three workers from
// that moment on, and nothing lost, would take a third longer for the rest.
TEST(losing_one_of_four_workers_costs_less_than_ten_seconds) {
    schedule_t schedule = long_schedule(4);
    const int64_t undisturbed_ms = run_to_the_right_end(&schedule).duration_ms;
    int64_t worst_ms[2] = {0};
    for (int64_t moment_ms = 1000; moment_ms < 11000; moment_ms += 700)
        for (int dies = 0; dies <= 1; dies++) {
            schedule = long_schedule(4);
            schedule.workers[1].leave_ms = moment_ms;
            schedule.workers[1].dies_on_leaving = dies;
            const ending_t ending = run_to_the_right_end(&schedule);
            // Only its own three shards are replayed, once, for at most the 2 s since a checkpoint.
            assert_between(ending.events.replayed, 0, 3 * (2000.0 / 30 + 2));
            worst_ms[dies] = WS_MAX(worst_ms[dies], ending.duration_ms - moment_ms -
                                                        (undisturbed_ms - moment_ms) * 4 / 3);
        }
    print_message("at worst %d ms if it falls silent, and %d ms if it dies\n", (int)worst_ms[0],
                  (int)worst_ms[1]);
    assert_between(WS_MAX(worst_ms[0], worst_ms[1]), 0, 10000);
}

// With speeds of 3, 2 and 1, the best cut has 6, 4 and 2 shards, and takes 20 ms.
TEST(shards_are_dealt_out_by_speed_and_move_when_it_changes) {
    for (int64_t from_ms = 0; from_ms <= 1000; from_ms += 1000) {
        schedule_t schedule = long_schedule(3);
        for (size_t i = 0; i < 3; i++) {
            schedule.workers[i].slow_from_ms = from_ms;
            schedule.workers[i].slowdown = 1.0 / (double)(3 - i);
        }
        const ending_t ending = run_to_the_right_end(&schedule);
        assert_between(ending.duration_ms, 20000, 24000);
        assert_int_equal(ending.events.replayed, 0);
    }
}

TEST(a_worker_that_joins_gets_its_share_without_a_replay) {
    schedule_t schedule = long_schedule(4);
    schedule.workers[2].join_ms = schedule.workers[3].join_ms = 1000;
    const ending_t ending = run_to_the_right_end(&schedule);
    assert_between(ending.duration_ms, 30000, 34000);
    assert_int_equal(ending.events.replayed, 0);
}

TEST(a_worker_that_all_but_stops_loses_its_region) {
    schedule_t schedule = long_schedule(4);
    schedule.workers[2].slow_from_ms = 5000;
    schedule.workers[2].slowdown = 1000;
    assert_between(run_to_the_right_end(&schedule).duration_ms, 38000, 50000);
}

// Each lasts 3 s on average, and stays away for 1.6 s.
TEST(workers_that_come_and_go_every_few_seconds_still_beat_one) {
    for (uint64_t seed = 1; seed <= 5; seed++) {
        schedule_t schedule = long_schedule(6);
        schedule.seed = seed;
        schedule.step_ms = 2;
        schedule.crashes_per_s = 0.33;
        const ending_t ending = run_to_the_right_end(&schedule);
        assert_true(ending.events.crashes > 30);
        assert_between(ending.duration_ms, 20000, 100000);
    }
}

// The moments include some after the last regular checkpoint.
TEST(a_worker_that_goes_wrong_is_caught_however_late) {
    for (int64_t moment_ms = 1000; moment_ms < 30000; moment_ms += 4000) {
        schedule_t schedule = long_schedule(4);
        schedule.workers[moment_ms / 4000 % 4].wrong_share = 1;
        schedule.workers[moment_ms / 4000 % 4].wrong_from_ms = moment_ms;
        assert_int_equal(run_to_the_right_end(&schedule).events.shut_outs, 1);
    }
}

TEST(so_is_one_in_a_short_replica) {
    for (uint64_t seed = 1; seed <= 20; seed++) {
        schedule_t schedule = equal_workers(3, 10000, ring_point("windows=25 shard_cells=1"));
        schedule.seed = seed;
        schedule.workers[1].wrong_share = 1;
        schedule.workers[1].wrong_from_ms = 500;
        assert_int_equal(run_to_the_right_end(&schedule).events.shut_outs, 1);
    }
}

// The new worker's first work is part of a replay, and it may be gone before any checkpoint.
TEST(a_new_workers_replay_is_checked) {
    for (int64_t stay_ms = 100; stay_ms < 1000; stay_ms += 20) {
        schedule_t schedule = equal_workers(3, 10000, ring_point("windows=160 shard_cells=1"));
        schedule.workers[1].leave_ms = 3000;
        schedule.workers[2].wrong_share = 1;
        schedule.workers[2].join_ms = 2995;
        schedule.workers[2].leave_ms = 3000 + stay_ms;
        schedule.workers[1].dies_on_leaving = schedule.workers[2].dies_on_leaving = true;
        assert_true(run_to_the_right_end(&schedule).events.replayed > 0);
    }
}

// The random spot check of a span holds its replica up for 2 s, so this takes a mean.
TEST(a_span_leaves_the_threads_of_another_replicas_regions_alone) {
    enum { SEEDS = 10 };
    double mean_ms = 0, mean_replayed = 0;
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        schedule_t schedule = timed_schedule(5, 2);
        schedule.seed = seed;
        const ending_t ending = run_to_the_right_end(&schedule);
        mean_ms += (double)ending.duration_ms / SEEDS;
        mean_replayed += (double)ending.events.replayed / SEEDS;
    }
    assert_between(mean_ms, 0.4 * REPLICA_MS, 0.5 * REPLICA_MS);
    assert_between(mean_replayed, 0, 50);
}

TEST(regions_and_blocks_get_equal_shares) {
    schedule_t schedule = long_schedule(4);
    schedule.sweeps[1] =
        toy_sweep((const double[]){1}, 1, (ws_stop_rule_t){.frames = 99999, .max_frames = 99999});
    farm_simulation_t *simulation = simulation_new(&schedule);
    assert_false(simulation_run(simulation, 40000));
    const double *busy_us = simulation_events(simulation)->busy_us;
    assert_near(busy_us[0] / busy_us[1], 1, 0.15);
    assert_between(busy_us[0] + busy_us[1], 0.8 * 1.6e8, 1.6e8);
    simulation_destroy(simulation);
}

TEST(regions_leave_the_threads_that_they_cannot_use_to_another_sweep) {
    enum { THREADS = 16, DURATION_MS = 20000 };
    for (int shard_cells = 1; shard_cells <= 6; shard_cells += 5) {
        schedule_t schedule =
            equal_workers(1, 10000, ring_point("windows=9000 shard_cells=%d", shard_cells));
        schedule.workers[0].threads = THREADS;
        schedule.sweeps[1] = toy_sweep((const double[]){1}, 1,
                                       (ws_stop_rule_t){.frames = 99999, .max_frames = 99999});
        farm_simulation_t *simulation = simulation_new(&schedule);
        assert_false(simulation_run(simulation, DURATION_MS));
        const double *busy_us = simulation_events(simulation)->busy_us;
        assert_between((busy_us[0] + busy_us[1]) / 1000 / DURATION_MS, 0.85 * THREADS, THREADS);
        assert_between(busy_us[0] / 1000 / DURATION_MS, 1.5, 0.6 * THREADS);
        simulation_destroy(simulation);
    }
}

static int use_regions(void **state) {
    (void)state;
    ring_point_model = &keeping_ring_model;
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fault_schedules_end_as_in_lock_step),
        cmocka_unit_test(a_wrong_workers_states_and_checkpoints_are_discarded),
        cmocka_unit_test(a_worker_that_goes_wrong_among_shards_is_caught),
        cmocka_unit_test(a_killer_window_is_found_and_fails_only_its_point),
        cmocka_unit_test(a_failed_exchange_fails_the_point_on_a_worker_or_on_the_coordinator),
        cmocka_unit_test(workers_that_die_sooner_than_a_span_ends_fail_nothing),
        cmocka_unit_test(one_replica_is_shared_among_all_workers),
        cmocka_unit_test(enough_replicas_go_in_spans_and_the_last_is_shared),
        cmocka_unit_test(a_late_worker_need_not_wait_for_the_end_of_a_span),
        cmocka_unit_test(a_slow_network_gets_spans_instead_of_shards),
        cmocka_unit_test(a_very_slow_worker_does_not_hold_a_replica_up),
        cmocka_unit_test(spans_and_blocks_get_equal_shares),
        cmocka_unit_test(shards_go_on_beside_an_endless_sweep_of_blocks),
    };
    const struct CMUnitTest region_tests[] = {
        cmocka_unit_test(losing_one_of_four_workers_costs_less_than_ten_seconds),
        cmocka_unit_test(shards_are_dealt_out_by_speed_and_move_when_it_changes),
        cmocka_unit_test(a_worker_that_joins_gets_its_share_without_a_replay),
        cmocka_unit_test(a_worker_that_all_but_stops_loses_its_region),
        cmocka_unit_test(workers_that_come_and_go_every_few_seconds_still_beat_one),
        cmocka_unit_test(a_worker_that_goes_wrong_is_caught_however_late),
        cmocka_unit_test(so_is_one_in_a_short_replica),
        cmocka_unit_test(a_new_workers_replay_is_checked),
        cmocka_unit_test(a_span_leaves_the_threads_of_another_replicas_regions_alone),
        cmocka_unit_test(regions_and_blocks_get_equal_shares),
        cmocka_unit_test(regions_leave_the_threads_that_they_cannot_use_to_another_sweep),
    };
    int failures = cmocka_run_group_tests_name("shards", tests, NULL, NULL);
    failures += cmocka_run_group_tests_name("regions", tests, use_regions, NULL);
    return failures + cmocka_run_group_tests(region_tests, use_regions, NULL);
}
