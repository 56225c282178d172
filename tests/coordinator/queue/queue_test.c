#include "coordinator/queue/queue.h"
#include "tests/support/check.h"
#include "tests/support/memory_storage.h"
#include "tests/support/toy_model.h"

// A worker as the queue sees it.
typedef struct {
    ws_queue_worker_t *queue_worker;
    ws_lease_t leases[8];
    size_t count;
    uint64_t longest_lease;
} worker_t;

static struct {
    ws_sweep_t *sweep;
    memory_storage_t *memory;
    ws_job_t *job;
    ws_queue_t *queue;
    worker_t workers[2];
    int64_t now_ms;
} farm;

static void lend(void *context, void *handle, const ws_lease_t *lease) {
    (void)context;
    worker_t *worker = handle;
    assert_true(worker->count < WS_COUNT_OF(worker->leases));
    worker->leases[worker->count++] = *lease;
    worker->longest_lease = WS_MAX(worker->longest_lease, lease->block_count);
}

static void recall(void *context, void *handle, uint64_t lease_id) {
    (void)context;
    worker_t *worker = handle;
    for (size_t i = 0; i < worker->count; i++)
        if (worker->leases[i].id == lease_id)
            memmove(&worker->leases[i], &worker->leases[i + 1],
                    (--worker->count - i) * sizeof(ws_lease_t));
}

static void forget(void *context, void *handle, ws_leave_reason_t reason) {
    (void)context, (void)reason;
    *(worker_t *)handle = (worker_t){0};
}

static void tick(int64_t duration_ms) {
    ws_queue_tick(farm.queue, farm.now_ms += duration_ms);
}

static void open_farm(ws_stop_rule_t rule) {
    rule.max_frames = 1000000;
    memset(&farm, 0, sizeof farm);
    farm.sweep = toy_sweep((const double[]){0.5, 1}, 2, rule);
    farm.memory = memory_storage_new();
    farm.job = ws_job_new(farm.sweep, memory_storage(farm.memory));
    farm.queue =
        ws_queue_new(1, (ws_queue_actions_t){.lend = lend, .recall = recall, .forget = forget});
    ws_queue_add(farm.queue, farm.job);
    for (size_t i = 0; i < 2; i++)
        farm.workers[i].queue_worker = ws_queue_join(
            farm.queue, &(ws_join_request_t){.worker_id = i, .threads = 1, .is_local = true},
            &farm.workers[i]);
    tick(1);
}

static void close_farm(void) {
    ws_queue_destroy(farm.queue);
    ws_job_destroy(farm.job);
    memory_storage_destroy(farm.memory);
    ws_sweep_destroy(farm.sweep);
}

// Computes the worker's oldest lease, and returns its length.
static uint64_t work(worker_t *worker, uint64_t block_us) {
    static ws_cell_t tallies[1024][TOY_CELLS];
    const ws_lease_t lease = worker->leases[0];
    if (worker->count == 0) {
        ws_queue_heartbeat(farm.queue, worker->queue_worker, false, NULL, 0);
        return 0;
    }
    recall(NULL, worker, lease.id);
    for (uint64_t i = 0; i < lease.block_count; i++)
        toy_tally(lease.point, lease.first_block + i, tallies[i]);
    ws_queue_result(farm.queue, worker->queue_worker, lease.id, lease.first_block, tallies,
                    lease.block_count * sizeof tallies[0], lease.block_count * block_us);
    return lease.block_count;
}

static void finish_with(worker_t *worker) {
    for (int step = 0; step < 5000 && ws_job_open_count(farm.job) > 0; step++, tick(100))
        work(worker, 1000);
    assert_true(toy_job_is_right(farm.job));
}

TEST(leases_follow_the_workers_speed_and_one_is_in_reserve) {
    open_farm((ws_stop_rule_t){.frames = 5000});
    for (int step = 0; step < 8; step++, tick(100)) {
        work(&farm.workers[0], 1000);
        work(&farm.workers[1], 10000);
        work(&farm.workers[1], 10000); // one of its leases may be a spot check
    }
    assert_true(farm.workers[0].count == 2 && farm.workers[1].count == 2);
    assert_int_equal(farm.workers[0].longest_lease, 200);
    assert_int_equal(farm.workers[1].longest_lease, 20);
    close_farm();
}

TEST(a_silent_workers_blocks_are_lent_again) {
    open_farm((ws_stop_rule_t){.frames = 300});
    assert_int_equal(farm.workers[1].count, 2);
    finish_with(&farm.workers[0]);
    close_farm();
}

TEST(results_that_fit_no_lease_are_ignored) {
    open_farm((ws_stop_rule_t){.frames = 100});
    ws_cell_t junk[2][TOY_CELLS];
    memset(junk, 1, sizeof junk);
    const ws_lease_t lease = farm.workers[0].leases[0];
    ws_queue_worker_t *holder = farm.workers[0].queue_worker, *other = farm.workers[1].queue_worker;
    ws_queue_result(farm.queue, other, lease.id, lease.first_block, junk, sizeof junk[0], 1);
    ws_queue_result(farm.queue, holder, lease.id, lease.first_block + 1, junk, sizeof junk[0], 1);
    ws_queue_result(farm.queue, holder, lease.id, lease.first_block, junk, sizeof junk, 1);
    ws_queue_result(farm.queue, holder, lease.id, lease.first_block, junk, sizeof junk[0] + 1, 1);
    ws_queue_leave(farm.queue, 1, WS_LEFT);
    finish_with(&farm.workers[0]);
    close_farm();
}

TEST(a_failure_ends_only_its_own_point) {
    open_farm((ws_stop_rule_t){.frames = 100});
    ws_queue_failure(farm.queue, farm.workers[0].queue_worker, farm.workers[0].leases[0].id, 0,
                     "broke");
    for (int step = 0; step < 200; step++, tick(100))
        work(&farm.workers[step % 2], 1000);
    assert_string_equal(ws_job_failure(farm.job, 0), "broke");
    assert_int_equal(ws_fold_reason(ws_job_fold(farm.job, 1)), WS_FRAMES_DONE);
    close_farm();
}

TEST(a_resting_worker_hands_its_leases_back_and_gets_no_more) {
    open_farm((ws_stop_rule_t){.frames = 4});
    worker_t *rester = &farm.workers[1];
    rester->count = 0;
    ws_queue_heartbeat(farm.queue, rester->queue_worker, true, NULL, 0);
    for (int step = 0; step < 8; step++, tick(1))
        work(&farm.workers[0], 10);
    assert_true(toy_job_is_right(farm.job));
    assert_int_equal(rester->count, 0);
    close_farm();
}

TEST(a_result_that_comes_twice_is_counted_once) {
    open_farm((ws_stop_rule_t){.frames = 100});
    const ws_lease_t lease = farm.workers[0].leases[0];
    work(&farm.workers[0], 1000);
    ws_cell_t junk[TOY_CELLS];
    memset(junk, 1, sizeof junk);
    ws_queue_result(farm.queue, farm.workers[0].queue_worker, lease.id, lease.first_block, junk,
                    sizeof junk, 1);
    assert_int_equal(ws_ledger_account(ws_queue_ledger(farm.queue), 0)->blocks, lease.block_count);
    finish_with(&farm.workers[0]);
    close_farm();
}

static void join_remotely(size_t index, uint64_t worker_id, const char *machine) {
    ws_join_request_t join = {.worker_id = worker_id, .threads = 1};
    snprintf(join.machine.text, sizeof join.machine.text, "%s", machine);
    farm.workers[index].queue_worker = ws_queue_join(farm.queue, &join, &farm.workers[index]);
    tick(1);
}

TEST(newcomers_are_checked_once_if_blocks_are_long) {
    open_farm((ws_stop_rule_t){.frames = 4});
    for (size_t i = 0; i < 2; i++) {
        ws_queue_leave(farm.queue, i, WS_LEFT);
        join_remotely(i, 10 + i, i ? "b" : "a");
    }
    for (int step = 0; step < 40; step++, tick(1000))
        work(&farm.workers[step % 2], 2000000);
    assert_true(toy_job_is_right(farm.job));
    assert_in_range(ws_queue_block_usage(farm.queue, farm.job).checked_blocks, 1, 2);
    close_farm();
}

TEST(one_machine_that_keeps_crashing_fails_no_point) {
    open_farm((ws_stop_rule_t){.frames = 100});
    ws_queue_leave(farm.queue, 0, WS_LEFT);
    for (uint64_t life = 10; life < 20; life++) {
        join_remotely(0, life, "shaky");
        ws_queue_leave(farm.queue, life, WS_CRASHED);
    }
    finish_with(&farm.workers[1]);
    close_farm();
}

TEST(a_worker_that_declines_sits_the_job_out_and_is_asked_again_later) {
    open_farm((ws_stop_rule_t){.frames = 500});
    worker_t *wary = &farm.workers[0];
    assert_false(
        ws_queue_decline(farm.queue, wary->queue_worker, farm.workers[1].leases[0].id, "no"));
    assert_true(ws_queue_decline(farm.queue, wary->queue_worker, wary->leases[0].id, "not here"));
    for (int step = 0; step < 5; step++, tick(100)) {
        assert_int_equal(work(wary, 1000), 0);
        work(&farm.workers[1], 10000);
    }
    size_t count = 0;
    assert_string_equal(ws_queue_exclusions(farm.queue, farm.job, &count)->why, "not here");
    assert_int_equal(count, 1);
    int64_t waited_ms = 0;
    for (; wary->count == 0; waited_ms += 100, tick(100)) {
        assert_true(waited_ms < 10000);
        ws_queue_heartbeat(farm.queue, wary->queue_worker, false, NULL, 0);
    }
    assert_true(waited_ms > 9000);
    finish_with(wary);
    ws_queue_exclusions(farm.queue, farm.job, &count);
    assert_int_equal(count, 0);
    close_farm();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(leases_follow_the_workers_speed_and_one_is_in_reserve),
        cmocka_unit_test(a_silent_workers_blocks_are_lent_again),
        cmocka_unit_test(results_that_fit_no_lease_are_ignored),
        cmocka_unit_test(a_failure_ends_only_its_own_point),
        cmocka_unit_test(a_resting_worker_hands_its_leases_back_and_gets_no_more),
        cmocka_unit_test(a_result_that_comes_twice_is_counted_once),
        cmocka_unit_test(newcomers_are_checked_once_if_blocks_are_long),
        cmocka_unit_test(one_machine_that_keeps_crashing_fails_no_point),
        cmocka_unit_test(a_worker_that_declines_sits_the_job_out_and_is_asked_again_later),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
