// Searches and other reviewed points in the simulated farm.
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/farm_simulation.h"
#include "tests/support/toy_runs.h"

enum { TIME_LIMIT_MS = 3600000 };

static uint64_t quiet_fingerprint(const char *settings) {
    toy_run_t run = toy_run(toy_sweep_of("%s", settings));
    const uint64_t fingerprint = toy_fingerprint(run.job);
    toy_run_clear(&run);
    return fingerprint;
}

TEST(faults_and_a_wrong_machine_change_no_search) {
    static const char *const SWEEPS[] = {
        "centre=5.2,31 snr=auto block_frames=64 stop_below_fer=0.01",
        "centre=5.2,31,40 target=0.1,0.5 block_frames=32",
        "centre=3,4.5 snr=3:0.5:6 paired=on stop_below_fer=0.1 min_frame_errors=30 block_frames=8",
        "snr=1,2 precision_of=draw_mean precision=0.03 block_frames=8"};
    uint64_t expected[WS_COUNT_OF(SWEEPS)];
    for (size_t i = 0; i < WS_COUNT_OF(SWEEPS); i++)
        expected[i] = quiet_fingerprint(SWEEPS[i]);
    unsigned restarts = 0, shut_outs = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        ws_xoshiro_t random = ws_seed_entry(seed, 0);
        schedule_t schedule = {.seed = seed,
                               .step_ms = 10,
                               .worker_count = 3 + seed % 4,
                               .loss = 0.05,
                               .duplication = 0.05,
                               .longest_delay_ms = 40,
                               .crashes_per_s = 0.03,
                               .rests_per_s = 0.03,
                               .restarts_per_s = 0.1,
                               .last_restart_ms = 30000};
        for (size_t i = 0; i < schedule.worker_count; i++)
            schedule.workers[i] =
                (simulated_worker_t){.threads = 1 + ws_xoshiro_next(&random) % 4,
                                     .block_us = 10000 + (double)(ws_xoshiro_next(&random) % 90000),
                                     .wrong_share = i == 0 && seed % 5 == 0};
        for (size_t i = 0; i < 2; i++)
            schedule.sweeps[i] = toy_sweep_of("%s", SWEEPS[(seed + i) % WS_COUNT_OF(SWEEPS)]);
        farm_simulation_t *simulation = simulation_new(&schedule);
        assert_true(simulation_run(simulation, TIME_LIMIT_MS));
        for (size_t i = 0; i < 2; i++)
            if (toy_fingerprint(simulation_job(simulation, i)) !=
                expected[(seed + i) % WS_COUNT_OF(SWEEPS)])
                fail_msg("schedule %d ends wrongly", (int)seed);
        restarts += simulation_events(simulation)->restarts;
        shut_outs += simulation_events(simulation)->shut_outs;
        simulation_destroy(simulation);
    }
    assert_true(restarts > 50 && shut_outs > 20);
}

// Returns r_h for the thresholds of 28 waterfalls on 16 machines of 4 cores. They are as far
// apart and as steep as those of the MCS of table 2 on 4 PRBs, and a block of 32 frames takes 10
// ms.
static double relative_speed_up(const char *settings) {
    schedule_t schedule = {
        .seed = 1, .step_ms = 1, .worker_count = 16, .longest_delay_ms = 1, .is_in_order = true};
    for (size_t i = 0; i < schedule.worker_count; i++)
        schedule.workers[i] = (simulated_worker_t){.threads = 4, .block_us = 10000};
    schedule.sweeps[0] = toy_sweep_of("centre=1.3:2.2:30 slope=2,4 block_frames=32 %s", settings);
    assert_int_equal(schedule.sweeps[0]->group_count, 28);
    farm_simulation_t *simulation = simulation_new(&schedule);
    assert_true(simulation_run(simulation, TIME_LIMIT_MS));
    const ws_block_usage_t usage =
        ws_queue_block_usage(simulation_queue(simulation), simulation_job(simulation, 0));
    print_message("%s: r_h %.3f, %d blocks kept, %d dropped, %.2f s\n", settings,
                  usage.relative_speed_up, (int)usage.kept_blocks, (int)usage.dropped_blocks,
                  (double)simulation_now_ms(simulation) / 1000);
    simulation_destroy(simulation);
    return usage.relative_speed_up;
}

TEST(twenty_eight_searches_keep_64_cores_busy) {
    assert_between(relative_speed_up("target=0.01"), 0.9, 1);
    assert_between(relative_speed_up("target=0.1 tolerance_db=0.02"), 0.9, 1);
    assert_between(relative_speed_up("snr=auto"), 0.9, 1);
    // This one is over in half a second. In its first rounds, each search has only one block to
    // lend.
    assert_between(relative_speed_up("target=0.1"), 0.7, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faults_and_a_wrong_machine_change_no_search),
        cmocka_unit_test(twenty_eight_searches_keep_64_cores_busy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
